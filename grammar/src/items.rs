//! Cuts the tokens into items before they are parsed.
//!
//! The words that begin an item are reserved, so the cuts fall right even where a bracket or a `;`
//! is missing.

use crate::lexer::Spanned;
use crate::token::Token::{self, Fixed};
use crate::token::{ITEM_WORDS, UNRESERVED_ITEM_WORDS};

/// Cuts `tokens` into items, none of them empty.
pub fn split<'t, 'a>(mut tokens: &'t [Spanned<'a>]) -> impl Iterator<Item = &'t [Spanned<'a>]> {
    std::iter::from_fn(move || tokens.split_off(..item_length(tokens)).filter(|item| !item.is_empty()))
}

fn item_length(tokens: &[Spanned<'_>]) -> usize {
    let token = |place: usize| tokens.get(place).map(|&(token, _)| token);
    let is_spec_attribute = (token(0), token(1)) == (Some(Fixed("#")), Some(Fixed("!")));
    let (mut begun, mut in_braces) = (is_spec_attribute, false);
    for (place, &(current, _)) in tokens.iter().enumerate() {
        match current {
            Fixed("]") if is_spec_attribute => return place + 1,
            // In `[0; 5]` it stands for a comma.
            Fixed(";")
                if place >= 2
                    && token(place - 2) == Some(Fixed("["))
                    && matches!(token(place + 1), Some(Token::Number(_))) => {}
            Fixed(";") if !in_braces => return place + 1,
            Fixed("}") if in_braces => return place + 1,
            Fixed("{") => in_braces = true,
            Fixed("#") if begun && place > 0 && !in_braces => return place,
            Fixed(word) if ITEM_WORDS.contains(&word) || UNRESERVED_ITEM_WORDS.contains(&word) => {
                // Without a name or number after it, the word is more likely misused as a name.
                if begun && matches!(token(place + 1), Some(Token::Name(_) | Token::Number(_))) {
                    return place;
                }
                begun = true;
            }
            _ => {}
        }
    }
    tokens.len()
}

/// The names that an item which did not parse may have been meant to declare.
pub fn declared_names<'a>(item: &[Spanned<'a>]) -> Vec<&'a str> {
    let named = item.windows(2).find_map(|pair| match (pair[0].0, pair[1].0) {
        (Fixed("def" | "param"), Token::Name(name)) => Some(vec![name]),
        (Fixed("property" | "skew" | "reference"), _) => Some(Vec::new()),
        _ => None,
    });
    let every = item.iter().filter_map(|&(token, _)| token.name());
    named.unwrap_or_else(|| every.collect())
}
