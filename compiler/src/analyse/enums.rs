//! `enum` items: their variants, and the cells that stand for them.

use std::collections::HashMap;

use skewmon_grammar::quantity::Quantity;
use skewmon_grammar::tree::{self, Item, Literal};

use super::limits::MAX_NUMBER_LENGTH;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::spec::{Cell, Enum, Variant};

/// From here on, not every whole number is a real.
const LARGEST_CODE: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// The enum that `declared` makes. Mistakes in it are reported.
pub fn evaluate(item: &Item<'_>, declared: &tree::Enum<'_>, diagnostics: &mut Vec<Diagnostic>) -> Enum {
    let name = declared.name.text;
    if declared.variants.is_empty() {
        let error = Diagnostic::error(Code::BadEnum, format!("enum `{name}` has no variants"));
        diagnostics.push(
            error
                .label(declared.name.span, "no cell could match this")
                .help("list some, as in `{ idle, busy }`"),
        );
    }
    // A variant's name stands for it too.
    let names =
        declared.variants.iter().map(|own| (Cell::Text(own.name.text.into()).to_string(), own.name.span));
    let mut taken: HashMap<String, Span> = names.collect();
    let variants = declared.variants.iter().map(|variant| {
        let cell =
            variant.cell.and_then(|literal| cell(literal).map_err(|error| diagnostics.push(*error)).ok());
        if let Some((cell, span)) = &cell {
            let first = *taken.entry(cell.to_string()).or_insert(*span);
            diagnostics.extend(
                (first != *span && first != variant.name.span).then(|| same_cell(name, first, *span)),
            );
        }
        Variant { name: variant.name.text.into(), doc: variant.doc.clone(), cell: cell.map(|(cell, _)| cell) }
    });
    Enum { name: name.into(), doc: item.doc.clone(), variants: variants.collect(), is_open: declared.is_open }
}

fn cell(literal: Literal<'_>) -> Result<(Cell, Span), Box<Diagnostic>> {
    let error = |message: &str, span, help: &str| {
        Box::new(Diagnostic::error(Code::BadEnum, message).label(span, "no cell can be this").help(help))
    };
    match literal {
        Literal::Number { digits, is_negative, span } => {
            let size = (digits.len() <= MAX_NUMBER_LENGTH).then(|| Quantity::of_literal(digits).float);
            let size = size.filter(|&size| size < LARGEST_CODE);
            let size = size.ok_or_else(|| {
                error(
                    "this number is too large to be told from its neighbours",
                    span,
                    "put it in double quotes",
                )
            })?;
            Ok((Cell::Number(if is_negative { 0.0 - size } else { size }), span))
        }
        Literal::Text(quoted) => match quoted.text() {
            None => {
                Err(error("unknown escape", quoted.span, r#"write a backslash as `\\`, and a quote as `\"`"#))
            }
            Some(text) if text.trim().is_empty() => Err(error(
                "an empty cell keeps the value before it",
                quoted.span,
                "give the text that the log has",
            )),
            Some(text) => Ok((Cell::Text(text.trim().into()), quoted.span)),
        },
    }
}

fn same_cell(name: &str, first: Span, second: Span) -> Diagnostic {
    Diagnostic::error(Code::BadEnum, format!("two variants of `{name}` stand for the same cell"))
        .label(second, "the second")
        .label(first, "the first")
        .help("change one of them")
}
