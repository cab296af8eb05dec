//! Three water tanks, monitored through `stl!`. Run it with `cargo run --example tanks`.
//!
//! The tanks drain and refill in turn, and each logs its level by its own clock. The monitor checks
//! that together they always hold a reserve, wherever within the skew the readings truly fell.

use std::time::Duration;

use skewmon::{Error, stl};

stl! {
    mod plant {
        skew 400ms;
        /// The least that the tanks must hold together, in cubic metres.
        param reserve = 12;
        agent tank[3] { level: real, filling: bool }

        /// The tanks never fall to the reserve.
        property supply = always (sum(i in 0..3: tank[i].level) > reserve);
        /// A tank that runs low is being filled within two seconds.
        property refill = forall i in 0..3: always (tank[i].level < 3 -> eventually[0, 2s] tank[i].filling);
    }
}

/// 50 s of readings, ten a second. A valve opens below 2.5 m³ and shuts above 8.5 m³.
fn simulate() -> Result<plant::Trace, Error> {
    let mut trace = plant::Trace::new();
    for (log, mut level) in trace.tank.iter_mut().zip([8.4, 6.0, 3.6]) {
        let mut filling = false;
        for step in 0..500 {
            filling = level < 2.5 || (filling && level <= 8.5);
            log.push(Duration::from_millis(100 * step), plant::Tank { level, filling })?;
            level += if filling { 0.3 } else { -0.06 };
        }
    }
    Ok(trace)
}

fn main() -> Result<(), Error> {
    let trace = simulate()?;
    let mut monitor = plant::Monitor::default();
    println!("refill: {}", monitor.refill(&trace)?.verdict());

    // A param changes without recompiling.
    for reserve in [12.0, 14.4, 16.0] {
        monitor.params.reserve = reserve;
        let outcome = monitor.supply(&trace)?;
        println!("supply above {reserve} m³: {} (as logged: {})", outcome.verdict(), outcome.as_logged());
        if let Some(first) = outcome.violations().first() {
            let how = if first.certain { "fails" } else { "may fail" };
            println!("  it first {how} between {} s and {} s", first.from, first.to);
        }
    }
    Ok(())
}
