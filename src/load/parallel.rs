//! Independent jobs, on threads where that pays.

use rayon::prelude::*;

/// The result of `job` for each item, in order. Threads are started only if the work `is_long`.
pub(super) fn map<T: Sync, R: Send>(
    items: &[T],
    is_long: bool,
    job: impl Fn(&T) -> R + Send + Sync,
) -> Vec<R> {
    // The global pool would panic where threads cannot be started, and would outlive the work.
    match (is_long && items.len() > 1).then(|| rayon::ThreadPoolBuilder::new().build().ok()).flatten() {
        Some(pool) => pool.install(|| items.par_iter().with_max_len(1).map(job).collect()),
        None => items.iter().map(job).collect(),
    }
}
