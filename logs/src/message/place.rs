//! Where an error or a warning arose.

use super::phrases::quote;
use super::setting::Setting;
use super::text::{Text, text};

/// Where in a source something is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Position {
    /// A line of text, from 1.
    Line(u64),
    /// A row of a table that has no lines, from 1.
    Row(u64),
    /// An offset in a binary file, from 0.
    Byte(u64),
}

/// As much as is known of where a message arose. One about all the logs together has no place.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub(super) file: Option<String>,
    pub(super) position: Option<Position>,
    pub(super) column: Option<String>,
    pub(super) setting: Option<Setting>,
}

impl Place {
    /// The path of the file or the folder, `<stdin>`, or the name of columns in memory.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The position in that file.
    pub fn position(&self) -> Option<Position> {
        self.position
    }

    /// The name of the column.
    pub fn column(&self) -> Option<&str> {
        self.column.as_deref()
    }

    /// The setting whose value is at fault.
    pub fn setting(&self) -> Option<Setting> {
        self.setting
    }

    /// What a message begins with, as in `tank1.csv:212: `.
    pub(super) fn prefix(&self) -> Text {
        let file = self.file.as_ref().map(|file| match self.position {
            None => format!("{file}: "),
            Some(Position::Line(line)) => format!("{file}:{line}: "),
            Some(Position::Row(row)) => format!("{file}, row {row}: "),
            Some(Position::Byte(byte)) => format!("{file}, byte {byte}: "),
        });
        let column = self.column.as_ref().map(|name| format!("in column {}: ", quote(name)));
        let setting = self.setting.map(|setting| text![setting, ": "]);
        text![setting.unwrap_or_default(), file.unwrap_or_default(), column.unwrap_or_default()]
    }
}
