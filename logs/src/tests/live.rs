//! Lines as they arrive.

use std::io;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use skewmon_compiler::spec::AgentId;
use skewmon_runtime::{Pushed, Time};

use super::*;
use crate::live::{LiveInput, LiveReader, Notice, RowTarget};

/// The rows and the notices so far.
#[derive(Default)]
struct Seen(Vec<String>);

impl RowTarget for Seen {
    fn push(
        &mut self,
        agent: AgentId,
        time: Time,
        reals: &[f64],
        _: &[bool],
    ) -> Result<Pushed, skewmon_runtime::Error> {
        self.0.push(format!("{} {time} {reals:?}", agent.0));
        Ok(Pushed::Appended)
    }
}

impl Seen {
    fn take_notices(&mut self, reader: &mut LiveReader) {
        self.0.extend(std::iter::from_fn(|| reader.next_notice()).map(|notice| match notice {
            Notice::Error(error) => error.to_string(),
            Notice::Warning(warning) => format!("warning: {warning}"),
        }));
    }
}

fn reader(spec: &str) -> LiveReader {
    let spec = compile(spec);
    LiveReader::new("<stdin>", &spec, &spec.properties, &ReadOptions::new(), Duration::from_secs(1)).unwrap()
}

/// A pipe whose writer has sent nothing more yet.
struct Stalled;

impl io::Read for Stalled {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        panic!("the reader waited for more than the line")
    }
}

#[test]
fn a_stream_gives_each_row_at_its_line_end_and_goes_on_after_a_refusal() {
    let pipe = io::Read::chain(&b"agent,time,x\nt1,0,5\nt1,1,five\nt0,2,6\r"[..], Stalled);
    let (mut reader, mut input, mut seen) =
        (reader(TWO), LiveInput::open("<stdin>", pipe).unwrap(), Seen::default());
    for _ in 0..4 {
        assert_eq!(reader.read_line(&mut input, &mut seen), Ok(true));
        seen.take_notices(&mut reader);
    }
    assert_eq!(seen.0, ["1 0 [5.0]", "<stdin>:3: in column `x`: `five` is not a number", "0 2 [6.0]"]);
}

#[test]
fn pushed_lines_are_numbered_whichever_way_they_end() {
    let (mut reader, mut seen) = (reader(ONE), Seen::default());
    for text in ["time,x", "", "1,5\r\n2,\r0,7\n", &"z".repeat((1 << 20) + 1), "3,8"] {
        reader.push_lines(text, &mut seen).unwrap();
        seen.take_notices(&mut reader);
    }
    let errors = [
        "<stdin>:5: the time of `a` goes back from 2 to 0",
        "<stdin>:6: the line is over the limit of 1 MiB",
    ];
    assert_eq!(seen.0, ["0 1 [5.0]", "0 2 [5.0]", errors[0], errors[1], "0 3 [8.0]"]);
    assert_eq!((reader.finish(), reader.next_notice(), reader.lost_lines()), (Ok(()), None, 2));
}

#[test]
fn a_line_that_an_interruption_cuts_goes_unread() {
    let input = LiveInput::open("<stdin>", &b"time,x\n0,15\n1,1"[..]).unwrap();
    let mut input = input.interrupted_if(AtomicBool::new(true).into());
    let (mut reader, mut seen) = (reader(ONE), Seen::default());
    while reader.read_line(&mut input, &mut seen).unwrap() {}
    seen.take_notices(&mut reader);
    assert_eq!(seen.0, ["0 0 [15.0]", "warning: <stdin>:3: the line was still arriving, and went unread"]);
}

#[test]
fn clock_times_must_count_from_the_same_midnight() {
    let mut reader = reader(TWO);
    reader
        .push_lines("agent,time,x\nt0,23:59:58,1\nt1,00:00:01,0\nt0,00:00:02,0", &mut Seen::default())
        .unwrap();
    let error = "`t[0]` passes midnight, and `t[1]` may begin on either day\n  help: the times need dates";
    assert_eq!(reader.finish().unwrap_err().to_string(), error);
}

/// What a stream makes of `lines` with these flags.
fn watched(spec: &str, flags: &str, lines: &str) -> Vec<String> {
    let (spec, (_, options)) = (compile(spec), parse(flags.split_whitespace().map(String::from)).unwrap());
    let mut reader =
        LiveReader::new("in", &spec, &spec.properties, &options, Duration::from_secs(9)).unwrap();
    let mut seen = Seen::default();
    reader.push_lines(lines, &mut seen).and_then(|()| reader.finish()).unwrap();
    seen.take_notices(&mut reader);
    seen.0
}

#[test]
fn a_stream_takes_ids_positions_offsets_and_origins() {
    let flags =
        "--agent-column #2 --column t.x=#3 --agent t0=7 --agent t1=8 --offset t0=-1s --time-origin t1=5";
    assert_eq!(watched(TWO, flags, "3,7,1\n0,8,2\n"), ["0 2 [1.0]", "1 5 [2.0]"]);
}

#[test]
fn a_stream_takes_a_row_for_each_signal_in_one_order() {
    let spec = "agent a { x: real, y: real } property p = x > y;";
    let lines = "time,tag,value\n0,x,1\n0,y,2\n1,note,hello\n2,y,3\n1,x,4\n3,X,5\n";
    let expected = [
        "0 0 [1.0, 2.0]",
        "0 2 [1.0, 3.0]",
        "in:6: the time of `a` goes back from 2 to 1\n  help: in a stream, an agent's rows must be in order whatever their signals",
        "in:7: both `x` and `X` may hold `a.x`\n  help: rename one, or choose with `ReadOptions::column(\"a\", \"x\", header)`",
    ];
    assert_eq!(watched(spec, "--signal-column tag --value-column value", lines), expected);
}

#[test]
fn in_a_stream_presence_is_an_ordinary_signal() {
    let spec = compile("agent a { #[present] here: bool } property p = here;");
    let mut reader =
        LiveReader::new("in", &spec, &spec.properties, &ReadOptions::new(), Duration::ZERO).unwrap();
    reader.push_lines("{\"time\": 0}", &mut Seen::default()).unwrap();
    assert_eq!(
        reader.finish().unwrap_err().cause().to_string(),
        "no column `here` for `a.here`; the columns are `time`"
    );
}

#[test]
fn a_spreadsheets_dates_are_pointed_out_early_or_at_the_end() {
    let warnings = |seconds: u32, is_finished: bool| {
        let (mut reader, mut seen) = (reader(ONE), Seen::default());
        let rows = (0..seconds).map(|second| format!("{:.9},1\n", 46095.5 + f64::from(second) / 86_400.0));
        reader.push_lines(&format!("time,x\n{}", rows.collect::<String>()), &mut seen).unwrap();
        if is_finished {
            reader.finish().unwrap();
        }
        seen.take_notices(&mut reader);
        seen.0.iter().filter(|line| line.contains("look like a spreadsheet's dates")).count()
    };
    assert_eq!(
        [warnings(19, false), warnings(20, false), warnings(3, true), warnings(50, true)],
        [0, 1, 1, 1]
    );
}
