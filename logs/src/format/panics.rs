//! Turns the panic of a format's crate on a damaged file into an error.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread would now become an error, so that a panic hook need not print it.
pub fn is_catching_panics() -> bool {
    IS_CATCHING.get()
}

/// What `call` gives, unless it panics. After that, the caller must drop whatever `call` changed.
#[allow(dead_code, reason = "the formats that need it are optional")]
pub fn unless_panics<T>(call: impl FnOnce() -> T) -> Option<T> {
    let was_catching = IS_CATCHING.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(call));
    IS_CATCHING.set(was_catching);
    outcome.ok()
}
