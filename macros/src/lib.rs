//! The `stl!` macro. Use it through the `skewmon` crate.
