//! Turns a spec's diagnostics into tokens that make rustc report them.

use std::slice;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use skewmon_compiler::diagnostic::{Diagnostic, footnotes, render};
use syn::LitStr;

use crate::text::Text;

/// A diagnostic in an inline spec. One that has no place of its own is put at `module`.
pub fn inline(diagnostic: &Diagnostic, text: &Text, module: Span) -> TokenStream {
    // A macro can underline one place only, so the others are given by line and column.
    let own = diagnostic.labels.first().map(|label| label.message.clone());
    let labels = diagnostic.labels.iter().skip(1).filter_map(|label| {
        let start = text.tokens_at(label.span)?.0.unwrap();
        Some(format!("line {}, column {}: {}", start.line(), start.column(), label.message))
    });
    let heading = format!("{} [{}]", diagnostic.message, diagnostic.code);
    let lines: Vec<String> =
        [heading].into_iter().chain(own).chain(labels).chain(footnotes(diagnostic)).collect();
    let place = diagnostic.span().and_then(|span| text.tokens_at(span));
    raise(diagnostic, &lines.join("\n"), place.unwrap_or((module, module)))
}

/// A diagnostic in the file at `path`, which holds `text`.
pub fn in_file(diagnostic: &Diagnostic, path: &LitStr, text: &str) -> TokenStream {
    let rendered = render(slice::from_ref(diagnostic), &path.value(), text, false);
    // rustc gives the severity itself.
    let message = rendered.split_once("]: ").map_or(rendered.as_str(), |(_, rest)| rest);
    let message = message.trim_end().replacen('\n', &format!(" [{}]\n", diagnostic.code), 1);
    raise(diagnostic, &message, (path.span(), path.span()))
}

fn raise(diagnostic: &Diagnostic, message: &str, (first, last): (Span, Span)) -> TokenStream {
    if diagnostic.is_error() {
        // rustc underlines a macro call from its first token to its last.
        let path = quote_spanned!(first=> ::core::compile_error!);
        return quote_spanned!(last=> #path { #message });
    }
    // Stable Rust gives a macro no other way to warn.
    let lint = Ident::new(diagnostic.code.name(), Span::call_site());
    let mention = Ident::new(diagnostic.code.name(), first);
    quote! {
        const _: () = {
            #[deprecated(note = #message)]
            #[allow(non_upper_case_globals)]
            const #lint: () = ();
            #mention
        };
    }
}
