//! Says what a syntax error is in the user's terms, and how to read on past it.

use crate::diagnostic::{Code, Diagnostic, Span};
use crate::lexer::{Spanned, reserved_word};
use crate::spelling::{NO_STEPS, nearest, operator_like};
use crate::token::Token::{self, Fixed};
use crate::token::{ITEM_WORDS, UNRESERVED_ITEM_WORDS, fixed, reserved};
use crate::tree::Name;

/// The longest text that a suggestion repeats.
const MAX_QUOTED: usize = 80;

/// A change to the tokens of an item.
#[derive(Clone, Copy)]
pub enum Repair {
    Insert(usize, Token<'static>),
    Replace(usize, Token<'static>),
    Remove(usize),
    /// Gives up on the operand or declaration around the error.
    Skip,
}

impl Repair {
    /// Whether it adds the last `;`.
    pub fn ends_item(self) -> bool {
        matches!(self, Self::Insert(_, Fixed(";")))
    }
}

/// Where the parser stopped.
pub struct Stop<'t, 'a> {
    pub text: &'a str,
    pub tokens: &'t [Spanned<'a>],
    /// The token that does not fit, or the number of tokens if one is missing at the end.
    pub at: usize,
    /// The terminals that would have.
    pub expected: Vec<&'t str>,
}

impl Stop<'_, '_> {
    /// The error, and the likeliest way to mend it.
    pub fn explain(&self) -> (Diagnostic, Repair) {
        self.bracket()
            .or_else(|| self.separator())
            .or_else(|| self.misspelt_operator())
            .unwrap_or_else(|| (self.unexpected(), Repair::Skip))
    }

    fn expects(&self, terminal: &str) -> bool {
        self.expected.contains(&terminal)
    }

    /// The text of a token, or nothing beyond either end.
    fn spelling(&self, place: usize) -> &str {
        self.tokens.get(place).map_or("", |(_, span)| &self.text[span.range()])
    }

    fn span(&self) -> Span {
        self.tokens[self.at.min(self.tokens.len() - 1)].1
    }

    fn bracket(&self) -> Option<(Diagnostic, Repair)> {
        let found = self.spelling(self.at);
        let Some(&innermost) = open_brackets(&self.tokens[..self.at]).last() else {
            let error = Diagnostic::error(Code::UnopenedBracket, format!("this `{found}` closes nothing"))
                .label(self.span(), "no bracket is open here")
                .help("remove it, or add the bracket that it should close");
            return matches!(found, ")" | "]" | "}").then_some((error, Repair::Remove(self.at)));
        };
        let open = self.spelling(innermost);
        let close = match open {
            "(" => ")",
            "[" => "]",
            _ => "}",
        };
        let is_wrong_kind = matches!(found, ")" | "]" | "}");
        let lacks_one = !open_brackets(self.tokens).is_empty();
        if !self.expects(close)
            || !(lacks_one || is_wrong_kind)
            || close == "}" && self.at + 1 < self.tokens.len()
        {
            return None;
        }
        let label = if found.is_empty() {
            format!("add `{close}` after this")
        } else {
            format!("expected `{close}` by here")
        };
        let error = Diagnostic::error(Code::UnclosedBracket, format!("this `{open}` is never closed"))
            .label(self.tokens[innermost].1, "opened here")
            .label(self.span(), label);
        let repair =
            if lacks_one && (close != "}" || found.is_empty()) { Repair::Insert } else { Repair::Replace };
        Some((error, repair(self.at, Fixed(close))))
    }

