//! The `skewmon` command.

fn main() {}
