//! The tokens of the language, and how they are spelt.

/// A word, number or symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// An identifier, without any `r#`.
    Name(&'a str),
    /// A decimal number, without its unit.
    Number(&'a str),
    /// Text in double quotes, with them. Only an attribute and an enum have such.
    Quoted(&'a str),
    /// A reserved word or a symbol, in its main spelling: `G` is `Fixed("always")`.
    Fixed(&'static str),
    /// Text that has already been reported. It can stand for an operand.
    Invalid,
}

impl<'a> Token<'a> {
    /// The identifier, if it is one.
    pub fn name(self) -> Option<&'a str> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }
}

/// The words that begin an item.
pub const ITEM_WORDS: [&str; 6] = ["skew", "reference", "param", "agent", "def", "property"];
/// These begin an item too, but are not reserved.
pub const UNRESERVED_ITEM_WORDS: [&str; 2] = ["enum", "clock"];

const OTHER_WORDS: [&str; 17] = [
    "always",
    "eventually",
    "historically",
    "once",
    "until",
    "since",
    "unless",
    "release",
    "not",
    "and",
    "or",
    "forall",
    "exists",
    "in",
    "true",
    "false",
    "inf",
];

/// A symbol comes before those that it begins with.
const SYMBOLS: [&str; 31] = [
    "<->", "->", "::", "<=", ">=", "==", "!=", "&&", "||", "..", "<", ">", "=", "!", "+", "-", "*", "/", "%",
    "^", "(", ")", "[", "]", "{", "}", ",", ";", ":", ".", "#",
];

/// The token for `word`, if it is reserved.
pub fn reserved(word: &str) -> Option<Token<'static>> {
    let main = match word {
        "G" => "always",
        "F" => "eventually",
        "H" => "historically",
        "O" => "once",
        "U" => "until",
        "S" => "since",
        "W" => "unless",
        "R" => "release",
        "implies" => "->",
        _ => ITEM_WORDS.into_iter().chain(OTHER_WORDS).find(|&known| known == word)?,
    };
    Some(Token::Fixed(main))
}

/// The token for a reserved word or a symbol.
pub fn fixed(spelling: &'static str) -> Token<'static> {
    reserved(spelling).unwrap_or(Token::Fixed(spelling))
}

/// The symbol that `text` begins with, and its length.
pub fn symbol(text: &str) -> Option<(Token<'static>, usize)> {
    let symbol = SYMBOLS.into_iter().find(|symbol| text.starts_with(symbol))?;
    let main = match symbol {
        "&&" => "and",
        "||" => "or",
        other => other,
    };
    Some((Token::Fixed(main), symbol.len()))
}
