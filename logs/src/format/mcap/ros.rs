//! The text that defines a ROS message, with the definitions of the messages in it appended.

use crate::format::recording::schema::{Definitions, Element, Field, Primitive, Schema, Shape, Wire};
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind};

/// The two dialects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ros {
    One,
    Two,
}

impl Ros {
    /// The types that a definition may use without defining them.
    fn built_in(self) -> &'static str {
        match self {
            Self::One => "MSG: time\nuint32 secs\nuint32 nsecs\nMSG: duration\nint32 secs\nint32 nsecs",
            Self::Two => {
                "MSG: builtin_interfaces/Time\nint32 sec\nuint32 nanosec\n\
                 MSG: builtin_interfaces/Duration\nint32 sec\nuint32 nanosec"
            }
        }
    }
}

/// The schema of the type `name`, which `text` defines.
pub fn schema(ros: Ros, name: &str, text: &str) -> Result<Schema, Error> {
    if text.is_empty() && !name.ends_with("/Empty") {
        let cause = format!("the file does not define its type {}", quote(name));
        return Err(Error::new(ErrorKind::Malformed, cause));
    }
    let (root, mut definitions) = (without_kind(name), Definitions::new());
    define(ros, "", ros.built_in(), &mut definitions)?;
    define(ros, &root, text, &mut definitions)?;
    if ros == Ros::Two {
        // CDR has no empty structures, so ROS 2 puts a byte into each.
        let filler =
            Field { name: String::new(), element: Element::Primitive(Primitive::U8), shape: Shape::Single };
        definitions
            .values_mut()
            .filter(|fields| fields.is_empty())
            .for_each(|fields| fields.push(filler.clone()));
    }
    let wire = if ros == Ros::Two { Wire::Cdr } else { Wire::Packed { padding: 0 } };
    Schema::new(wire, &definitions[&root], &definitions)
}

/// Adds the types in `text`, of which the first is called `name`.
fn define(ros: Ros, name: &str, text: &str, definitions: &mut Definitions) -> Result<(), Error> {
    let (mut name, mut fields) = (name.to_owned(), Vec::new());
    for line in text.lines().map(|line| line.split('#').next().unwrap_or_default().trim()) {
        if let Some(next) = line.strip_prefix("MSG:") {
            let next = without_kind(next.trim());
            definitions.insert(std::mem::replace(&mut name, next), std::mem::take(&mut fields));
        } else if !line.bytes().all(|byte| byte == b'=') {
            fields.extend(field(ros, name.split('/').next().unwrap_or_default(), line)?);
        }
    }
    definitions.insert(name, fields);
    Ok(())
}

/// The field on a line of a type in `package`, unless the line defines a constant.
fn field(ros: Ros, package: &str, line: &str) -> Result<Option<Field<String>>, Error> {
    let malformed =
        || Error::new(ErrorKind::Malformed, format!("{} in its type is not a field", quote(line)));
    let (kind, rest) = line.split_once(char::is_whitespace).ok_or_else(malformed)?;
    let rest = rest.trim_start();
    // A default value may follow the name.
    let (name, rest) = rest
        .split_at(rest.find(|letter: char| letter.is_whitespace() || letter == '=').unwrap_or(rest.len()));
    if rest.trim_start().starts_with('=') {
        return Ok(None);
    }
    let (kind, shape) = match kind.strip_suffix(']').and_then(|kind| kind.split_once('[')) {
        None => (kind, Shape::Single),
        Some((kind, bound)) if bound.is_empty() || bound.starts_with("<=") => (kind, Shape::Sequence),
        Some((kind, length)) => (kind, Shape::Array(length.parse().map_err(|_| malformed())?)),
    };
    let element = match (ros, kind.split("<=").next().unwrap_or_default()) {
        (_, "string") => Element::String,
        (_, "wstring") => {
            let cause = "its type has a `wstring`, whose size depends on the middleware that sent it";
            return Err(Error::new(ErrorKind::UnsupportedFormat, cause));
        }
        (Ros::One, "byte") => Element::Primitive(Primitive::I8),
        (_, "byte" | "char") => Element::Primitive(Primitive::U8),
        (Ros::One, "time" | "duration") => Element::Message(kind.into()),
        (Ros::One, "Header") => Element::Message("std_msgs/Header".into()),
        _ if kind.contains('/') => Element::Message(without_kind(kind)),
        _ => Primitive::named(kind)
            .map_or_else(|| Element::Message(format!("{package}/{kind}")), Element::Primitive),
    };
    Ok(Some(Field { name: name.into(), element, shape }))
}

/// `std_msgs/msg/Header` as `std_msgs/Header`, since files have both spellings.
fn without_kind(name: &str) -> String {
    match (name.split_once('/'), name.rsplit_once('/')) {
        (Some((package, _)), Some((_, name))) => format!("{package}/{name}"),
        _ => name.into(),
    }
}
