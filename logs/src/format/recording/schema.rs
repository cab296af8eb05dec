//! The types of binary messages, which ROS 1, ROS 2 and ULog describe in much the same way.

use std::collections::HashMap;

use crate::format::binary::DEEPEST;
use crate::format::description::{ColumnDescription, ColumnKind};
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind};

/// How many fields are looked at to list those of one topic. Any other is found if it is named in full.
pub const MOST_LISTED: usize = 2000;
/// The length up to which all elements of an array are listed.
pub const LONGEST_LISTED: usize = 8;

/// A number or a Boolean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Bool,
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Primitive {
    const NAMES: [(&str, Self); 11] = [
        ("bool", Self::Bool),
        ("int8", Self::I8),
        ("uint8", Self::U8),
        ("int16", Self::I16),
        ("uint16", Self::U16),
        ("int32", Self::I32),
        ("uint32", Self::U32),
        ("int64", Self::I64),
        ("uint64", Self::U64),
        ("float32", Self::F32),
        ("float64", Self::F64),
    ];

    /// The one that ROS calls `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(known, _)| *known == name).map(|&(_, primitive)| primitive)
    }

    /// Its size in bytes.
    pub fn size(self) -> usize {
        match self {
            Self::Bool | Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }
}

/// The type of a field, or of each element of an array. `M` refers to a message type.
#[derive(Clone, Debug)]
pub enum Element<M> {
    Primitive(Primitive),
    /// Text after its length.
    String,
    /// Text that is padded with zeros to this length.
    Chars(u32),
    Message(M),
}

/// How many elements a field has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Single,
    Array(u32),
    /// Each message says how many.
    Sequence,
}

/// A field of a message type. One with an empty name is padding.
#[derive(Clone, Debug)]
pub struct Field<M> {
    pub name: String,
    pub element: Element<M>,
    pub shape: Shape,
}

/// The fields of message types by their names, as a file gives them.
pub type Definitions = HashMap<String, Vec<Field<String>>>;

/// The place of a message type in its [`Schema`].
#[derive(Clone, Copy, Debug)]
pub struct TypeId(pub usize);

/// How values are laid out in a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wire {
    /// End to end and little-endian, with up to this many bytes of padding at the end.
    Packed { padding: usize },
    /// Each at a multiple of its size, after four bytes that give the byte order.
    Cdr,
}

/// The type of a topic's messages.
#[derive(Debug)]
pub struct Schema {
    pub wire: Wire,
    /// The fields of each type. A type comes after those that it contains, so the topic's own is last.
    pub types: Vec<Vec<Field<TypeId>>>,
}

impl Schema {
    /// The type with these `fields`, and all that it contains.
    pub fn new(wire: Wire, fields: &[Field<String>], definitions: &Definitions) -> Result<Self, Error> {
        let mut resolver = Resolver { definitions, resolved: HashMap::new(), types: Vec::new() };
        resolver.add(fields, 1)?;
        Ok(Self { wire, types: resolver.types })
    }

    /// The topic's own type.
    pub fn root(&self) -> TypeId {
        TypeId(self.types.len() - 1)
    }

    /// The values in a message. Of a sequence or a long array, only the first `shown` elements are listed.
    pub fn leaves(&self, shown: usize) -> Vec<ColumnDescription> {
        let mut listing = Listing { schema: self, shown, budget: MOST_LISTED, leaves: Vec::new() };
        listing.add(self.root(), "");
        listing.leaves
    }
}

/// The values of a schema while they are being listed.
struct Listing<'a> {
    schema: &'a Schema,
    shown: usize,
    /// How many more fields may be looked at. A few types can nest to billions of them.
    budget: usize,
    leaves: Vec<ColumnDescription>,
}

impl Listing<'_> {
    fn add(&mut self, id: TypeId, prefix: &str) {
        for Field { name, element, shape } in
            self.schema.types[id.0].iter().filter(|field| !field.name.is_empty())
        {
            let count = match *shape {
                Shape::Single => 1,
                Shape::Array(length) if length as usize <= LONGEST_LISTED => length as usize,
                _ => self.shown,
            };
            for index in 0..count {
                let Some(budget) = self.budget.checked_sub(1) else { return };
                self.budget = budget;
                let name = if *shape == Shape::Single {
                    format!("{prefix}{name}")
                } else {
                    format!("{prefix}{name}[{index}]")
                };
                let kind = match *element {
                    Element::Message(inner) => {
                        self.add(inner, &(name + "."));
                        continue;
                    }
                    Element::Primitive(Primitive::Bool) => ColumnKind::Bool,
                    Element::Primitive(Primitive::F32 | Primitive::F64) => ColumnKind::Real,
                    Element::Primitive(_) => ColumnKind::Integer,
                    Element::String | Element::Chars(_) => ColumnKind::Text,
                };
                self.leaves.push(ColumnDescription { name, kind });
            }
        }
    }
}

/// Replaces the names of types with their places.
struct Resolver<'a> {
    definitions: &'a Definitions,
    /// The types so far, each with the number of levels in it.
    resolved: HashMap<&'a str, (TypeId, usize)>,
    types: Vec<Vec<Field<TypeId>>>,
}

impl<'a> Resolver<'a> {
    /// Adds a type that occurs at `depth`, and gives its place and the number of levels in it.
    fn add(&mut self, fields: &'a [Field<String>], depth: usize) -> Result<(TypeId, usize), Error> {
        let (mut resolved, mut levels) = (Vec::new(), 1);
        for Field { name, element, shape } in fields {
            let element = match *element {
                Element::Primitive(primitive) => Element::Primitive(primitive),
                Element::String => Element::String,
                Element::Chars(length) => Element::Chars(length),
                Element::Message(ref name) => {
                    let (id, inner_levels) = self.named(name, depth + 1)?;
                    levels = levels.max(inner_levels + 1);
                    Element::Message(id)
                }
            };
            resolved.push(Field { name: name.clone(), element, shape: *shape });
        }
        self.types.push(resolved);
        Ok((TypeId(self.types.len() - 1), levels))
    }

    fn named(&mut self, name: &'a str, depth: usize) -> Result<(TypeId, usize), Error> {
        let known = self.resolved.get(name).copied();
        if depth + known.map_or(0, |(_, levels)| levels - 1) > DEEPEST {
            let cause = format!("its types are nested more than {DEEPEST} deep, at {}", quote(name));
            return Err(Error::new(ErrorKind::Limit, cause));
        }
        if let Some(known) = known {
            return Ok(known);
        }
        let fields = self.definitions.get(name).ok_or_else(|| {
            Error::new(ErrorKind::Malformed, format!("the file does not define its type {}", quote(name)))
        })?;
        let added = self.add(fields, depth)?;
        self.resolved.insert(name, added);
        Ok(added)
    }
}
