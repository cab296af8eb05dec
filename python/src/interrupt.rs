//! Work without the GIL, which Ctrl-C ends.
//!
//! Python runs signal handlers only on its main thread, so that thread has to wait while another works.
//! Starting one takes longer than a short check, though. So work that is likely to be short is first tried
//! where it is asked for, and is begun again on a thread if it outlasts [`PATIENCE`].

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use skewmon::Cancel;
use skewmon::load::Error;

use crate::errors::{SkewmonError, exception};

/// How long signals may go without a look.
const PATIENCE: Duration = Duration::from_millis(100);
/// Beside work that takes this long, a thread costs next to nothing.
const WORTH_A_THREAD: Duration = Duration::from_millis(10);
/// How long cancelled work is waited for. Reading cannot be cancelled, and is left to end by itself.
const TIME_TO_STOP: Duration = Duration::from_millis(400);
/// As much as the command line's main thread has.
const STACK: usize = 8 << 20;

/// Remembers whether the latest work on few rows was long all the same, so that a loop does not do each twice.
#[derive(Default)]
pub struct Pace {
    is_slow: AtomicBool,
}

impl Pace {
    /// Runs `work` on few rows in memory. It must have no effect but its result.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl Fn(Cancel) -> Result<T, Error> + Send + Sync + 'static,
    ) -> PyResult<T> {
        if !self.is_slow.load(Ordering::Relaxed) {
            match py.detach(|| catch_unwind(AssertUnwindSafe(|| work(Cancel::after(PATIENCE))))) {
                Ok(Err(Error::Monitor(skewmon::Error::Cancelled))) => py.check_signals()?,
                outcome => return outcome.map_err(|_| defect())?.map_err(exception),
            }
        }
        let began = Instant::now();
        let outcome = on_a_thread(py, work);
        self.is_slow.store(began.elapsed() > WORTH_A_THREAD, Ordering::Relaxed);
        outcome
    }
}

/// Runs `work` that may be long. If a signal's handler raises an exception meanwhile, the work is cancelled.
pub fn on_a_thread<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(Cancel) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (cancel, (sender, mut receiver)) = (Cancel::new(), mpsc::channel());
    let handle = cancel.clone();
    let builder = thread::Builder::new().name("skewmon".into()).stack_size(STACK);
    builder.spawn(move || drop(sender.send(work(handle))))?;
    loop {
        match wait(py, &mut receiver, PATIENCE) {
            Ok(outcome) => return outcome.map_err(exception),
            Err(RecvTimeoutError::Disconnected) => return Err(defect()),
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| {
                cancel.cancel();
                drop(wait(py, &mut receiver, TIME_TO_STOP));
            })?,
        }
    }
}

fn wait<T: Send>(py: Python, receiver: &mut Receiver<T>, longest: Duration) -> Result<T, RecvTimeoutError> {
    py.detach(move || receiver.recv_timeout(longest))
}

/// A panic has been printed. PyO3's own exception for it would slip past `except Exception`.
fn defect() -> PyErr {
    SkewmonError::new_err("skewmon has a defect, which it describes on standard error; please report it")
}
