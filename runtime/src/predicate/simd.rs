//! Runs a loop with the widest vectors that the processor has.

/// Calls `work`, a loop over `len` items, compiled for AVX2 if that is there and the loop is long
/// enough to gain. Whatever `work` calls should be inlined.
///
/// No operation is fused or reordered, so the results have the same bits either way.
#[inline(always)]
pub fn vectorised<T>(len: usize, work: impl FnOnce() -> T) -> T {
    #[cfg(not(all(feature = "std", target_arch = "x86_64")))]
    let _ = len;
    #[cfg(all(feature = "std", target_arch = "x86_64"))]
    if len >= 4 && std::is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the function's one requirement is AVX2, which has just been detected.
        #[expect(unsafe_code, reason = "the gain is in docs/benchmarks.md")]
        return unsafe { with_avx2(work) };
    }
    work()
}

/// Asks for `values` to be brought into the cache while other work goes on.
#[inline(always)]
pub(crate) fn prefetch(values: &[f64]) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    for line in values.chunks(8) {
        use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: the call needs only SSE, which the `cfg` above ensures. It reads nothing.
        #[expect(unsafe_code, reason = "the gain is in docs/benchmarks.md")]
        unsafe {
            _mm_prefetch::<_MM_HINT_T1>(line.as_ptr().cast());
        }
    }
    let _ = values;
}
