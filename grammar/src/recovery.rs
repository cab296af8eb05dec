//! Carrying on after a syntax error.
//!
//! An item that does not parse is mended and parsed again, until it does. An error that touches an
//! earlier one may only follow from it, so it is mended without a word.

use std::collections::HashSet;
use std::ops::Range;

use lalrpop_util::ParseError;

use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::ItemParser;
use crate::items::declared_names;
use crate::lexer::Spanned;
use crate::mistakes::{Repair, Stop, open_brackets};
use crate::token::Token::{self, Fixed};
use crate::tree::{Def, ExprKind, Item, ItemKind, Tree};

/// How many tokens may be parsed a second time in one spec. Past it, an item gives one error.
const REPARSE_BUDGET: usize = 100_000;

/// Past this many errors, far more than are shown, the remaining items are not parsed.
const MAX_MISTAKES: usize = 1_000;

/// The most repairs to one item.
const MAX_REPAIRS: usize = 200;

/// Reads items into a tree.
pub struct Reader<'r, 'a> {
    text: &'a str,
    tree: &'r mut Tree<'a>,
    diagnostics: &'r mut Vec<Diagnostic>,
    parser: ItemParser,
    budget: usize,
    /// The tokens that the lexer has reported, some of which it has replaced with a guess.
    reported: HashSet<Span>,
}

/// How far the mended tokens can be trusted to be what was meant, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trust {
    Whole,
    /// The names are, but their grouping is a guess.
    Names,
    /// The tokens are read only for further syntax errors.
    Nothing,
}

/// An item under repair.
struct Draft<'a> {
    tokens: Vec<Spanned<'a>>,
    trust: Trust,
    /// The place of the latest repair.
    mended: Option<usize>,
    /// Names whose quantifier has been skipped.
    unbound: Vec<&'a str>,
}

impl<'r, 'a> Reader<'r, 'a> {
    pub fn new(text: &'a str, tree: &'r mut Tree<'a>, diagnostics: &'r mut Vec<Diagnostic>) -> Self {
        let reported = diagnostics.iter().filter_map(Diagnostic::span).collect();
        Self { text, tree, diagnostics, parser: ItemParser::new(), budget: REPARSE_BUDGET, reported }
    }

