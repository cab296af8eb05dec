//! The formats of logs. Each makes records of its source, and leaves their meaning to `rows`.
//!
//! A format describes its columns with a `Layout`: one for a table, or one for each header, list of
//! keys or topic. It gives each `Record` to [`RowReader::read`], and the row that comes back to
//! [`Tables::add`]. `batch::source` chooses the format of a source.

pub mod json_lines;
pub mod memory;
pub mod table;
pub mod text;

use crate::message::Error;
use crate::rows::reader::RowReader;
use crate::rows::tables::Tables;

/// An open source in some format. Its errors have a position, and the caller adds the file.
pub trait Format {
    /// Reads all records into `tables`, up to the first fault.
    fn read(&mut self, rows: &mut RowReader, tables: &mut Tables) -> Result<(), Error>;

    /// Shows all records to `rows`, faulty or not, so that a later cell can settle an ambiguous one.
    ///
    /// It says whether it did, after which [`Self::read`] starts from the beginning. A source that
    /// can be read only once, or that has no numbers or dates as text, does not.
    fn survey(&mut self, _rows: &mut RowReader) -> Result<bool, Error> {
        Ok(false)
    }
}
