//! The fast path reads what the general decoder reads.

use super::*;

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
