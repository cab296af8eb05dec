//! The fast path reads what the general decoder reads.

use fastrand::Rng;

use super::*;

#[test]
fn reals_are_the_nearest_floats_and_lines_survive_chunk_borders() {
    let mut dice = Rng::with_seed(1);
    let mut digits = |most| (0..=dice.usize(..most)).map(|_| dice.digit(10)).collect::<String>();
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

const PUMPS: &str = "enum Mode { idle, busy = 7, .. } agent p[2] { level: real, running: bool, spare: real, mode: Mode, trip: event }
    property p = forall i in 0..2: p[i].running and p[i].level != prev(p[i].level);";

/// Bytes that mean something to some decoder.
const DAMAGE: &[u8] = b"|,|.|;| |\t|\"|#|%|-|+|e|e-2|0|000|\r|\n|\0|NaN|null|true|\\|:|{|}|[|Z|T|60|\xC3\xA9|\xFF|p1|99999999999999999999";

/// The time of a row in one of the forms that the fast path knows. The dates pass a change of Berlin's clocks.
fn time(form: usize, row: usize) -> String {
    let date = |millis: usize| {
        let start: jiff::Timestamp = "2026-10-22T23:59:00Z".parse().unwrap();
        start + jiff::SignedDuration::from_millis(millis as i64)
    };
    match form {
        0 => row.to_string(),
        1 => format!("{}.{:03}", row / 4, row % 4 * 250),
        2 => format!("{}.5e-1", row),
        3 => date(row * 7_250).to_string(),
        4 => date(row * 1_800_125).strftime("%F %T%.f").to_string(),
        _ => date(row * 1_800_000).in_tz("Europe/Berlin").unwrap().strftime("%FT%T%:z").to_string(),
    }
}

/// A log of [`PUMPS`] in a random form, as lines.
fn log(dice: &mut Rng, rows: usize) -> Vec<Vec<u8>> {
    let (form, is_json, is_quoted) = (dice.usize(..6), dice.u8(..3) == 0, dice.u8(..4) == 0);
    let separator = dice.choice([",", ",", ", ", ";", "\t", " ", "|"]).unwrap();
    let (end, has_comma) =
        (dice.choice(["\n", "\n", "\r\n"]).unwrap(), separator == ";" && !is_json && dice.bool());
    let mut names = vec!["agent", "time", "level", "running"];
    names.extend(["note", "spare", "robot_id", "mode", "trip"].into_iter().filter(|_| dice.bool()));
    dice.shuffle(&mut names);
    let mut lines = if is_json { Vec::new() } else { vec![names.join(separator) + end] };
    for row in 0..rows {
        let cells = names.iter().map(|&name| {
            let (cell, is_text) = match name {
                "agent" => (format!("p{}", if row < 2 { row } else { dice.usize(..2) }), true),
                "time" => (time(form, row), form > 2),
                "running" if is_json || is_quoted => (dice.bool().to_string(), false),
                "running" => (dice.u8(..2).to_string(), false),
                "note" => (dice.u8(..).to_string(), true),
                "mode" => (dice.choice(["idle", "Busy", "7", "off"]).unwrap().into(), true),
                "trip" => {
                    (dice.choice(["0", "1", if separator == " " { "0" } else { "" }]).unwrap().into(), true)
                }
                "robot_id" => ("r2".into(), true),
                _ => (
                    format!(
                        "{}{}{}",
                        dice.i16(-20..2000),
                        if has_comma { ',' } else { '.' },
                        dice.u16(..2000)
                    ),
                    false,
                ),
            };
            let cell = if is_text && (is_json || is_quoted) { format!("\"{cell}\"") } else { cell };
            if is_json { format!("\"{name}\": {cell}") } else { cell }
        });
        let cells: Vec<_> = cells.collect();
        lines.push(if is_json {
            format!("{{{}}}{end}", cells.join(", "))
        } else {
            cells.join(separator) + end
        });
    }
    lines.into_iter().map(String::into_bytes).collect()
}

/// Changes a few bytes of a late line, or repeats an earlier one there.
fn damage(dice: &mut Rng, lines: &mut [Vec<u8>]) {
    let row = dice.usize(lines.len() * 3 / 4..lines.len());
    if dice.u8(..8) == 0 {
        return lines[row] = lines[row - dice.usize(1..4)].clone();
    }
    let bytes = dice.choice(DAMAGE.split(|&byte| byte == b'|').collect::<Vec<_>>()).unwrap();
    let place = dice.usize(..lines[row].len());
    lines[row].splice(place..place + dice.usize(..2), bytes.iter().copied());
}

/// Compares so many damaged logs of so many rows, and says how many were accepted.
fn compare(logs: u64, rows: usize) -> usize {
    let is_accepted = |&seed: &u64| {
        let dice = &mut Rng::with_seed(seed);
        let mut lines = log(dice, rows);
        (0..dice.u8(..3)).for_each(|_| damage(dice, &mut lines));
        let flags = dice.choice(["", "", "--time-zone Europe/Berlin", "--offset p1=1s", "--sort"]).unwrap();
        let fast = one(PUMPS, lines.concat(), flags);
        let general = one(PUMPS, lines.concat(), &format!("{flags} --no-fast-path"));
        assert!(
            fast == general,
            "seed {seed}: {:.2000}\n{:.2000}",
            format!("{fast:?}"),
            format!("{general:?}")
        );
        fast.is_ok()
    };
    (0..logs).filter(is_accepted).count()
}

#[test]
fn damaged_logs_read_the_same_with_and_without_the_fast_path() {
    let logs = 500 * std::env::var("SKEWMON_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    let accepted = compare(logs, 200);
    assert!(accepted > 150, "only {accepted} logs were accepted");
}

#[test]
fn so_do_logs_that_are_read_on_several_threads() {
    let accepted = compare(24, 3_000);
    assert!(accepted > 6, "only {accepted} logs were accepted");
}
