//! Messages in JSON, which need no schema. Their paths are those of binary messages, as in `pose.q[0]`.

use std::borrow::Cow;
use std::fmt::{self, Write};

use serde::Deserialize;
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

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
        Search { paths, path: &mut String::with_capacity(64), values }.deserialize(&mut parser)?;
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

/// Looks for the wanted values in the one at `path`.
struct Search<'a> {
    paths: &'a [String],
    path: &'a mut String,
    values: &'a mut Values,
}

impl Search<'_> {
    fn inner(&mut self) -> Search<'_> {
        Search { paths: self.paths, path: self.path, values: self.values }
    }
}

impl<'de> DeserializeSeed<'de> for Search<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        let (mut slot, mut leads_on) = (None, self.path.is_empty());
        for (place, path) in self.paths.iter().enumerate() {
            match path.as_bytes().get(self.path.len()) {
                None if path == self.path => slot = Some(place),
                Some(b'.' | b'[') => leads_on |= path.starts_with(&**self.path),
                _ => {}
            }
        }
        let Some(slot) = slot else {
            return if leads_on {
                parser.deserialize_any(self)
            } else {
                IgnoredAny::deserialize(parser).map(drop)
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

/// The methods for values that have nothing inside them.
macro_rules! pass_over {
    ($($method:ident($($value:ty)?)),*) => {
        $(fn $method<E>(self $(, _: $value)?) -> Result<(), E> {
            Ok(())
        })*
    };
}

impl<'de> Visitor<'de> for Search<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut entries: M) -> Result<(), M::Error> {
        let length = self.path.len();
        while let Some(Text(key)) = entries.next_key()? {
            self.path.extend([if length == 0 { "" } else { "." }, &key]);
            entries.next_value_seed(self.inner())?;
            self.path.truncate(length);
        }
        Ok(())
    }

    fn visit_seq<S: SeqAccess<'de>>(mut self, mut elements: S) -> Result<(), S::Error> {
        let length = self.path.len();
        for index in 0u64.. {
            _ = write!(self.path, "[{index}]");
            let element = elements.next_element_seed(self.inner())?;
            self.path.truncate(length);
            if element.is_none() {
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
