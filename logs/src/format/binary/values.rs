//! The fields that were read from one message.

use std::ops::Range;

use crate::cell::axis::Axis;
use crate::cell::value;
use crate::layout::ColumnId;
use crate::rows::record::{Cell, Record};

/// One field's value.
#[derive(Clone, Debug, Default)]
pub enum Value {
    /// The message does not have the field, as when a sequence is too short for an index.
    #[default]
    Absent,
    Integer(i64),
    Real(f64),
    Bool(bool),
    /// Where its bytes are among those of all texts.
    Text(Range<usize>),
    /// Nanoseconds on an axis.
    Time(i64, Axis),
}

impl Value {
    /// A whole number that may be too large to stay one.
    #[inline]
    pub fn unsigned(number: u64) -> Self {
        number.try_into().map_or(Self::Real(number as f64), Self::Integer)
    }
}

/// A value for each slot. They are reused from message to message.
#[derive(Clone, Debug, Default)]
pub struct Values {
    slots: Vec<Value>,
    texts: Vec<u8>,
}

impl Values {
    /// Makes `count` slots with no value.
    #[inline]
    pub fn reset(&mut self, count: usize) {
        self.slots.clear();
        self.slots.resize(count, Value::Absent);
        self.texts.clear();
    }

    /// Frees the room of the texts, before all slots that have one are filled anew.
    #[inline]
    pub fn forget_texts(&mut self) {
        self.texts.clear();
    }

    /// The whole number in a slot, if that is what it has.
    #[inline]
    pub fn integer(&self, slot: usize) -> Option<i64> {
        if let Value::Integer(number) = self.slots[slot] { Some(number) } else { None }
    }

    /// Whether a slot has a value.
    #[inline]
    pub fn has(&self, slot: usize) -> bool {
        !matches!(self.slots.get(slot), None | Some(Value::Absent))
    }

    /// Fills a slot.
    #[inline]
    pub fn set(&mut self, slot: usize, value: Value) {
        self.slots[slot] = value;
    }

    /// Keeps some text, and gives the value that stands for it.
    pub fn text(&mut self, text: &[u8]) -> Value {
        self.texts.extend_from_slice(text);
        Value::Text(self.texts.len() - text.len()..self.texts.len())
    }
}

impl Record for Values {
    #[inline]
    fn cell(&self, column: ColumnId) -> Cell<'_> {
        match *self.slots.get(column.0).unwrap_or(&Value::Absent) {
            Value::Absent => Cell::EMPTY,
            Value::Integer(number) => Cell::Integer(number),
            Value::Real(number) => Cell::Real(number),
            Value::Bool(value) => Cell::Bool(value),
            Value::Time(nanos, axis) => Cell::Time(nanos, axis),
            Value::Text(ref range) => Cell::Text(value::text(&self.texts[range.clone()])),
        }
    }
}
