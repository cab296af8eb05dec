//! One `mod` of a call to `stl!`.

use std::env;
use std::path::PathBuf;

use proc_macro2::TokenStream;
use quote::quote;
use skewmon_compiler::analyse::analyse;
use skewmon_compiler::{emit, source};
use syn::parse::ParseStream;
use syn::{Attribute, Ident, LitStr, Token, Visibility};

use crate::report;
use crate::text::Text;

/// `mod name { spec }` or `mod name = "path";`
pub struct Module {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
    body: Body,
}

enum Body {
    Inline(TokenStream),
    File(LitStr),
}

/// Parses one or more modules.
pub fn parse_all(input: ParseStream<'_>) -> syn::Result<Vec<Module>> {
    let mut modules = Vec::new();
    while modules.is_empty() || !input.is_empty() {
        let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
        if input.parse::<Option<Token![mod]>>()?.is_none() {
            return Err(input.error("expected `mod name { … }` or `mod name = \"file.stl\";`"));
        }
        modules.push(Module { attributes, visibility, name: input.parse()?, body: parse_body(input)? });
    }
    Ok(modules)
}

fn parse_body(input: ParseStream<'_>) -> syn::Result<Body> {
    if input.parse::<Option<Token![=]>>()?.is_some() {
        let path = input.parse()?;
        input.parse::<Token![;]>()?;
        return Ok(Body::File(path));
    }
    let spec;
    syn::braced!(spec in input);
    Ok(Body::Inline(spec.parse()?))
}

impl Module {
    /// The Rust module. It is there even after an error, so that its name still resolves.
    pub fn expand(&self) -> TokenStream {
        let Self { attributes, visibility, name, body } = self;
        let contents = match body {
            Body::Inline(tokens) => inline(tokens.clone(), name),
            Body::File(path) => file(path)
                .unwrap_or_else(|message| syn::Error::new(path.span(), message).into_compile_error()),
        };
        quote!(#(#attributes)* #visibility mod #name { #contents })
    }
}

fn inline(tokens: TokenStream, name: &Ident) -> TokenStream {
    let text = Text::print(tokens);
    let analysis = analyse(text.as_str());
    let reports =
        analysis.diagnostics.iter().map(|diagnostic| report::inline(diagnostic, &text, name.span()));
    reports.chain(analysis.spec.as_ref().map(emit::tokens)).collect()
}

fn file(literal: &LitStr) -> Result<TokenStream, String> {
    let root = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
    let path =
        std::path::absolute(root.join(literal.value())).map_err(|cause| format!("bad path: {cause}"))?;
    let text = source::read(&path).map_err(|cause| cause.summary(literal.value().as_ref()))?;
    let analysis = analyse(&text);
    let reports = analysis.diagnostics.iter().map(|diagnostic| report::in_file(diagnostic, literal, &text));
    let contents = analysis.spec.as_ref().map(emit::tokens);
    // Including the file is what makes cargo build again when it changes.
    let path = path.to_string_lossy();
    Ok(quote! {
        const _: &[u8] = ::core::include_bytes!(#path);
        #(#reports)*
        #contents
    })
}
