//! Holds the engines to the brute-force reference, and generated code to the plan runner.

mod approximate;
mod emitted;
mod exact;
mod figure;
mod generated;
mod limits;
mod lints;
mod margins;
mod sampled;
mod stream;
mod support;
