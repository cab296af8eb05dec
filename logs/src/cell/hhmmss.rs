//! Clock times without colons, such as `120059.5`, which look like numbers.

use super::numeral::all_digits;

/// `90059.5` as `09:00:59.5`, if it can be a time of day.
pub fn with_colons(text: &str) -> Option<String> {
    let (whole, fraction) = text.split_at(whole_digits(text));
    let decimals = if fraction.is_empty() { "" } else { fraction.strip_prefix(['.', ','])? };
    let number = whole.parse().ok().filter(|&number| whole.len() <= 6 && is_clock(number))?;
    all_digits(decimals)
        .then(|| format!("{:02}:{:02}:{:02}{fraction}", number / 10_000, number / 100 % 100, number % 100))
}

/// How many digits `text` begins with.
pub fn whole_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// Whether a clock without colons can show `number`.
pub fn is_clock(number: i64) -> bool {
    (0..240_000).contains(&number) && number / 100 % 100 < 60 && number % 100 < 60
}
