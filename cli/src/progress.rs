//! A bar on standard error, for work that turns out to be long.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use skewmon::load::{Error, Logs, Monitor, Progress, Source};

/// Work that is over sooner shows nothing.
const PATIENCE: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);

/// Reads logs, with a bar once their size is known. A pipe has none.
pub fn reading(monitor: &Monitor, sources: &[Source]) -> Result<Logs, Error> {
    during("reading logs {spinner} {bytes}", 0, |bar| shown_on(bar, monitor).read(sources))
}

/// Runs `work` on each property of `monitor`, with a bar that begins with `verb`.
pub fn properties<R>(verb: &str, monitor: &Monitor, work: impl FnOnce(&Monitor) -> R) -> R {
    let template = format!("{verb} {{wide_bar}} {{pos}}/{{len}} properties, {{elapsed}}");
    during(&template, monitor.properties().len() as u64, |bar| work(&shown_on(bar, monitor)))
}

/// The same monitor, with its progress shown on `bar`.
fn shown_on(bar: &ProgressBar, monitor: &Monitor) -> Monitor {
    let (bar, mut monitor) = (bar.clone(), monitor.clone());
    monitor.on_progress(move |progress| match progress {
        Progress::Reading { bytes, total, .. } => {
            if bar.length() != Some(total) {
                restyle(&bar, "reading logs {wide_bar} {bytes}/{total_bytes}", total);
            }
            bar.set_position(bytes);
        }
        Progress::Checking { .. } => bar.inc(1),
        _ => {}
    });
    monitor
}

/// Runs `work`, which advances a bar of `length`. `template` is in indicatif's notation.
pub fn during<R>(template: &str, length: u64, work: impl FnOnce(&ProgressBar) -> R) -> R {
    let bar = &ProgressBar::with_draw_target(Some(length), ProgressDrawTarget::hidden());
    let Some(style) = ProgressStyle::with_template(template).ok().filter(|_| io::stderr().is_terminal())
    else {
        return work(bar);
    };
    bar.set_style(style);
    thread::scope(|scope| {
        // Dropping the sender, even in a panic, ends the thread.
        let (_working, over) = mpsc::channel::<()>();
        let goes_on = move |wait| over.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
        let draw = move || {
            if goes_on(PATIENCE) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                while goes_on(REDRAW) {
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        };
        // Without the thread there is only no bar.
        let _ = thread::Builder::new().spawn_scoped(scope, draw);
        work(bar)
    })
}

/// Gives `bar` another template and length.
fn restyle(bar: &ProgressBar, template: &str, length: u64) {
    bar.set_length(length);
    ProgressStyle::with_template(template).into_iter().for_each(|style| bar.set_style(style));
}
