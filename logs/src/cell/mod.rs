//! The meaning of one cell's text: a number, a Boolean, a time, or nothing.

pub mod axis;
pub mod calendar;
pub mod decimal;
pub mod hhmmss;
pub mod kind;
pub mod numeral;
pub mod sampling;
pub mod time;
pub mod unit;
pub mod value;
pub mod variants;
pub mod zone;
