//! What a stream costs in memory and in delay. The counting allocator is why this is a binary of its own.

mod delay;
mod memory;
#[expect(dead_code, reason = "the monitor's tests use the rest")]
#[path = "../monitor/support.rs"]
mod support;
