//! A brake controller's monitor that needs `core` and `alloc` only.
//!
//! `cargo check -p skewmon-example-embedded --features panic-handler` fails if anything links `std`.
#![no_std]

use skewmon::{Error, Monitoring, Report, Streaming, Verdict, stl};

stl! {
    /// Two control units on one bus.
    pub mod brakes {
        skew 2ms;
        agent pedal { force: real }
        agent wheel { pressure: real }

        /// The wheel follows the pedal within 20 ms.
        property follows = always (pedal.force > 50 -> eventually[0, 20ms] wheel.pressure > 10);
        /// The two readings together stay in range.
        property bounded = always (sqrt(pedal.force^2 + wheel.pressure^2) < 500);
    }
}

/// The exact verdict on a recorded trace.
pub fn review(trace: &brakes::Trace) -> Result<Verdict, Error> {
    Ok(brakes::Monitor::default().follows(trace)?.verdict())
}

/// A stream to push the bus's frames into.
pub fn start() -> Result<brakes::Stream, Error> {
    brakes::Monitor::default().stream()
}

/// Takes the stream's reports, and says whether one of them is a certain violation.
pub fn must_warn(stream: &mut brakes::Stream) -> bool {
    let reports = core::iter::from_fn(|| stream.next_report());
    reports.filter(|report| matches!(report, Report::Violation { certain: true, .. })).count() > 0
}

#[cfg(all(feature = "panic-handler", not(test)))]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}

// The manual's examples run here, since the published crate does not ship those pages.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
#[doc = include_str!("../../../docs/rust.md")]
#[doc = include_str!("../../../docs/streaming.md")]
struct Manual;

#[cfg(test)]
mod tests {
    use super::*;
    use core::time::Duration;

    #[test]
    fn a_wheel_that_ignores_the_pedal_raises_the_warning() {
        let (mut stream, mut warned) = (start().unwrap(), None);
        for millis in 0..200 {
            let (time, force) = (Duration::from_millis(millis), if millis < 100 { 0.0 } else { 80.0 });
            stream.pedal().push(time, brakes::Pedal { force }).unwrap();
            stream.wheel().push(time, brakes::Wheel { pressure: 0.0 }).unwrap();
            warned = warned.or(must_warn(&mut stream).then_some(millis));
        }
        assert!(matches!(warned, Some(120..=128)), "{warned:?}");
    }
}
