//! Holds the engines to the brute-force reference, and generated code to the plan runner.

mod approximate;
mod exact;
mod figure;
mod generated;
mod sampled;
mod stream;
mod support;
