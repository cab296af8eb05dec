//! A brute-force reference monitor and seeded inputs for tests and benchmarks.
