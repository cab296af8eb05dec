//! JSON Lines: each object's keys are the header of its own row.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::ops::Range;

use serde::Deserialize;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::cell::value;
use crate::format::plain::{Example, Syntax};
use crate::input::lines::Line;
use crate::layout::{ColumnId, Layout};
use crate::message::{Error, ErrorKind};
use crate::rows::reader::{ParsedRow, RowReader};
use crate::rows::record::{Cell, Record};

/// How many different lists of keys are remembered.
const MOST_LAYOUTS: usize = 64;
/// How deep nested objects are searched for keys such as `pose.x`.
const DEEPEST: usize = 4;

/// Reads the lines of a JSON Lines file.
#[derive(Debug, Default)]
pub struct JsonLinesDecoder {
    layouts: Vec<Layout>,
    /// The latest line's values, and the place of its layout.
    object: FlatObject,
    layout: usize,
}

/// A decoder, if `first_line` begins JSON Lines.
pub fn recognise(first_line: &[u8]) -> Result<Option<JsonLinesDecoder>, Error> {
    if first_line.strip_prefix(b"[").is_some_and(|rest| matches!(rest.trim_ascii_start(), [] | [b'{', ..])) {
        let cause = "this is a JSON array, not JSON Lines";
        return Err(Error::new(ErrorKind::UnsupportedFormat, cause).with_help(ONE_OBJECT_A_LINE));
    }
    Ok(first_line.starts_with(b"{").then(JsonLinesDecoder::default))
}

impl JsonLinesDecoder {
    /// Reads one line that is neither blank nor a comment.
    pub fn decode(&mut self, line: Line, rows: &mut RowReader) -> Result<Option<ParsedRow>, Error> {
        let text = value::text(line.bytes);
        let text = quote_non_finite(text.strip_suffix(',').unwrap_or(&text));
        let mut keys = Vec::new();
        self.object.text.clear();
        self.object.ranges.clear();
        self.object.addresses.clear();
        match self.object.flatten(&text, "", DEEPEST, &mut keys) {
            Ok(()) => {}
            Err(error) if error.is_eof() && !line.ended => {
                rows.warnings.warn(line.cut_short());
                return Ok(None);
            }
            Err(_) if str::from_utf8(line.bytes).is_err() => return Err(not_utf_8()),
            Err(error) => return Err(not_an_object(&error)),
        }
        let known = self.layouts.iter().position(|layout| layout.names == keys);
        self.layout = match known {
            Some(place) => place,
            None => {
                let names = keys.into_iter().map(Cow::into_owned).collect();
                let mut layout = rows.layout(names)?;
                layout.sparse = true;
                rows.note_layout(&layout);
                self.layouts.truncate(MOST_LAYOUTS - 1);
                self.layouts.insert(0, layout);
                0
            }
        };
        rows.read(&mut self.layouts[self.layout], &self.object, line.position())
    }

    /// The row that has just been read from `line`. If its text had to be changed first, no cell has a column.
    pub fn example<'a>(&'a self, line: &'a [u8]) -> Example<'a> {
        let columns: HashMap<usize, ColumnId> = self
            .object
            .addresses
            .iter()
            .enumerate()
            .map(|(column, &address)| (address, ColumnId(column)))
            .collect();
        let cells = scalars(line).into_iter().map(|(range, syntax)| {
            let address = line.as_ptr().addr() + range.start - usize::from(syntax == Syntax::JsonString);
            (range, syntax, columns.get(&address).copied())
        });
        Example { line, layout: &self.layouts[self.layout], cells: cells.collect() }
    }
}

/// The values of the current line, end to end, and where each is.
#[derive(Debug, Default)]
struct FlatObject {
    text: String,
    ranges: Vec<Range<usize>>,
    /// Where each began in memory, which tells its place in the line.
    addresses: Vec<usize>,
}

impl Record for FlatObject {
    fn cell(&self, column: ColumnId) -> Cell<'_> {
        Cell::Text(value::trim(&self.text[self.ranges[column.0].clone()]).into())
    }
}

