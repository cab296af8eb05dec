//! Numbers as Rust writes them.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// A whole number without a suffix.
pub(super) fn index(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// A count of nanoseconds, with its digits in threes.
pub(super) fn nanos(value: i64) -> TokenStream {
    let digits = value.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join("_").parse().unwrap_or_else(|_| quote!(#value))
}

/// An expression for exactly this `f64`.
pub(super) fn real(value: f64) -> TokenStream {
    let size = match value.abs() {
        size if size.is_nan() => return quote!(f64::NAN),
        f64::INFINITY => quote!(f64::INFINITY),
        size => format!("{size:?}").parse().unwrap_or_else(|_| quote!(#size)),
    };
    if value.is_sign_negative() { quote!(-#size) } else { size }
}
