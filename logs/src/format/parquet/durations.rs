//! Finds the columns of durations. Parquet stores them as plain numbers, and only Arrow's schema has their unit.
//!
//! pandas and Polars put that schema into the footer, as a FlatBuffers message in Base64.

use std::collections::HashMap;

use crate::format::binary::bytes::Bytes;
use crate::notation::TimeUnit;

/// The key under which the footer has the schema.
pub const KEY: &str = "ARROW:schema";

/// The unit of each column of durations, by its place among the top-level columns.
pub fn units(encoded: &[u8]) -> Option<HashMap<usize, TimeUnit>> {
    const UNITS: [TimeUnit; 4] =
        [TimeUnit::Seconds, TimeUnit::Milliseconds, TimeUnit::Microseconds, TimeUnit::Nanoseconds];
    const DURATION: u8 = 18;
    let message = from_base64(encoded)?;
    // A marker, which early versions lack, and the length come first.
    let message = message.strip_prefix(&[0xFF; 4]).unwrap_or(&message).get(4..)?;
    let fields = Place { message, offset: 0 }.follow()?.field(2)?.follow()?.field(1)?.follow()?;
    let mut durations = HashMap::new();
    for column in 0..fields.bytes()?.u32()? as usize {
        let field = fields.plus(4 + 4 * column)?.follow()?;
        if field.field(2)?.bytes()?.u8()? == DURATION {
            // Milliseconds are the default, and go unwritten.
            let unit = field.field(3)?.follow()?.field(0).map_or(Some(1), |unit| unit.bytes()?.u16())?;
            durations.insert(column, *UNITS.get(usize::from(unit))?);
        }
    }
    Some(durations)
}

/// A place in a FlatBuffers message.
#[derive(Clone, Copy)]
struct Place<'a> {
    message: &'a [u8],
    offset: usize,
}

impl<'a> Place<'a> {
    fn bytes(self) -> Option<Bytes<'a>> {
        self.message.get(self.offset..).map(Bytes)
    }

    fn plus(self, distance: usize) -> Option<Self> {
        Some(Self { offset: self.offset.checked_add(distance)?, ..self })
    }

    /// The table or the vector that is referred to here.
    fn follow(self) -> Option<Self> {
        self.plus(self.bytes()?.u32()? as usize)
    }

    /// A field of the table that begins here, unless it has its default value.
    fn field(self, index: usize) -> Option<Self> {
        let back = self.bytes()?.u32()? as i32;
        let offsets = Self { offset: self.offset.checked_sub_signed(back as isize)?, ..self }.bytes()?;
        let offsets = offsets.0.get(..{ offsets }.u16()?.into())?;
        self.plus(Bytes(offsets.get(4 + 2 * index..)?).u16().filter(|&distance| distance != 0)?.into())
    }
}

fn from_base64(text: &[u8]) -> Option<Vec<u8>> {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let (mut bytes, mut pending, mut count) = (Vec::new(), 0, 0);
    for &letter in text.iter().take_while(|&&letter| letter != b'=') {
        (pending, count) = (pending << 6 | memchr::memchr(letter, DIGITS)?, count + 6);
        if count >= 8 {
            count -= 8;
            bytes.push((pending >> count) as u8);
        }
    }
    Some(bytes)
}
