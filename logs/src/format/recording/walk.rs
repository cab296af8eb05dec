//! Runs a [`Program`] over the bytes of a message.

use super::program::{Program, Step};
use super::schema::{Primitive, Shape, Wire};

use crate::format::binary::float32::widened;
use crate::format::binary::values::{Value, Values};
use crate::message::phrases::counted;
use crate::message::{Error, ErrorKind};

/// Puts the wanted fields of `message` into `values`, and says how many bytes its type does not account for.
///
/// It goes on to the end of the message, since a size that does not fit is the only sign of a wrong schema.
pub fn decode(program: &Program, message: &[u8], values: &mut Values) -> Result<usize, Error> {
    let (mut walk, padding) = match program.wire {
        Wire::Packed { padding } => (Walk::packed(message, values), padding),
        Wire::Cdr => (Walk::cdr(message, values)?, 3),
    };
    walk.run(&program.steps).ok_or_else(|| {
        let cause = format!("a message of {} is too short for its type", counted(message.len(), "byte"));
        Error::new(ErrorKind::Damaged, cause)
    })?;
    let rest = walk.bytes.len() - walk.offset;
    Ok(if rest > padding { rest } else { 0 })
}

/// A place in a message. Its methods give `None` at the end of the message.
struct Walk<'a> {
    bytes: &'a [u8],
    offset: usize,
    is_big_endian: bool,
    /// What the offset of a length must be a multiple of.
    length_alignment: usize,
    values: &'a mut Values,
}

impl<'a> Walk<'a> {
    fn packed(bytes: &'a [u8], values: &'a mut Values) -> Self {
        Self { bytes, offset: 0, is_big_endian: false, length_alignment: 1, values }
    }

    fn cdr(message: &'a [u8], values: &'a mut Values) -> Result<Self, Error> {
        match message {
            [0, order @ (0 | 1), _, _, bytes @ ..] => {
                Ok(Self { is_big_endian: *order == 0, length_alignment: 4, ..Self::packed(bytes, values) })
            }
            [0, 2 | 3 | 6..=11 | 0x10..=0x15, ..] => {
                let cause = "a message is in extended CDR, which is not read";
                Err(Error::new(ErrorKind::UnsupportedFormat, cause))
            }
            [0x28, 0xB5, 0x2F, 0xFD, ..] => {
                let cause = "the messages are compressed one by one, which is not read";
                let help = "`ros2 bag convert` can write the bag without that compression";
                Err(Error::new(ErrorKind::UnsupportedFormat, cause).with_help(help))
            }
            _ => Err(Error::new(ErrorKind::Damaged, "a message does not begin as CDR does")),
        }
    }

    fn run(&mut self, steps: &[Step]) -> Option<()> {
        for step in steps {
            match *step {
                Step::Skip(ref span) => self.move_to(span.end(self.offset))?,
                Step::SkipMessage(ref steps) => self.run(steps)?,
                Step::Primitive { primitive, ref span, slot } => {
                    self.move_to(span.end(self.offset))?;
                    let value = self.primitive(primitive)?;
                    self.values.set(slot, value);
                }
                Step::String { slot } => {
                    let length = self.length()?;
                    let text = self.take(length)?;
                    if let Some(slot) = slot {
                        let value = self.values.text(text);
                        self.values.set(slot, value);
                    }
                }
                Step::Chars { length, slot } => {
                    let text = self.take(length)?.split(|&byte| byte == 0).next()?;
                    let value = self.values.text(text);
                    self.values.set(slot, value);
                }
                Step::Elements { shape, ref skip, ref picks } => self.elements(shape, skip, picks)?,
            }
        }
        Some(())
    }

    fn elements(&mut self, shape: Shape, skip: &Step, picks: &[(usize, Vec<Step>)]) -> Option<()> {
        let count = match shape {
            Shape::Single => 1,
            Shape::Array(length) => length as usize,
            Shape::Sequence => self.length()?,
        };
        let mut next = 0;
        for (index, steps) in picks.iter().take_while(|(index, _)| *index < count) {
            self.repeat(skip, index - next)?;
            self.run(steps)?;
            next = index + 1;
        }
        self.repeat(skip, count - next)
    }

    #[inline]
    fn repeat(&mut self, skip: &Step, count: usize) -> Option<()> {
        match skip {
            Step::Skip(span) => self.move_to(span.end_of(count, self.offset)),
            _ => (0..count).try_for_each(|_| self.run(std::slice::from_ref(skip))),
        }
    }

    #[inline]
    fn move_to(&mut self, offset: usize) -> Option<()> {
        (offset <= self.bytes.len()).then(|| self.offset = offset)
    }

    fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        let start = self.offset;
        self.move_to(start.checked_add(length)?)?;
        Some(&self.bytes[start..self.offset])
    }

    /// The length that a string or a sequence begins with.
    fn length(&mut self) -> Option<usize> {
        self.move_to(self.offset.next_multiple_of(self.length_alignment) + 4)?;
        Some(u32::from_le_bytes(self.last()?) as usize)
    }

    /// The bytes of the number that ends at the offset, in little-endian order.
    #[inline]
    fn last<const N: usize>(&self) -> Option<[u8; N]> {
        let mut bytes = *self.bytes[..self.offset].last_chunk()?;
        if self.is_big_endian {
            bytes.reverse();
        }
        Some(bytes)
    }

    /// The value that ends at the offset.
    #[inline]
    fn primitive(&self, primitive: Primitive) -> Option<Value> {
        Some(match primitive {
            Primitive::Bool => Value::Bool(self.last()? != [0]),
            Primitive::I8 => Value::Integer(i8::from_le_bytes(self.last()?).into()),
            Primitive::U8 => Value::Integer(u8::from_le_bytes(self.last()?).into()),
            Primitive::I16 => Value::Integer(i16::from_le_bytes(self.last()?).into()),
            Primitive::U16 => Value::Integer(u16::from_le_bytes(self.last()?).into()),
            Primitive::I32 => Value::Integer(i32::from_le_bytes(self.last()?).into()),
            Primitive::U32 => Value::Integer(u32::from_le_bytes(self.last()?).into()),
            Primitive::I64 => Value::Integer(i64::from_le_bytes(self.last()?)),
            Primitive::U64 => Value::unsigned(u64::from_le_bytes(self.last()?)),
            Primitive::F32 => Value::Real(widened(f32::from_le_bytes(self.last()?))),
            Primitive::F64 => Value::Real(f64::from_le_bytes(self.last()?)),
        })
    }
}
