//! The fast path reads what the general decoder reads, and a stream is read as it arrives.

use std::io;

use super::*;
use crate::logs::decode::{Decoder, rows::Habits};
use crate::logs::lines::Lines;
use crate::logs::sources::Owner;

/// A seeded source of numbers below `bound`.
fn dice(mut state: u64) -> impl FnMut(usize) -> usize {
    move |bound| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % bound
    }
}

#[test]
fn reals_are_the_nearest_floats_and_lines_survive_chunk_borders() {
    let mut roll = dice(1);
    let mut digits = |most| (0..=roll(most)).map(|_| char::from(b'0' + roll(10) as u8)).collect::<String>();
    let texts: Vec<_> =
        (0..20_000).map(|row| format!("{}{}.{}", ["", "-"][row % 2], digits(9), digits(14))).collect();
    let log: String = texts.iter().enumerate().map(|(row, text)| format!("{row},{text}\r\n")).collect();
    let rows = texts.iter().enumerate().map(|(row, text)| format!("{row}:{}", text.parse::<f64>().unwrap()));
    assert_eq!(one(ONE, &log, ""), clean(&rows.collect::<Vec<_>>().join(" ")));
    assert_eq!(
        one(ONE, log + "20000,x\r\n", ""),
        refused("log.csv:20001: in column `x`: `x` is not a number", "")
    );
}

#[test]
fn damaged_logs_read_the_same_with_and_without_the_fast_path() {
    const DAMAGE: [&str; 20] = [
        "",
        ",",
        ".",
        ";",
        " ",
        "\t",
        "\"",
        "#",
        "-",
        "+",
        "e",
        "e-2",
        "0",
        "000",
        "\r",
        "\n",
        "\0",
        "NaN",
        "é",
        "99999999999999999999",
    ];
    let mut roll = dice(2);
    let mut accepted = 0;
    for _ in 0..800 {
        let rows =
            (1..6).map(|row| format!("n,{row}.{},{}.{},{}\n", roll(2000), roll(20), roll(2000), roll(2)));
        let plain = format!("note,time_ms,level,running\n{}", rows.collect::<String>());
        let mut log = plain.replace(',', [",", ";", "\t", " "][roll(4)]).into_bytes();
        for _ in 0..=roll(2) {
            let place = 40 + roll(log.len() - 41);
            log.splice(place..place + roll(2), DAMAGE[roll(DAMAGE.len())].bytes());
        }
        // Sorting turns the fast path off, and makes no other difference unless time goes back.
        let fast = one(PUMP, &log, "");
        if !fast.as_ref().is_err_and(|error| error.contains("time goes back")) {
            assert_eq!(fast, one(PUMP, &log, "--sort"), "{}", String::from_utf8_lossy(&log));
        }
        accepted += usize::from(fast.is_ok());
    }
    assert!(accepted > 160, "only {accepted} logs were accepted");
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
    let (spec, used) = compile(TWO);
    let flags = ReadFlags::default();
    let settings = Settings::new(&spec, &used, &flags).unwrap();
    let pipe = io::Read::chain(&b"agent,time,x\nt1,0,5\nt1,1,five\nt0,2,6\r"[..], Stalled);
    let mut lines = Lines::new("<stdin>", crate::logs::input::text(Box::new(pipe)).unwrap());
    let mut decoder = Decoder::new(&settings, "<stdin>", Owner::ByColumn(None), Habits::new(&settings));
    let mut seen = Vec::new();
    for _ in 0..4 {
        let outcome = decoder.decode(lines.next_line().unwrap().unwrap(), |row, _| {
            seen.push(format!("{} {} {:?}", row.agent.0, row.time, row.values));
            Ok(())
        });
        seen.extend(outcome.err().map(|error| error.text));
    }
    assert_eq!(
        seen,
        ["1 0 [Some(5.0)]", "<stdin>:3: in column `x`: `five` is not a number", "0 2 [Some(6.0)]"]
    );
}
