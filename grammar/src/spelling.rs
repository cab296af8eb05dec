//! Guesses what was meant by a slip, or by a habit from another tool.

/// The help for `next` and its like.
pub const NO_STEPS: &str =
    "time is continuous, so it has no steps; use `eventually` or `once` with an interval";

/// The longest name for which a near one is sought; the search is quadratic in the length.
const MAX_SUGGESTED: usize = 64;

/// Symbols of other notations, each with ours. One comes before those that it begins with.
const FOREIGN_SYMBOLS: [(&[&str], &str); 20] = [
    (&["<==>", "<-->", "<=>", "↔", "⇔", "⟺"], "<->"),
    (&["==>", "-->", "=>", "→", "⇒", "⟹"], "->"),
    (&["==="], "=="),
    (&["!==", "~=", "≠"], "!="),
    (&["=<", "≤", "⩽"], "<="),
    (&["≥", "⩾"], ">="),
    (&["/\\", "∧", "&"], "and"),
    (&["\\/", "∨", "|"], "or"),
    (&["¬", "~"], "not"),
    (&["[]", "□", "◻", "☐"], "always"),
    (&["<>", "◇", "◊", "⋄", "♢"], "eventually"),
    (&["**"], "^"),
    (&["×", "·"], "*"),
    (&["−", "–"], "-"),
    (&["∞"], "inf"),
    (&["∀"], "forall"),
    (&["∃"], "exists"),
    (&["∈"], "in"),
    (&["⊤"], "true"),
    (&["⊥"], "false"),
];

/// The operators that are words, each with the words that other tools have for it.
const OPERATORS: [(&str, &[&str]); 15] = [
    ("always", &["alw", "globally", "G"]),
    ("eventually", &["ev", "finally", "F"]),
    ("historically", &["hist", "H"]),
    ("once", &["O"]),
    ("until", &["U"]),
    ("since", &["S"]),
    ("unless", &["weak_until", "W"]),
    ("release", &["R"]),
    ("not", &[]),
    ("and", &[]),
    ("or", &[]),
    ("implies", &[]),
    ("forall", &[]),
    ("exists", &[]),
    ("<->", &["iff"]),
];

/// The candidate that `name` is most likely a slip for.
pub fn nearest<'c>(name: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    let lower = name.to_lowercase();
    let short = candidates.into_iter().filter(|other| name.len().max(other.len()) <= MAX_SUGGESTED);
    let (distance, best) =
        short.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other)).min()?;
    (distance <= name.len() / 3 && best != name).then_some(best)
}

/// The operator that `word`, which is none, may stand for.
pub fn operator_like(word: &str) -> Option<&'static str> {
    // These are spelt much like `or` and `and`, but mean something else.
    if ["xor", "nor", "nand"].contains(&&*word.to_lowercase()) {
        return None;
    }
    // Some tools write the interval as a subscript: `alw_[0, 5]`.
    let bare = word.trim_end_matches('_');
    let known = OPERATORS.iter().find(|(ours, theirs)| *ours == bare || theirs.contains(&bare));
    known.map(|&(ours, _)| ours).or_else(|| nearest(word, OPERATORS.map(|(ours, _)| ours)))
}

/// The unit that `word`, which is none, may stand for.
pub fn unit_like(word: &str) -> Option<&'static str> {
    let beginnings = [
        ("n", "ns"),
        ("u", "us"),
        ("mic", "us"),
        ("ms", "ms"),
        ("mil", "ms"),
        ("s", "s"),
        ("m", "min"),
        ("h", "h"),
    ];
    let word = word.to_lowercase();
    beginnings.into_iter().find(|(start, _)| word.starts_with(start)).map(|(_, unit)| unit)
}

/// The foreign symbol that `text` begins with, and ours for it. The lexer says if an operand precedes.
pub(crate) fn foreign_symbol(text: &str, after_operand: bool) -> Option<(&'static str, &'static str)> {
    let found = FOREIGN_SYMBOLS
        .iter()
        .find_map(|&(theirs, ours)| Some((*theirs.iter().find(|&symbol| text.starts_with(symbol))?, ours)));
    match found? {
        ("&" | "|", _) if text.starts_with("&&") || text.starts_with("||") => None,
        ("[]", _) if after_operand => None,
        ("<>", _) if after_operand => Some(("<>", "!=")),
        found => Some(found),
    }
}
