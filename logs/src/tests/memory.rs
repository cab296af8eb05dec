//! Columns in memory follow the rules of files.

use super::*;
use crate::{Columns, TimeUnit};

fn columns(spec: &str, columns: Columns, options: ReadOptions) -> Result<Read, String> {
    read_sources(spec, &[Source::columns(columns)], &options).map_err(|error| error.worded(wording))
}

fn plain(spec: &str, table: Columns) -> Result<Read, String> {
    columns(spec, table, ReadOptions::new())
}

fn table() -> Columns {
    Columns::new("table")
}

#[test]
fn seconds_are_their_shortest_decimals_and_nanoseconds_are_exact() {
    let times = table().seconds("time", [0.1, 1.234, 1_766_000_000.1]).reals("x", [1.234, 2.0, 3.0]);
    assert_eq!(plain(ONE, times), clean("0.1:1.234 1.234:2 1766000000.1:3"));
    let times = table().nanoseconds("time", [1_766_000_000_123_456_789]).reals("x", [1.0]);
    assert_eq!(plain(ONE, times), clean("1766000000.123456789:1"));
}

#[test]
fn other_times_take_their_unit_from_the_name_or_the_options() {
    assert_eq!(plain(ONE, table().reals("time_ms", [1.5]).reals("x", [1.0])), clean("0.0015:1"));
    let millis = ReadOptions::new().time_unit(TimeUnit::Milliseconds);
    assert_eq!(
        columns(ONE, table().reals("time", [500.0]).reals("x", [1.0]), millis.clone()),
        clean("0.5:1")
    );
    let warning = "table, row 1: the header gives the times in s, which overrides --time-unit";
    assert_eq!(
        columns(ONE, table().seconds("time", [500.0]).reals("x", [1.0]), millis),
        warned("500:1", warning)
    );
}

#[test]
fn a_float_is_not_ambiguous_beside_decimal_commas() {
    let mixed = table().seconds("time", [1.234, 2.0]).texts("x", ["1,234", " 2,5 "]);
    assert_eq!(plain(ONE, mixed), clean("1.234:1.234 2:2.5"));
}

#[test]
fn text_is_read_as_a_files_cells_are() {
    let dates = table().texts("time", ["02/01/1970", "13/01/1970"]).texts("level", ["1", "2"]);
    assert_eq!(plain(PUMP, dates.texts("running", ["off", "ON"])), clean("86400:1,false 1036800:2,true"));
}

#[test]
fn missing_cells_keep_the_previous_value_and_blank_rows_are_skipped() {
    let gaps = table()
        .seconds("time", [Some(0.0), None, Some(1.0), Some(2.0)])
        .reals("level", [Some(7.0), None, None, Some(8.0)])
        .bools("running", [Some(true), None, Some(false), None]);
    let warning = "table, row 3: 2 empty cells kept the previous value (this is the first)";
    assert_eq!(plain(PUMP, gaps), warned("0:7,true 1:7,false 2:8,false", warning));
}

#[test]
fn rows_belong_to_the_agent_of_the_column_the_name_or_the_source() {
    let both = table().texts("agent", ["t1", "t0"]).seconds("time", [0.0, 0.0]).reals("x", [2.0, 1.0]);
    assert_eq!(plain(TWO, both), clean("0:1 | 0:2"));
    let source = |name, x| Source::columns(Columns::new(name).seconds("time", [0.0]).reals("x", [x]));
    let sources = [source("t1", 2.0), source("t1", 1.0).for_agent("t[0]")];
    assert_eq!(read_sources(TWO, &sources, &ReadOptions::new()).ok(), clean("0:1 | 0:2").ok());
}

#[test]
fn time_may_go_back_only_with_sort() {
    let rows = table().seconds("time", [1.0, 0.0]).reals("x", [1.0, 2.0]);
    let help = super::SORT_OR_SPLIT;
    assert_eq!(plain(ONE, rows.clone()), refused("table, row 2: time goes back from 1 to 0", help));
    assert_eq!(columns(ONE, rows, ReadOptions::new().sort(true)), clean("0:2 1:1"));
}

#[test]
fn faults_name_their_row_and_column() {
    let times = || table().seconds("time", [0.0, 1.0]);
    let cause = "table, row 2: in column `running`: `2` is not a Boolean";
    let help = "write 0 or 1, false or true, no or yes, or off or on";
    assert_eq!(
        plain(PUMP, times().reals("level", [1.0; 2]).reals("running", [1.0, 2.0])),
        refused(cause, help)
    );
    for (columns, cause) in [
        (times().bools("x", [true; 2]), "table, row 1: in column `x`: `true` is not a number"),
        (times().reals("x", [1.0]), "table: the column `x` has 1 cell, but `time` has 2"),
        (table().seconds("time", [f64::NAN]).reals("x", [1.0]), "table, row 1: `NaN` is not a time"),
        (table().nanoseconds("time", [None]).reals("x", [1.0]), "table, row 1: the row has no time"),
        (table().seconds("time", [0.0; 0]).reals("x", [0.0; 0]), "table: the log has no rows"),
    ] {
        assert_eq!(plain(ONE, columns), refused(cause, ""));
    }
}