impl FlatObject {
    /// Adds the values of `object`, and of the objects in it, and puts their names into `keys`.
    fn flatten<'a>(
        &mut self,
        object: &'a str,
        prefix: &str,
        depth: usize,
        keys: &mut Vec<Cow<'a, str>>,
    ) -> serde_json::Result<()> {
        for (Text(key), value) in serde_json::from_str::<Entries>(object)?.0 {
            let key = if prefix.is_empty() { key } else { format!("{prefix}.{key}").into() };
            // Numbers stay text, so that a time never passes through a float.
            let value = value.get();
            if value.starts_with('{') && depth > 0 {
                self.flatten(value, &key, depth - 1, keys)?;
            }
            self.addresses.push(value.as_ptr().addr());
            let value =
                if value.starts_with('"') { serde_json::from_str::<Text>(value)?.0 } else { value.into() };
            self.ranges.push(self.text.len()..self.text.len() + value.len());
            self.text.push_str(&value);
            keys.push(key);
        }
        Ok(())
    }
}

/// Where each value of a line of JSON is that is neither an object nor an array, without its quotes.
fn scalars(line: &[u8]) -> Vec<(Range<usize>, Syntax)> {
    let (mut found, mut place) = (Vec::new(), 0);
    let is_punctuation = |byte: u8| byte.is_ascii_whitespace() || b"{}[],:".contains(&byte);
    while let Some(&first) = line.get(place) {
        let start = place;
        place += 1;
        if first == b'"' {
            while let Some(&byte) = line.get(place).filter(|&&byte| byte != b'"') {
                place += 1 + usize::from(byte == b'\\');
            }
            found.push((start + 1..place.min(line.len()), Syntax::JsonString));
            place += 1;
        } else if first == b':' {
            // That was a key.
            found.pop();
        } else if !is_punctuation(first) {
            place += line[place..].iter().take_while(|&&byte| !is_punctuation(byte)).count();
            found.push((start..place, Syntax::JsonBare));
        }
    }
    found
}

fn not_an_object(error: &serde_json::Error) -> Error {
    let cause = error.to_string().replace("line 1 column", "column");
    Error::new(ErrorKind::Malformed, format!("the line is not a JSON object: {cause}"))
        .with_help(ONE_OBJECT_A_LINE)
}

/// In Shift-JIS, GBK and Big5, the second byte of a letter can be that of a backslash.
fn not_utf_8() -> Error {
    Error::new(
        ErrorKind::UnsupportedFormat,
        "the line is not JSON as it stands, and its encoding is not UTF-8",
    )
    .with_help("convert the file from the encoding that it has, as in `iconv -f SHIFT_JIS -t UTF-8`")
}

/// The way out for JSON that is not JSON Lines.
const ONE_OBJECT_A_LINE: &str =
    "write one object a line; `jq -c '.[]'` does that for an array, and from jq 1.7 on keeps every digit";

/// Puts in quotes the bare `NaN` and `Infinity` that Python writes, which are not JSON.
pub(super) fn quote_non_finite(line: &str) -> Cow<'_, str> {
    if !line.contains("NaN") && !line.contains("Infinity") {
        return line.into();
    }
    let (mut quoted, mut rest, mut in_string) = (String::new(), line, false);
    while let Some(letter) = rest.chars().next() {
        let bare =
            ["NaN", "Infinity", "-Infinity"].into_iter().find(|word| !in_string && rest.starts_with(word));
        let escape = ["\\\\", "\\\""].into_iter().find(|escape| rest.starts_with(escape));
        let (piece, after) = rest.split_at(bare.or(escape).map_or(letter.len_utf8(), str::len));
        quoted.extend(if bare.is_some() { ["\"", piece, "\""] } else { ["", piece, ""] });
        in_string ^= letter == '"';
        rest = after;
    }
    quoted.into()
}

/// A string that is borrowed unless it has escapes. Half of a surrogate pair, as is left where a
/// message was cut to length, becomes replacement characters.
struct Text<'a>(Cow<'a, str>);

impl<'a> Deserialize<'a> for Text<'a> {
    fn deserialize<D: serde::Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_bytes(Self("".into()))
    }
}

impl<'a> Visitor<'a> for Text<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_borrowed_bytes<E>(self, bytes: &'a [u8]) -> Result<Self, E> {
        Ok(Self(String::from_utf8_lossy(bytes)))
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Self, E> {
        Ok(Self(String::from_utf8_lossy(bytes).into_owned().into()))
    }
}

/// An object's entries in order, repeated keys included.
struct Entries<'a>(Vec<(Text<'a>, &'a RawValue)>);

impl<'a> Deserialize<'a> for Entries<'a> {
    fn deserialize<D: serde::Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Entries<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(mut self, mut map: M) -> Result<Self, M::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}
