//! The memory of the lattice walk, seen through a counting allocator.

use std::time::Duration;

use allocation_counter::measure;
use skewmon::{Stage, Time, Undecided, Verdict};
use skewmon_runtime::Table;

use crate::support::{Subject, rising_together};

const MEBIBYTE: u64 = 1 << 20;

fn walked(mut subject: Subject) -> (Verdict, Option<Undecided>, u64) {
    let mut outcome = None;
    subject.options.budget = Duration::MAX;
    let peak = measure(|| outcome = Some(subject.alone(Stage::Lattice))).bytes_max;
    outcome.map(|outcome| (outcome.verdict(), outcome.undecided(), peak)).unwrap()
}

#[test]
fn agents_without_events_take_no_room_in_the_walk() {
    let formula = "always ((forall i in 0..10: n[i].up) or exists i in 0..10: not n[i].up)";
    let (verdict, _, peak) = walked(rising_together(2000, 10, formula));
    assert_eq!(verdict, Verdict::True);
    assert!(peak < MEBIBYTE, "{peak}");
}

#[test]
fn the_walk_gives_up_within_its_limit() {
    // The last agents rise one at a time, long after the first have raced. They make each cut wide.
    let (agents, racing) = (400, 20);
    let table = |agent: i64| {
        let mut table = Table::new(0, 1);
        table.push(Time::ZERO, &[], &[false]).unwrap();
        table.push(Time::from_nanos(if agent < racing { 100 } else { 100 * agent }), &[], &[true]).unwrap();
        table
    };
    let text = format!(
        "agent n[{agents}] {{ up: bool }} property f = always
         ((forall i in 0..{agents}: n[i].up) or exists i in 0..{agents}: not n[i].up);"
    );
    let (_, reason, peak) =
        walked(Subject::new(&text, (0..agents).map(table).collect(), Duration::from_nanos(10)));
    assert_eq!(reason, Some(Undecided::TooLarge));
    assert!((64 * MEBIBYTE..=257 * MEBIBYTE).contains(&peak), "{peak}");
}
