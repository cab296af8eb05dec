//! The types of ULog's messages, which a file defines as in `name:uint64_t timestamp;float[4] q;`.

use std::collections::HashMap;

use px4_ulog::stream_parser::model::{FlattenedField, FlattenedFieldType, FlattenedFormat};

use crate::format::binary::DEEPEST;
use crate::format::recording::schema::{Element, Field, Primitive, Schema, Shape, Wire};
use crate::message::{Error, ErrorKind};

/// The id that a message begins with, and that the crate's offsets count.
const ID_SIZE: usize = 2;
/// How many fields all types together may have, with each element of an array as one. PX4's have some thousands.
const MOST_FIELDS: usize = 250_000;
/// A name counts as one more field for each time that it has this many bytes.
const LONG_NAME: usize = 100;

/// The text of each type's fields, for what has to be known before the crate has laid them out.
#[derive(Default)]
pub struct Definitions(HashMap<String, String>);

impl Definitions {
    pub fn add(&mut self, text: &[u8]) {
        self.0.extend(
            String::from_utf8_lossy(text).split_once(':').map(|(name, rest)| (name.into(), rest.into())),
        );
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// The size of the padding that a type ends with, which may be logged or not.
    pub fn end_padding(&self, name: &str) -> usize {
        self.fields(name)
            .last()
            .filter(|(.., name)| name.starts_with("_padding"))
            .map_or(0, |(_, count, _)| count)
    }

    /// Holds the types to the limits. The crate names every element of each, however many and deep they are.
    pub fn check_limits(&self) -> Result<(), Error> {
        let mut budget = MOST_FIELDS;
        self.0.keys().try_for_each(|name| self.spend(name, 0, 1, &mut budget)).ok_or_else(|| {
            let cause =
                format!("the types have over {MOST_FIELDS} fields, or are nested more than {DEEPEST} deep");
            Error::new(ErrorKind::Limit, cause)
        })
    }

    fn spend(&self, name: &str, prefix: usize, depth: usize, budget: &mut usize) -> Option<()> {
        (depth <= DEEPEST).then_some(())?;
        for (kind, count, name) in self.fields(name) {
            let (length, count) = (prefix + name.len(), count.max(1));
            *budget = budget.checked_sub(count.checked_mul(1 + length / LONG_NAME)?)?;
            if self.has(kind) {
                (0..count).try_for_each(|_| self.spend(kind, length, depth + 1, budget))?;
            }
        }
        Some(())
    }

    /// The type, the number of elements and the name of each field.
    fn fields(&self, name: &str) -> impl Iterator<Item = (&str, usize, &str)> {
        let fields = self.0.get(name).into_iter().flat_map(|text| text.split(';'));
        fields.filter_map(|field| field.split_once(' ')).map(|(kind, name)| match kind.split_once('[') {
            Some((kind, count)) => (kind, count.trim_end_matches(']').parse().unwrap_or(0), name),
            None => (kind, 1, name),
        })
    }
}

/// The schema of a type that the crate has laid out. The elements of an array become one field again.
pub fn schema(format: &FlattenedFormat) -> Schema {
    let (mut fields, mut end) = (Vec::new(), ID_SIZE);
    for run in
        format.fields.chunk_by(|one, next| array_name(one).is_some_and(|name| array_name(next) == Some(name)))
    {
        let (first, count) = (&run[0], run.len() as u32);
        let offset = usize::from(first.offset);
        if offset > end {
            fields.push(Field {
                name: String::new(),
                element: Element::Chars((offset - end) as u32),
                shape: Shape::Single,
            });
        }
        let primitive = primitive(&first.field_type);
        let (element, shape) = match (primitive, array_name(first)) {
            (None, _) => (Element::Chars(count), Shape::Single),
            (Some(primitive), None) => (Element::Primitive(primitive), Shape::Single),
            (Some(primitive), Some(_)) => (Element::Primitive(primitive), Shape::Array(count)),
        };
        fields.push(Field {
            name: array_name(first).unwrap_or(&first.flattened_field_name).into(),
            element,
            shape,
        });
        end = offset + run.len() * primitive.map_or(1, Primitive::size);
    }
    Schema {
        wire: Wire::Packed { padding: usize::from(format.size()).saturating_sub(end) },
        types: vec![fields],
    }
}

/// The name of the array that `field` is an element of.
fn array_name(field: &FlattenedField) -> Option<&str> {
    Some(field.flattened_field_name.strip_suffix(']')?.rsplit_once('[')?.0)
}

/// What a field holds, unless that is a letter.
fn primitive(kind: &FlattenedFieldType) -> Option<Primitive> {
    Some(match kind {
        FlattenedFieldType::Bool => Primitive::Bool,
        FlattenedFieldType::Int8 => Primitive::I8,
        FlattenedFieldType::UInt8 => Primitive::U8,
        FlattenedFieldType::Int16 => Primitive::I16,
        FlattenedFieldType::UInt16 => Primitive::U16,
        FlattenedFieldType::Int32 => Primitive::I32,
        FlattenedFieldType::UInt32 => Primitive::U32,
        FlattenedFieldType::Int64 => Primitive::I64,
        FlattenedFieldType::UInt64 => Primitive::U64,
        FlattenedFieldType::Float => Primitive::F32,
        FlattenedFieldType::Double => Primitive::F64,
        FlattenedFieldType::Char => return None,
    })
}