    /// A missing or wrong `;`, `,` or `=`.
    fn separator(&self) -> Option<(Diagnostic, Repair)> {
        let (comma, in_signals) = (Fixed(","), self.expects(",") && self.expects("}"));
        let after_open = self.spelling(open_brackets(&self.tokens[..self.at]).pop().unwrap_or(usize::MAX));
        let (help, repair) = match self.spelling(self.at) {
            "" if self.expects(";") => {
                let error = Diagnostic::error(Code::MissingSemicolon, "missing `;` at the end of this item");
                return Some((
                    error.label(self.span(), "add `;` after this"),
                    Repair::Insert(self.at, Fixed(";")),
                ));
            }
            ";" if in_signals && self.is_in_enum() => {
                ("variants are separated by commas", Repair::Replace(self.at, comma))
            }
            ";" if in_signals => ("signals are separated by commas", Repair::Replace(self.at, comma)),
            _ if in_signals && self.spelling(self.at + 1) == ":" => {
                ("signals are separated by commas", Repair::Insert(self.at, comma))
            }
            ":" | ".." | ";" if self.expects(",") && self.expects("+") && after_open == "[" => (
                "the ends of an interval are separated by a comma, as in `[0, 5s]`",
                Repair::Replace(self.at, comma),
            ),
            ":" if self.expects("=") && !self.expects("+") => match self.spelling(self.at + 1) {
                "=" => ("write `=`", Repair::Remove(self.at)),
                _ if self.spelling(0) == "property" => ("write `=`", Repair::Replace(self.at, Fixed("="))),
                _ => return None,
            },
            _ => return None,
        };
        Some((self.unexpected().help(help), repair))
    }

    /// A word that reads as a name, such as `untill` or the `alw_` of `alw_[0, 5]`.
    fn misspelt_operator(&self) -> Option<(Diagnostic, Repair)> {
        let before_interval =
            open_brackets(&self.tokens[..self.at]).pop().filter(|_| self.spelling(self.at) == ",");
        let suspects =
            [Some(self.at), self.at.checked_sub(1), before_interval.and_then(|open| open.checked_sub(1))];
        let in_formula = self.expects("+") || self.expects("and") || before_interval.is_some();
        suspects.into_iter().flatten().filter(|_| in_formula).find_map(|place| {
            let &(Token::Name(word), span) = self.tokens.get(place)? else { return None };
            let operator = operator_like(word).filter(|_| self.spelling(place.wrapping_sub(1)) != ".")?;
            let joins = matches!(
                operator,
                "until" | "since" | "unless" | "release" | "and" | "or" | "implies" | "<->"
            );
            // After a number, a word reads as its unit.
            let follows_operand = place == self.at || matches!(self.tokens[place - 1].0, Token::Number(_));
            let error = Diagnostic::error(Code::Syntax, format!("`{word}` is not an operator"))
                .label(span, "this reads as a name")
                .help(format!("did you mean `{operator}`?"));
            let fits = joins == follows_operand && (place + 1 < self.at || self.spelling(place + 1) != ";");
            fits.then_some((error, Repair::Replace(place, fixed(operator))))
        })
    }

    fn unexpected(&self) -> Diagnostic {
        let (found, wanted) = (self.spelling(self.at), self.wanted());
        if found.is_empty() {
            return Diagnostic::error(Code::Syntax, format!("expected {wanted} after this"))
                .label(self.span(), "the item ends here");
        }
        let may_be_meant_as_name = wanted == "a name" || found.len() == 1 || ITEM_WORDS.contains(&found);
        if reserved(found).is_some() && self.expects("name") && may_be_meant_as_name {
            return reserved_word(found, self.span());
        }
        let error = Diagnostic::error(Code::Syntax, format!("expected {wanted}, found `{found}`"));
        Diagnostic { help: self.hint(), ..error.label(self.span(), "unexpected here") }
    }

    /// Sums up the parser's list of terminals in a few words.
    fn wanted(&self) -> String {
        if self.expects("property") || self.expected.is_empty() {
            return "an item".to_owned();
        }
        if self.expects("quoted") && self.is_in_column() {
            return "a header".to_owned();
        }
        if self.expects("quoted") && self.is_in_enum() {
            return "a number, or text in double quotes".to_owned();
        }
        if self.expects("number") {
            return "an expression".to_owned();
        }
        let (kind, marks): (_, &[&str]) = if self.expects("+") {
            (Some("an operator"), &["..", ",", ":", ")", "]", ";"])
        } else {
            (
                self.expects("name").then_some("a name"),
                &["in", "=", ":", ",", ".", "(", "[", "{", ")", "]", "}", ";"],
            )
        };
        let marks = marks.iter().filter(|mark| self.expects(mark)).map(|mark| format!("`{mark}`"));
        kind.map(str::to_owned).into_iter().chain(marks).collect::<Vec<_>>().join(" or ")
    }

    fn is_in_enum(&self) -> bool {
        self.tokens[..self.at].iter().any(|&(token, _)| token == Fixed("enum"))
    }

