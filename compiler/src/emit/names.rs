//! The Rust names of what a spec declares.

use proc_macro2::{Ident, Span};

/// The types that every generated module has.
const OWN_TYPES: [&str; 4] = ["Monitor", "Trace", "Params", "Stream"];

/// The field or method for a name. A keyword is written raw, or with a `_` if Rust forbids that.
pub fn member(name: &str) -> Ident {
    match name {
        "self" | "Self" | "super" | "crate" | "_" => Ident::new(&format!("{name}_"), Span::call_site()),
        // `gen` is reserved from the 2024 edition on.
        _ if name == "gen" || syn::parse_str::<Ident>(name).is_err() => {
            Ident::new_raw(name, Span::call_site())
        }
        _ => Ident::new(name, Span::call_site()),
    }
}

fn camel_case(name: &str) -> String {
    let capitalised = |word: &str| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    name.split('_').map(capitalised).collect()
}

/// A variant: `go_home` gives `GoHome`.
pub fn variant(name: &str) -> Ident {
    let name = match camel_case(name) {
        name if !name.starts_with(char::is_alphabetic) || name == "Self" => format!("Is{name}"),
        name => name,
    };
    Ident::new(&name, Span::call_site())
}

/// The type of an agent's rows, or of an enum: `water_tank` gives `WaterTank`.
pub fn row_type(agent: &str) -> Ident {
    let name = camel_case(agent);
    let name = match name.as_str() {
        _ if !name.starts_with(char::is_alphabetic) => format!("Row{name}"),
        taken if OWN_TYPES.contains(&taken) || taken == "Self" => format!("{name}Row"),
        _ => name,
    };
    Ident::new(&name, Span::call_site())
}
