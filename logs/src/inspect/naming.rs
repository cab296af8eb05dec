//! From headers and ids to the names of a spec.

use skewmon_compiler::analyse::analyse;

use crate::layout::names::without_unit;

/// `tank_12` as `tank` and `12`.
pub fn base_and_number(id: &str) -> (&str, &str) {
    let (base, number) = id.split_at(id.trim_end_matches(|letter: char| letter.is_ascii_digit()).len());
    (base.trim_end_matches(['_', '-', ' ']), number)
}

/// The key that puts `car2` before `car10`.
pub fn natural_order(id: &str) -> (String, usize, String) {
    let (base, number) = base_and_number(id);
    (base.into(), number.len(), id.into())
}

/// Whether a spec can call an agent so.
pub fn is_agent_name(name: &str) -> bool {
    name.bytes().all(|letter| letter.is_ascii_alphanumeric() || letter == b'_')
        && analyse(&format!("agent {name} {{ x: bool }} property p_{name} = {name}.x;")).spec.is_some()
}

/// `Vehicle ID` as `vehicle_id`. A word that comes twice running, as in `pose.pose`, stands once.
pub fn snake_case(text: &str) -> String {
    let mut spaced = String::new();
    for letter in text.chars() {
        let is_new_word = letter.is_uppercase() && spaced.ends_with(char::is_lowercase);
        spaced.extend(is_new_word.then_some(' ').into_iter().chain([letter]));
    }
    let words = spaced.split(|letter: char| !letter.is_alphanumeric());
    let mut words: Vec<_> =
        words.map(|word| word.replace(|letter: char| !letter.is_ascii(), "").to_lowercase()).collect();
    words.retain(|word| !word.is_empty());
    words.dedup();
    words.join("_")
}

/// A name for the signal under `header`.
pub fn signal_name(header: &str) -> String {
    let header = header.replace("{agent}", "");
    let (stem, unit) = without_unit(&header);
    let is_index = unit.trim_matches(['[', ']']).parse::<usize>().is_ok();
    match snake_case(if is_index { &header } else { stem }) {
        name if name.starts_with(char::is_alphabetic) => name,
        name => format!("column{name}"),
    }
}

/// `name`, or with the first number after it that makes it free.
pub fn unique(name: String, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{name}_{number}"));
    [name.clone()].into_iter().chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}
