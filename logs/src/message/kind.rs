//! What errors and warnings are about, for a program to tell them apart.

/// Why logs could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, a folder or a pipe could not be read.
    Io,
    /// A setting or a source is not valid, or names something that the spec does not have.
    InvalidSetting,
    /// An agent in use has no log, or no rows with values.
    MissingLog,
    /// Two logs of one agent have the same signal at the same time.
    DuplicateLog,
    /// The input is in a format that is not read.
    UnsupportedFormat,
    /// A line or a row does not have the form that its format calls for.
    Malformed,
    /// A binary file fails a checksum, or contradicts itself.
    Damaged,
    /// A line, a size in a binary file, a stream's backlog or the trace is over its limit.
    Limit,
    /// The time or a signal in use has no column.
    MissingColumn,
    /// There is no `agent` column, and nothing else says whose the rows are.
    MissingAgentColumn,
    /// A column, a number or a time can be read in more than one way.
    Ambiguous,
    /// A cell is not a value of its signal's type.
    InvalidValue,
    /// A cell is not a time, or is out of range.
    InvalidTime,
    /// A row is older than the one before it.
    TimeGoesBack,
    /// Times do not count from the same moment.
    AxisMismatch,
    /// The logs do not make a trace from the start to the end.
    InvalidTrace,
}

/// What may have changed a verdict, although the logs were read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// Cells were empty or left out.
    EmptyCell,
    /// Cells held NaN.
    NotANumber,
    /// A whole number is too large for a real to hold, in a signal that is tested for equality.
    Rounded,
    /// No cell of a signal is one of the variants of its open enum.
    NoVariant,
    /// Rows came before each signal in use had a value.
    EarlyRow,
    /// Rows had the same time and different values.
    RepeatedTime,
    /// Rows named an agent that the spec does not have.
    UnknownAgent,
    /// Lines, columns or keys went unread.
    UnreadInput,
    /// The last line or the end of a recording is, or may be, incomplete.
    CutShort,
    /// Clock times were read as passing midnight.
    Midnight,
    /// The times may have another unit or form than the one they were read in.
    DoubtfulUnit,
    /// The times may be in another zone than the one they were read in.
    DoubtfulZone,
    /// A decimal point may separate thousands.
    DoubtfulDecimal,
    /// The logs share little or no time.
    SmallOverlap,
    /// Rows fell outside the trace.
    OutsideTrace,
    /// An agent has no rows for a long time, or a stream is waiting for its first.
    Silence,
    /// The recorder says that it lost data.
    Dropout,
    /// A damaged stretch of a recording went unread.
    Damaged,
    /// Messages have a stamp that was never set.
    DoubtfulStamp,
    /// The files or topics of one agent seem to count their times from different moments.
    MixedAxes,
    /// The rows of several agents or signals seem to have been read as those of one.
    DoubtfulLayout,
}
