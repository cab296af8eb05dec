//! What streams and searches cost in memory and in delay. The counting allocator is why this is a binary of its own.

mod search_memory;
mod stream_delay;
mod stream_memory;
#[expect(dead_code, reason = "the monitor's tests use the rest")]
#[path = "../monitor/support.rs"]
mod support;
