//! Compiles skewmon specs to Rust.
//!
//! The hidden modules serve the macro and the command line, and may change in any release.

#[doc(hidden)]
pub mod dag;
#[doc(hidden)]
pub mod spec;
