//! Holds the reference to cases worked out on paper, and its two methods to each other.

mod enumeration;
mod worked;
mod workloads;
