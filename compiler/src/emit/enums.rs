//! Prints a Rust enum for each of the spec's.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::literals::index;
use super::names::{row_type, variant};
use super::prose::docs;
use crate::spec::Enum;

/// Its variants, of which the last stands for all other cells if it is open.
fn variants(declared: &Enum) -> Vec<Ident> {
    let mut names: Vec<Ident> = declared.variants.iter().map(|own| variant(&own.name)).collect();
    let mut further =
        std::iter::successors(Some(format_ident!("Other")), |name| Some(format_ident!("{name}Value")));
    names.extend(further.find(|name| !names.contains(name)).filter(|_| declared.is_open));
    names
}

/// The public type.
pub(super) fn declaration(declared: &Enum) -> TokenStream {
    let (name, variants) = (row_type(&declared.name), variants(declared));
    let own =
        declared.variants.iter().map(|own| docs(&own.doc, &format!("`{}::{}`", declared.name, own.name)));
    let each =
        own.chain([docs(&[], "Any other value.")]).zip(&variants).map(|(docs, name)| quote!(#docs #name));
    let docs =
        docs(&declared.doc, &format!("The enum `{}`. Its default is its first variant.", declared.name));
    quote! {
        #docs
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[allow(dead_code, non_camel_case_types, clippy::all, clippy::pedantic)]
        pub enum #name { #[default] #(#each),* }
    }
}

/// The way back from the code that a table holds.
pub(super) fn decoder(declared: &Enum) -> TokenStream {
    let (name, variants) = (row_type(&declared.name), variants(declared));
    let codes = (1..variants.len()).map(index);
    let (first, rest) = (&variants[0], &variants[1..]);
    quote! {
        impl #name {
            fn from_code(code: f64) -> Self {
                match code as usize { #(#codes => Self::#rest,)* _ => Self::#first }
            }
        }
    }
}
