//! The cells of one column in memory.

#[derive(Clone, Debug)]
pub enum Values {
    Nanoseconds(Vec<Option<i64>>),
    Seconds(Vec<Option<f64>>),
    Reals(Vec<Option<f64>>),
    Bools(Vec<Option<bool>>),
    Texts(Vec<Option<String>>),
}

impl Values {
    pub fn len(&self) -> usize {
        match self {
            Self::Nanoseconds(cells) => cells.len(),
            Self::Seconds(cells) | Self::Reals(cells) => cells.len(),
            Self::Bools(cells) => cells.len(),
            Self::Texts(cells) => cells.len(),
        }
    }
}
