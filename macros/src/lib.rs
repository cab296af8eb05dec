//! The `stl!` macro. Use it through the `skewmon` crate.

mod module;
mod report;
mod text;

use proc_macro::TokenStream;

/// Compiles specs into modules, each with a `Trace`, a `Monitor` and a type for each agent's rows.
///
/// ```
/// use std::time::Duration;
/// use skewmon::{Verdict, stl};
///
/// stl! {
///     /// Two tanks that feed one pipe.
///     pub mod plant {
///         skew 400ms;
///         param floor = 10;
///         agent tank[2] { level: real }
///         property supply = always (tank[0].level + tank[1].level > floor);
///     }
/// }
///
/// # fn main() -> Result<(), skewmon::Error> {
/// let mut trace = plant::Trace::new();
/// trace.tank[0].push(Duration::ZERO, plant::Tank { level: 8.6 })?;
/// trace.tank[1].push(Duration::ZERO, plant::Tank { level: 9.7 })?;
/// assert_eq!(plant::Monitor::default().supply(&trace)?.verdict(), Verdict::True);
/// # Ok(())
/// # }
/// ```
///
/// `stl! { pub mod swarm = "specs/swarm.stl"; }` reads the spec from a file, whose path starts at
/// the crate's `Cargo.toml`. One call may hold several modules, each with its own attributes.
///
/// Rust cannot tokenise unpaired brackets, so inside the macro `[a, b)` is written `[a, <b]`, and
/// `(a, b]` is written `[>a, b]`. A spec's warnings appear as uses of a deprecated constant.
#[proc_macro]
pub fn stl(input: TokenStream) -> TokenStream {
    let modules = syn::parse::Parser::parse(module::parse_all, input);
    modules
        .map_or_else(syn::Error::into_compile_error, |all| all.iter().map(module::Module::expand).collect())
        .into()
}
