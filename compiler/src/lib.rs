//! Compiles skewmon specs to Rust. A build script does so with [`Build`].
//!
//! The hidden modules serve the macro and the command line, and may change in any release.

#[doc(hidden)]
pub mod analyse;
mod build;
#[doc(hidden)]
pub mod dag;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod emit;
#[doc(hidden)]
pub mod explain;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod runner;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod spec;

pub use build::{Build, BuildError};