    /// Whether the parser stopped within `#[column…]`.
    fn is_in_column(&self) -> bool {
        let is_column =
            |&open: &usize| self.spelling(open.wrapping_sub(1)) == "#" && self.spelling(open + 1) == "column";
        open_brackets(&self.tokens[..self.at]).iter().any(is_column)
    }

    fn hint(&self) -> Option<String> {
        let (previous, found) = (self.spelling(self.at.wrapping_sub(1)), self.spelling(self.at));
        let is_numeral = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        let hint = match (previous, found) {
            _ if self.is_in_column() => "put the header in double quotes, as in `#[column(\"pose.x\")]`",
            (_, ".") if is_numeral(previous) || is_numeral(self.spelling(self.at + 1)) => {
                "a decimal point needs a digit on each side, as in `0.5`"
            }
            _ if self.is_in_enum()
                && (previous == ".." || self.spelling(self.at.wrapping_sub(2)) == "..") =>
            {
                "`..` comes last"
            }
            (_, "xor") => "exclusive or is written `not (p <-> q)`",
            (_, "inf") => "`inf` can only be the far end of an interval",
            ("..", "=") => "a range leaves out its end: for `0..=3`, write `0..4`",
            ("", ";") => "remove this `;`",
            ("#", _) => "a comment begins with `//`",
            ("skew" | "reference", "=" | ":") => "write it as in `skew 50ms;` or `reference base;`",
            (_, "]") if self.expects(",") && self.expects("+") => "an interval has two ends, as in `[0, 5s]`",
            ("[", "<=" | "<") => "an interval has two ends, as in `[0, 5s]`",
            ("next" | "X" | "Y", _) => NO_STEPS,
            ("prev", _) => "`prev` takes a signal in brackets, as in `prev(x)`",
            ("", "enum") => "an enum is written `enum Role { follower, leader }`",
            _ if self.spelling(0) == "clock" => {
                "a clock is written `clock node { error: 20ms, drift: 100ppm }`"
            }
            ("G" | "F" | "H" | "O", _) => {
                return Some(format!(
                    "`{previous}` is an operator; a signal of that name is written `agent.{previous}`"
                ));
            }
            _ if self.expects("property") => {
                match nearest(found, ITEM_WORDS.into_iter().chain(UNRESERVED_ITEM_WORDS)) {
                    Some(near) => return Some(format!("did you mean `{near}`?")),
                    None => {
                        "an item begins with `skew`, `reference`, `clock`, `param`, `enum`, `agent`, `def` or `property`"
                    }
                }
            }
            _ => return None,
        };
        Some(hint.to_owned())
    }
}

/// The places of the brackets that are still open after `tokens`, outermost first. Any closing
/// bracket closes any other, as in `[0, 1)`.
pub fn open_brackets(tokens: &[Spanned<'_>]) -> Vec<usize> {
    let mut open = Vec::new();
    for (place, &(token, _)) in tokens.iter().enumerate() {
        match token {
            Fixed("(" | "[" | "{") => open.push(place),
            Fixed(")" | "]" | "}") => drop(open.pop()),
            _ => {}
        }
    }
    open
}

/// The error for `a < b < c`, where `b` is at `middle`.
pub fn chained_comparison(text: &str, whole: Span, middle: Span) -> Diagnostic {
    let (first, second) = (&text[whole.start..middle.end], &text[middle.start..whole.end]);
    let is_short = whole.range().len() <= MAX_QUOTED && !text[whole.range()].contains(char::is_control);
    let (first, second) = if is_short { (first, second) } else { ("a < b", "b < c") };
    Diagnostic::error(Code::ChainedComparison, "comparisons cannot be chained")
        .label(whole, "more than one comparison")
        .help(format!("join them with `and`, as in `{first} and {second}`"))
}

/// The error for `a = b`.
pub fn single_equals(span: Span) -> Diagnostic {
    Diagnostic::error(Code::SingleEquals, "`=` does not compare")
        .label(span, "this only declares")
        .help("write `==`")
}

/// The error for `abs(i in 0..4: …)`.
pub fn misplaced_range(name: Name<'_>) -> Diagnostic {
    Diagnostic::error(
        Code::Syntax,
        format!("`{}` does not take a range; only `sum`, `count`, `min` and `max` do", name.text),
    )
    .label(name.span, "a range follows this")
    .help("to compare each of several values, use `forall` or `exists`")
}