    /// Adds an item to the tree, or else the names that it may declare.
    pub fn item(&mut self, tokens: &[Spanned<'a>]) {
        let mut draft =
            Draft { tokens: tokens.to_vec(), trust: Trust::Whole, mended: None, unbound: Vec::new() };
        let last = tokens.last().map_or("", |(_, span)| &self.text[span.range()]);
        let parsed = if self.diagnostics.len() > MAX_MISTAKES {
            None
        } else if last.starts_with("/*") {
            // The comment is never closed, and has swallowed the rest of the spec.
            draft.unbound.extend(last.split(|c: char| !c.is_alphanumeric() && c != '_'));
            None
        } else {
            self.parse(&mut draft)
        };
        self.tree.unparsed_names.extend(draft.unbound);
        match (parsed, draft.trust) {
            (Some(item), Trust::Whole) => self.tree.items.push(item),
            (Some(item), Trust::Names) => self.add_guess(item),
            _ => self.tree.unparsed_names.extend(declared_names(tokens)),
        }
    }

    fn add_guess(&mut self, mut item: Item<'a>) {
        if let ItemKind::Skew(body)
        | ItemKind::Param(_, body)
        | ItemKind::Property(_, body)
        | ItemKind::Def(Def { body, .. }) = &mut item.kind
        {
            let span = self.tree[*body].span;
            *body = self.tree.add(span.start, ExprKind::Error(vec![*body]), span.end);
        }
        self.tree.items.push(item);
    }

    fn parse(&mut self, draft: &mut Draft<'a>) -> Option<Item<'a>> {
        let first = self.diagnostics.len();
        for _ in 0..MAX_REPAIRS {
            let mut noticed = Vec::new();
            let stream = draft.tokens.iter().map(|&(token, span)| (span.start, token, span.end));
            let mut read = 0;
            let stream = stream.inspect(|_| read += 1);
            let result = self.tree.attempt(|tree| self.parser.parse(self.text, tree, &mut noticed, stream));
            // Each attempt notices again what the one before it did.
            noticed.retain(|new| self.diagnostics[first..].iter().all(|old| old.span() != new.span()));
            self.diagnostics.append(&mut noticed);
            let (at, expected) = match result {
                Ok(item) => return Some(item),
                Err(ParseError::UnrecognizedEof { expected, .. }) => (read, expected),
                Err(ParseError::UnrecognizedToken { expected, .. }) => (read - 1, expected),
                Err(_) => (read - 1, Vec::new()),
            };
            let expected = expected.iter().map(|terminal| terminal.trim_matches('"')).collect();
            let (error, mut repair) = Stop { text: self.text, tokens: &draft.tokens, at, expected }.explain();
            let mut neighbours = draft.tokens[at.saturating_sub(1)..].iter().take(2);
            if neighbours.any(|&(token, span)| token != Token::Invalid && self.reported.contains(&span))
                && !repair.ends_item()
            {
                (draft.trust, repair) = (draft.trust.max(Trust::Names), Repair::Skip);
            } else if !draft.follows_a_mistake(at, repair) {
                self.diagnostics.push(error);
            } else if at < draft.tokens.len() {
                repair = Repair::Skip;
            }
            self.budget = self.budget.checked_sub(draft.tokens.len())?;
            draft.mend(at, repair)?;
        }
        None
    }
}

impl Draft<'_> {
    fn follows_a_mistake(&self, at: usize, repair: Repair) -> bool {
        let is_suspect =
            |place| self.mended == Some(place) || matches!(self.tokens.get(place), Some((Token::Invalid, _)));
        if repair.ends_item() {
            // An item that breaks off lacks its `;` as a matter of course.
            let mut inserted = self.tokens.iter().rev().take_while(|(_, span)| span.start == span.end);
            return inserted.any(|&(token, _)| token == Token::Invalid);
        }
        is_suspect(at) || is_suspect(at.wrapping_sub(1))
    }

    /// Makes a repair for the error at `at`, unless there is nothing left to read.
    fn mend(&mut self, at: usize, repair: Repair) -> Option<()> {
        let (range, token) = match repair {
            Repair::Insert(place, token) => (place..place, Some(token)),
            Repair::Replace(place, token) => (place..place + 1, Some(token)),
            Repair::Remove(place) => (place..place + 1, None),
            Repair::Skip => return self.skip(at),
        };
        if !matches!(token, Some(Fixed(";" | "," | "}"))) {
            self.trust = self.trust.max(Trust::Names);
        }
        self.splice(range, token)
    }

    /// Replaces the signal, the head of the item or the operand that has the error at `at`.
    fn skip(&mut self, at: usize) -> Option<()> {
        let find = |wanted| self.tokens.iter().position(|&(token, _)| token == Fixed(wanted));
        let body = find("skew").filter(|&place| place == 0).or(find("="));
        match (find("{"), body) {
            (Some(brace), _) if brace < at && find("agent").is_some_and(|word| word < brace) => {
                self.trust = Trust::Nothing;
                let rest = &self.tokens[at..];
                let comma = rest.iter().position(|&(token, _)| token == Fixed(","))?;
                self.splice(brace + 1..at + comma + 1, None)?;
                self.mended = None;
                Some(())
            }
            _ if find("enum").or(find("clock")).is_some() => None,
            (_, Some(body)) if at <= body => {
                self.trust = Trust::Nothing;
                // `skew` takes any expression, so the body can be read on its own.
                self.splice(0..body + 1, Some(Fixed("skew"))).filter(|()| body > 0)
            }
            (_, Some(body)) => {
                let mut operand = self.operand_around(at, body);
                while matches!(self.tokens[operand.clone()], [(Token::Invalid, _)]) {
                    let open =
                        open_brackets(&self.tokens[..operand.start]).pop().filter(|&open| open > body)?;
                    operand = self.operand_around(open, body);
                }
                let skipped = self.tokens[operand.clone()].iter().map(|&(token, _)| token);
                if skipped.clone().any(|token| matches!(token, Fixed("forall" | "exists" | "in"))) {
                    self.unbound.extend(skipped.filter_map(Token::name));
                }
                self.splice(operand, Some(Token::Invalid))
            }
            _ => None,
        }
    }

    /// The tokens around `at`, up to the nearest Boolean operator or enclosing bracket on each side.
    fn operand_around(&self, at: usize, body: usize) -> Range<usize> {
        let end = self.tokens.len() - usize::from(matches!(self.tokens.last(), Some((Fixed(";"), _))));
        let at = at.min(end);
        let before = reach(self.tokens[body + 1..at].iter().rev(), [")", "]", "}"], ["(", "[", "{"]);
        at - before..at + reach(self.tokens[at..end].iter(), ["(", "[", "{"], [")", "]", "}"])
    }

    fn splice(&mut self, range: Range<usize>, token: Option<Token<'static>>) -> Option<()> {
        let after = self.tokens[..range.start].last().map_or(0, |(_, span)| span.end);
        let span = match &self.tokens[range.clone()] {
            [] => Span::new(after, after),
            replaced => Span::new(replaced[0].1.start, replaced[replaced.len() - 1].1.end),
        };
        self.mended = Some(if token.is_some() { range.start } else { range.start.saturating_sub(1) });
        self.tokens.splice(range, token.map(|token| (token, span)));
        (!self.tokens.is_empty()).then_some(())
    }
}

/// How many of `tokens` belong to the operand in which they start.
fn reach<'t>(
    tokens: impl Iterator<Item = &'t Spanned<'t>>,
    inwards: [&str; 3],
    outwards: [&str; 3],
) -> usize {
    let depths = tokens.scan(0_usize, |depth, &(token, _)| {
        match token {
            Fixed(bracket) if inwards.contains(&bracket) => *depth += 1,
            Fixed(bracket) if outwards.contains(&bracket) => *depth = depth.checked_sub(1)?,
            Fixed("and" | "or" | "->" | "<->") if *depth == 0 => return None,
            _ => {}
        }
        Some(())
    });
    depths.count()
}
