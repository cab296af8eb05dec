//! Holds the engines to the brute-force reference, and generated code to the plan runner.

mod approximate;
mod figure;
mod generated;
mod support;
