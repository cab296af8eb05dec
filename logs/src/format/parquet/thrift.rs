//! Looks up sizes in the footer and in the header of a page, which are in Thrift's compact protocol.
//!
//! The crate `parquet` keeps them to itself, and allocates or recurses as far as they say.

use crate::format::binary::bytes::Bytes;

/// Parquet's own structures are nested less than half as deep.
const DEEPEST: usize = 16;

const TRUE: u8 = 1;
const FALSE: u8 = 2;
const BYTE: u8 = 3;
const I16: u8 = 4;
const I64: u8 = 6;
const DOUBLE: u8 = 7;
const BINARY: u8 = 8;
const LIST: u8 = 9;
const SET: u8 = 10;
const STRUCT: u8 = 12;

/// Takes a number of seven bits a byte.
#[inline]
pub fn varint(bytes: &mut Bytes) -> Option<u64> {
    let mut number = 0;
    for shift in (0..64).step_by(7) {
        let byte = bytes.u8()?;
        number |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}

/// Takes such a number whose lowest bit is its sign.
fn zigzag(bytes: &mut Bytes) -> Option<i64> {
    varint(bytes).map(|number| (number >> 1) as i64 ^ -((number & 1) as i64))
}

/// The bytes of a structure. A field that is absent or has another type gives `None`.
#[derive(Clone, Copy, Debug)]
pub struct Structure<'a>(&'a [u8]);

impl<'a> Structure<'a> {
    /// Takes a structure, if all of it is there.
    pub fn take(bytes: &mut Bytes<'a>) -> Option<Self> {
        let all = bytes.0;
        skip(bytes, STRUCT, DEEPEST)?;
        Some(Self(&all[..all.len() - bytes.0.len()]))
    }

    /// A whole number that is not negative.
    pub fn count(self, id: i64) -> Option<u64> {
        zigzag(&mut self.field(id).filter(|(kind, _)| (I16..=I64).contains(kind))?.1)?.try_into().ok()
    }

    /// The structures in a list.
    pub fn list(self, id: i64) -> Option<impl Iterator<Item = Self>> {
        let (_, mut bytes) = self.field(id).filter(|(kind, _)| *kind == LIST)?;
        let (_, count) = list_header(&mut bytes).filter(|&(kind, count)| kind == STRUCT || count == 0)?;
        Some((0..count).map_while(move |_| Self::take(&mut bytes)))
    }

    /// The type of a field, and the bytes from its value on.
    fn field(self, wanted: i64) -> Option<(u8, Bytes<'a>)> {
        let (mut bytes, mut id) = (Bytes(self.0), 0);
        loop {
            let kind;
            (id, kind) = field_header(&mut bytes, id)?;
            if id == wanted {
                return Some((kind, bytes));
            }
            skip(&mut bytes, kind, DEEPEST)?;
        }
    }
}

/// The id and the type of the next field, unless the structure ends.
fn field_header(bytes: &mut Bytes, previous: i64) -> Option<(i64, u8)> {
    let byte = bytes.u8().filter(|&byte| byte != 0)?;
    let id = if byte < 0x10 { zigzag(bytes)? } else { previous.checked_add((byte >> 4).into())? };
    Some((id, byte & 0x0F))
}

/// The type and the number of a list's elements.
fn list_header(bytes: &mut Bytes) -> Option<(u8, u64)> {
    let byte = bytes.u8()?;
    Some((byte & 0x0F, if byte >= 0xF0 { varint(bytes)? } else { (byte >> 4).into() }))
}

fn skip(bytes: &mut Bytes, kind: u8, depth: usize) -> Option<()> {
    match kind {
        TRUE | FALSE => {}
        BYTE => _ = bytes.u8()?,
        I16..=I64 => _ = varint(bytes)?,
        DOUBLE => _ = bytes.u64()?,
        BINARY => _ = varint(bytes).and_then(|length| bytes.take(length.try_into().ok()?))?,
        LIST | SET => {
            let (kind, count) = list_header(bytes)?;
            // A field's Boolean is in its header, but an element's takes a byte.
            let kind = if matches!(kind, TRUE | FALSE) { BYTE } else { kind };
            (0..count).try_for_each(|_| skip(bytes, kind, depth.checked_sub(1)?))?;
        }
        STRUCT => {
            while *bytes.0.first()? != 0 {
                let (_, kind) = field_header(bytes, 0)?;
                skip(bytes, kind, depth.checked_sub(1)?)?;
            }
            bytes.u8()?;
        }
        _ => return None,
    }
    Some(())
}
