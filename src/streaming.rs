//! What every generated `Stream` can do, besides its one method for each agent.

use alloc::vec::Vec;

use crate::{Error, Outcome, Report, Unwatched};

/// What a generated `Stream` holds.
#[derive(Clone, Debug)]
pub struct Stream {
    /// The monitor.
    pub engine: skewmon_runtime::Stream,
    pub(crate) names: &'static [&'static str],
    pub(crate) unwatched: Vec<Unwatched<'static>>,
}

/// Implemented by every generated `Stream`, and not meant for other types.
///
/// If an agent has the name of one of these methods, call the method as in
/// `Streaming::finish(&mut stream)`.
///
/// ```
/// use std::time::Duration;
/// use skewmon::{Monitoring, Report, Streaming, Verdict, stl};
///
/// stl! {
///     mod plant {
///         skew 100ms;
///         agent pump[2] { running: bool }
///         property cooled = always (pump[0].running or pump[1].running);
///     }
/// }
///
/// let mut stream = plant::Monitor::default().stream()?;
/// stream.pump(0).push(Duration::ZERO, plant::Pump { running: true })?;
/// stream.pump(1).push(Duration::ZERO, plant::Pump { running: false })?;
/// stream.pump(0).push(Duration::from_secs(5), plant::Pump { running: false })?;
/// stream.pump(0).heartbeat(Duration::from_secs(6))?;
/// stream.pump(1).heartbeat(Duration::from_secs(6))?;
///
/// let alarm = stream.next_report();
/// assert!(matches!(alarm, Some(Report::Violation { property: "cooled", to: None, certain: true, .. })));
/// assert_eq!(stream.finish()?[0].1.verdict(), Verdict::False);
/// # Ok::<(), skewmon::Error>(())
/// ```
pub trait Streaming {
    #[doc(hidden)]
    fn from_engine(engine: Stream) -> Self;

    #[doc(hidden)]
    fn engine(&self) -> &Stream;

    #[doc(hidden)]
    fn engine_mut(&mut self) -> &mut Stream;

    /// The properties that this stream leaves out, each with the reason.
    fn unwatched(&self) -> &[Unwatched<'static>] {
        &self.engine().unwatched
    }

    /// Takes the oldest report. Reports are kept until they are taken.
    #[inline]
    fn next_report(&mut self) -> Option<Report<'static>> {
        let stream = self.engine_mut();
        stream.engine.next_report(stream.names)
    }

    /// Ends the trace, and gives the name and the outcome of each watched property.
    ///
    /// The outcomes are those of [`Mode::Approximate`](crate::Mode::Approximate), less the
    /// violations. The last of those come from [`Streaming::next_report`] afterwards.
    ///
    /// # Errors
    ///
    /// If the rows do not make a trace, as when an agent has sent none. The stream stays usable.
    fn finish(&mut self) -> Result<Vec<(&'static str, Outcome)>, Error> {
        let stream = self.engine_mut();
        stream.engine.finish(stream.names)
    }
}
