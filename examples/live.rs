//! Two pumps take turns to cool a plant, and one fails to start. Run it with `cargo run --example live`.
//!
//! Each pump is a thread that stamps its rows by its own clock, which is off by up to half the skew.
//! The main thread pushes the rows into a stream as they arrive, and raises the alarm on the spot.

use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::{Duration, Instant};

use skewmon::{Error, Monitoring, Report, Streaming, Time, stl};

stl! {
    mod plant {
        skew 40ms;
        agent pump[2] { running: bool }

        /// Some pump is always running.
        property cooled = always (pump[0].running or pump[1].running);
    }
}

/// How far each pump's clock is ahead, in nanoseconds.
const CLOCK_ERRORS: [i64; 2] = [15_000_000, -20_000_000];
/// The length of a turn, how long a pump runs on into the next, and the length of the run, in ms.
const TURN: u128 = 500;
const OVERLAP: u128 = 150;
const RUN: u128 = 3200;
/// The injected fault: the pump whose turn this is stays off.
const MISSED_TURN: u128 = 3;

type Message = (usize, Time, plant::Pump);

fn pump(index: usize, begun: Instant, monitor: &Sender<Message>) {
    let has_turn = |millis: u128| millis / TURN % 2 == index as u128 && millis / TURN != MISSED_TURN;
    loop {
        let now = begun.elapsed();
        let running = has_turn(now.as_millis()) || has_turn(now.as_millis().saturating_sub(OVERLAP));
        let stamp = Time::from_nanos(now.as_nanos() as i64 + CLOCK_ERRORS[index]);
        if monitor.send((index, stamp, plant::Pump { running })).is_err() || now.as_millis() > RUN {
            return;
        }
        thread::sleep(Duration::from_millis(10));
    }
}

fn announce(stream: &mut plant::Stream, begun: Instant) {
    while let Some(report) = stream.next_report() {
        let news = match report {
            Report::Violation { property, from, to, certain, .. } => {
                let how = if certain { "fails" } else { "may fail" };
                let until = to.map_or("on".to_owned(), |to| format!("to {:.2} s", to.as_secs_f64()));
                format!("{property} {how} from {:.2} s {until}", from.as_secs_f64())
            }
            Report::Verdict { property, verdict, .. } => format!("{property} is {verdict}"),
            _ => continue,
        };
        println!("[{:.2} s] {news}", begun.elapsed().as_secs_f64());
    }
}

fn main() -> Result<(), Error> {
    let mut stream = plant::Monitor::default().stream()?;
    println!(
        "pump {} will miss its turn, so cooling stops at {} ms",
        MISSED_TURN % 2,
        MISSED_TURN * TURN + OVERLAP
    );

    let (begun, (sender, messages)) = (Instant::now(), mpsc::channel());
    for (index, sender) in [sender.clone(), sender].into_iter().enumerate() {
        thread::spawn(move || pump(index, begun, &sender));
    }
    for (index, stamp, row) in messages {
        stream.pump(index).push(stamp, row)?;
        announce(&mut stream, begun);
    }

    let outcomes = stream.finish()?;
    announce(&mut stream, begun);
    for (property, outcome) in outcomes {
        println!("final verdict on {property}: {}", outcome.verdict());
    }
    Ok(())
}
