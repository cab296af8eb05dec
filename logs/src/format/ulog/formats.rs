//! The text that defines a ULog message: `name:uint64_t timestamp;float[4] q;`.

use crate::format::recording::schema::{Definitions, Element, Field, Primitive, Schema, Shape, Wire};
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind};

/// The name and the fields of the type that `text` defines, if it is well formed.
pub fn definition(text: &str) -> Option<(String, Vec<Field<String>>)> {
    let (name, fields) = text.split_once(':')?;
    let fields = fields.split(';').filter(|field| !field.trim().is_empty()).map(field);
    Some((name.into(), fields.collect::<Option<_>>()?))
}

fn field(text: &str) -> Option<Field<String>> {
    let (kind, name) = text.trim().split_once(' ')?;
    let (kind, length) = match kind.strip_suffix(']').and_then(|kind| kind.split_once('[')) {
        Some((kind, length)) => (kind, Some(length.parse().ok()?)),
        None => (kind, None),
    };
    let name = if name.starts_with("_padding") { String::new() } else { name.into() };
    let primitive = match kind {
        "char" => {
            return Some(Field { name, element: Element::Chars(length.unwrap_or(1)), shape: Shape::Single });
        }
        "bool" => Some(Primitive::Bool),
        "float" => Some(Primitive::F32),
        "double" => Some(Primitive::F64),
        _ => kind.strip_suffix("_t").and_then(Primitive::named),
    };
    let element = primitive.map_or_else(|| Element::Message(kind.into()), Element::Primitive);
    Some(Field { name, element, shape: length.map_or(Shape::Single, Shape::Array) })
}

/// The schema of the topic `name`.
pub fn schema(name: &str, definitions: &Definitions) -> Result<Schema, Error> {
    let mut fields = &definitions.get(name).ok_or_else(|| {
        Error::new(ErrorKind::Malformed, format!("the file does not define its type {}", quote(name)))
    })?[..];
    // The padding at the end of a message need not be logged.
    let mut padding: usize = 0;
    while let [others @ .., Field { name, element: Element::Primitive(Primitive::U8), shape }] = fields
        && name.is_empty()
    {
        padding = padding.saturating_add(if let Shape::Array(length) = *shape { length as usize } else { 1 });
        fields = others;
    }
    Schema::new(Wire::Packed { padding }, fields, definitions)
}
