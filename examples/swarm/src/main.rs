//! A drone swarm, monitored through `build.rs`. Run it with `cargo run -p skewmon-example-swarm`.
//!
//! Four drones circle a mast until the base recalls them. The same flight is then judged as if
//! their clocks were good, fair and poor.

use std::f64::consts::FRAC_PI_2;
use std::time::Duration;

use skewmon::Error;

mod swarm {
    include!(concat!(env!("OUT_DIR"), "/swarm.rs"));
}

const RECALL: Duration = Duration::from_secs(30);

/// Where a drone is. It flies at 10 m, and after the recall sinks by 1 m/s on the spot.
fn position(drone: usize, time: Duration) -> swarm::Drone {
    let angle = 0.8 * time.min(RECALL).as_secs_f64() + drone as f64 * FRAC_PI_2;
    let height = 10.0 - time.saturating_sub(RECALL).as_secs_f64();
    swarm::Drone { x: 5.0 * angle.cos(), y: 5.0 * angle.sin(), z: height.max(0.0) }
}

/// 45 s of flight, with ten positions a second from each drone.
fn simulate() -> Result<swarm::Trace, Error> {
    let mut trace = swarm::Trace::new();
    trace.base.push(Duration::ZERO, swarm::Base { recall: false })?;
    trace.base.push(RECALL, swarm::Base { recall: true })?;
    for (drone, log) in trace.drone.iter_mut().enumerate() {
        for time in (0..450).map(|step| Duration::from_millis(100 * step)) {
            log.push(time, position(drone, time))?;
        }
    }
    Ok(trace)
}

fn main() -> Result<(), Error> {
    let trace = simulate()?;
    let mut monitor = swarm::Monitor::default();
    for skew in [250, 1500, 2500].map(Duration::from_millis) {
        monitor.options.skew = Some(skew);
        let (apart, recalled) = (monitor.apart(&trace)?, monitor.recalled(&trace)?);
        println!("skew {skew:?}: apart is {}, recalled is {}", apart.verdict(), recalled.verdict());
    }
    Ok(())
}