#[test]
fn the_fast_path_reads_what_the_general_rules_do() {
    let spec = "agent a { x: real, on: bool } property p = always (a.on or a.x > 0);";
    let settings = [
        ReadOptions::new(),
        ReadOptions::new().time_origin("2026-03-14T12:00:00Z"),
        ReadOptions::new().offset("a", "-1.5s"),
        ReadOptions::new().sort(true),
    ];
    let starts = [-3.0, 0.0, 999_990.0, 1_766_000_000.0];
    for (start, step) in starts.into_iter().flat_map(|start| [0.1, 0.25, 1.0 / 3.0].map(|step| (start, step)))
    {
        // Some rows repeat a time, some cells are empty, and some are NaN.
        let seconds = (0..200).map(|row| start + f64::from(row - row / 41) * step);
        let x =
            (0..200).map(|row| (row % 17 != 0).then_some(if row % 23 == 0 { f64::NAN } else { row.into() }));
        let values =
            table().reals("x", x).bools("on", (0..200).map(|row| (row % 29 != 1).then_some(row % 3 == 0)));
        let nanos = seconds.clone().map(|seconds| (seconds * 1e9) as i64);
        for fast in [values.clone().seconds("time", seconds), values.nanoseconds("time", nanos)] {
            for options in &settings {
                let mut general = options.clone();
                general.shuns_fast_path = true;
                let general = columns(spec, fast.clone(), general);
                assert_eq!(columns(spec, fast.clone(), options.clone()), Ok(general.unwrap()));
            }
        }
    }
}

#[test]
fn the_fast_path_reads_agents_enums_and_events_as_the_general_rules_do() {
    let spec = "enum M { a, b } agent n[3] { id_: real, m: M, e: event, spare: real } agent other { y: real }
        property p = forall i in 0..3: always (n[i].e -> n[i].m == M::a or n[i].id_ == y);";
    let mut errors = 0;
    for seed in 0..60 {
        let numbers = &mut fastrand::Rng::with_seed(seed);
        let (rows, rarity) = (numbers.usize(50..2500), [20, 500, 20_000][seed as usize % 3]);
        let mut draw = |usual: &[&'static str], rare: &[&'static str]| -> Vec<&'static str> {
            let cell = |_| {
                let among = if numbers.usize(..rarity) == 0 { rare } else { usual };
                among[numbers.usize(..among.len())]
            };
            (0..rows).map(cell).collect()
        };
        let agents = draw(&["n0", "n1", " n2", "N_2", "other"], &["stranger"]);
        let number = |cell: &str| cell.parse::<i64>().ok();
        let steps = draw(&["1", "30"], if seed % 5 == 0 { &["-900"] } else { &["0"] });
        let times = steps.into_iter().scan(0, |time, step| {
            *time += number(step)?;
            Some(*time as f64 / 7.0)
        });
        let y = agents.iter().map(|&agent| (agent == "other").then_some(1.5));
        let all = (table().reals("time_ms", times).reals("y", y).texts("agent", agents.iter().copied()))
            .nanoseconds("id_", draw(&["1", "2"], &["", "9007199254740993"]).into_iter().map(number))
            .texts("m", draw(&["a", "B"], if seed % 7 == 0 { &["c"] } else { &["null"] }))
            .texts("e", draw(&["", "1", "no"], &["yes"]))
            .texts("vehicle_id", draw(&["7"], &["8", ""]));
        let mut general = ReadOptions::new();
        general.shuns_fast_path = true;
        let general = columns(spec, all.clone(), general);
        errors += usize::from(general.is_err());
        assert_eq!(plain(spec, all), general, "seed {seed}");
    }
    assert!((3..30).contains(&errors), "{errors} of the tables were refused");
}

#[test]
fn a_reader_that_serves_again_finds_each_tables_own_columns() {
    let spec = compile("agent a { x: real } agent b { y: real } property p = x > y;");
    let reader = LogReader::new(&spec, &spec.properties, &ReadOptions::new()).unwrap();
    for round in 0..40 {
        let (names, spare) =
            (if round % 2 == 0 { ["x", "y"] } else { ["y", "x"] }, format!("c{}", round % 11));
        let both =
            table().seconds("time", [0.0]).reals(names[0], [1.0]).reals(names[1], [2.0]).reals(spare, [0.0]);
        let logs = reader.read(&["a", "b"].map(|agent| Source::columns(both.clone()).for_agent(agent)), None);
        let values: Vec<_> = logs.unwrap().tables().iter().map(|table| table.reals(0)[0]).collect();
        assert_eq!(values, if round % 2 == 0 { [1.0, 2.0] } else { [2.0, 1.0] });
    }
}
