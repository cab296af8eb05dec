//! Writes skewmon's results as text, JSON, JUnit, HTML and witness files.
//!
//! Applications depend on `skewmon`, which exports the stable part of this crate. The rest may
//! change in any release.
//!
//! It prints nothing, and names no flag: each front end gives its own [`Wording`].
//!
//! | Module | Job |
//! | --- | --- |
//! | `wording` | What the outputs mention that each front end has its own name for. |
//! | `results` | What there is to tell of a check or a stream, and the exit code. |
//! | [`text`], [`json`], [`junit`] | A [`Summary`], tolerances and a stream's reports, in each format. |
//! | [`html`], [`witness`] | What needs the rows too, and so takes a [`Check`]. |
//! | [`inspection`] | What is in logs that have no spec yet. |

mod caveats;
pub mod html;
pub mod inspection;
pub mod json;
pub mod junit;
mod margin;
mod model;
mod race;
mod results;
pub mod text;
pub mod witness;
mod wording;

pub use model::Model;
pub use results::{Check, EXIT_ERROR, Finding, LogSummary, Origin, Summary, exit_code};
pub use wording::{Mention, Wording};
