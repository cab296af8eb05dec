//! Messages in JSON, which need no schema. Their paths are those of binary messages, as in `pose.q[0]`.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::program::split_index;
use super::schema::{LONGEST_LISTED, MOST_LISTED};
use crate::format::binary::DEEPEST;
use crate::format::binary::values::{Value, Values};
use crate::format::description::{ColumnDescription, ColumnKind};
use crate::format::json_lines::quote_non_finite;
use crate::message::{Error, ErrorKind};

/// Puts the value at each of `paths` into the slot with its place. The rest of the message is only checked.
pub fn decode(message: &[u8], paths: &[String], values: &mut Values) -> Result<(), Error> {
    parse(message, |text| {
        values.reset(paths.len());
        let mut parser = serde_json::Deserializer::from_str(text);
        let mut wanted = Vec::with_capacity(4 * paths.len());
        wanted.extend(paths.iter().map(String::as_bytes).zip(0..));
        parser.deserialize_any(Search { wanted: &mut wanted, first: 0, is_root: true, values })?;
        parser.end()
    })
}

/// The values in a message. Of a long array, only the first `shown` elements are listed.
pub fn leaves(message: &[u8], shown: usize) -> Result<Vec<ColumnDescription>, Error> {
    let mut leaves = Vec::new();
    list(&parse(message, |text| serde_json::from_str(text))?, String::new(), (shown, DEEPEST), &mut leaves);
    Ok(leaves)
}

fn list(
    json: &serde_json::Value,
    name: String,
    (shown, depth): (usize, usize),
    leaves: &mut Vec<ColumnDescription>,
) {
    use serde_json::Value::*;
    let kind = match json {
        _ if leaves.len() == MOST_LISTED => return,
        Object(_) | Array(_) if depth == 0 => return,
        Object(entries) => {
            let dot = if name.is_empty() { "" } else { "." };
            return entries.iter().for_each(|(key, inner)| {
                list(inner, format!("{name}{dot}{key}"), (shown, depth - 1), leaves)
            });
        }
        Array(elements) => {
            let listed =
                elements.iter().take(if elements.len() > LONGEST_LISTED { shown } else { LONGEST_LISTED });
            return listed.zip(0..).for_each(|(inner, index)| {
                list(inner, format!("{name}[{index}]"), (shown, depth - 1), leaves)
            });
        }
        Null => ColumnKind::Empty,
        Bool(_) => ColumnKind::Bool,
        Number(_) => ColumnKind::Real,
        String(_) => ColumnKind::Text,
    };
    leaves.push(ColumnDescription { name, kind });
}

/// Gives the text of a message to `read`, and if that fails, again with Python's bare `NaN` in quotes.
fn parse<T>(message: &[u8], mut read: impl FnMut(&str) -> serde_json::Result<T>) -> Result<T, Error> {
    let invalid =
        |cause: &dyn fmt::Display| Error::new(ErrorKind::Damaged, format!("a message is not JSON: {cause}"));
    let text = str::from_utf8(message).map_err(|error| invalid(&error))?;
    read(text).or_else(|_| read(&quote_non_finite(text))).map_err(|error| invalid(&error))
}

/// A string that is borrowed unless it has escapes.
#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// Looks for the wanted values in one value of a message.
struct Search<'a, 'p> {
    /// For this value and each around it: what is left of the paths that lead there, with their slots.
    wanted: &'a mut Vec<(&'p [u8], usize)>,
    /// Where those of this value begin.
    first: usize,
    is_root: bool,
    values: &'a mut Values,
}

impl<'p> Search<'_, 'p> {
    /// The search in a part of this value, whose own paths end at `end`. `enter` takes the part's name off a path.
    #[inline]
    fn inner(&mut self, end: usize, enter: impl Fn(&'p [u8]) -> Option<&'p [u8]>) -> Search<'_, 'p> {
        self.wanted.truncate(end);
        for place in self.first..end {
            let (path, slot) = self.wanted[place];
            if let Some(rest @ ([] | [b'.' | b'[', ..])) = enter(path) {
                self.wanted.push((rest, slot));
            }
        }
        Search { wanted: self.wanted, first: end, is_root: false, values: self.values }
    }
}

impl<'de> DeserializeSeed<'de> for Search<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        let wanted = &self.wanted[self.first..];
        let Some(&(_, slot)) = wanted.iter().find(|(rest, _)| rest.is_empty()) else {
            return match wanted.is_empty() {
                true => IgnoredAny::deserialize(parser).map(drop),
                false => parser.deserialize_any(self),
            };
        };
        // The parser's own floats may be off in their last digit.
        let value = match <&RawValue>::deserialize(parser)?.get() {
            "null" => Value::Absent,
            word @ ("true" | "false") => Value::Bool(word == "true"),
            text if text.starts_with('"') => {
                let Text(text) = serde_json::from_str(text).map_err(serde::de::Error::custom)?;
                self.values.text(text.as_bytes())
            }
            text => (text.parse().map(Value::Integer).ok())
                .or_else(|| fast_float2::parse(text).map(Value::Real).ok())
                .unwrap_or_else(|| self.values.text(text.as_bytes())),
        };
        self.values.set(slot, value);
        Ok(())
    }
}

/// What follows `name` in `path`. Names are short, and mostly differ at once, so a call of `memcmp` would cost more.
#[inline]
fn after<'p>(path: &'p [u8], name: &str) -> Option<&'p [u8]> {
    let (start, rest) = path.split_at_checked(name.len())?;
    start.iter().zip(name.bytes()).all(|(one, other)| *one == other).then_some(rest)
}

/// The methods for values that have nothing inside them.
macro_rules! pass_over {
    ($($method:ident($($value:ty)?)),*) => {
        $(fn $method<E>(self $(, _: $value)?) -> Result<(), E> {
            Ok(())
        })*
    };
}

impl<'de> Visitor<'de> for Search<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut entries: M) -> Result<(), M::Error> {
        let (end, is_root) = (self.wanted.len(), self.is_root);
        while let Some(Text(key)) = entries.next_key()? {
            entries.next_value_seed(
                self.inner(end, |path| after(if is_root { path } else { after(path, ".")? }, &key)),
            )?;
        }
        Ok(())
    }

    fn visit_seq<S: SeqAccess<'de>>(mut self, mut elements: S) -> Result<(), S::Error> {
        let end = self.wanted.len();
        for index in 0.. {
            let inner = self.inner(end, |path| {
                let (wanted, rest) = split_index(str::from_utf8(path).ok()?)?;
                (wanted == index).then_some(rest.as_bytes())
            });
            if elements.next_element_seed(inner)?.is_none() {
                break;
            }
        }
        Ok(())
    }

    pass_over!(
        visit_unit(),
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_str(&str)
    );
}
