//! What MCAP and ULog share: from the messages of channels to rows.
//!
//! A format is a [`Container`], which finds the messages and says how they are encoded. For a binary
//! encoding, the fields in use of a [`schema`] are compiled to a `program`, which `walk` runs on each message.

pub mod channel;
mod decoder;
mod describe;
mod json;
mod program;
mod read;
pub mod schema;
mod topic;
mod walk;

use super::Format;
use super::description::TopicDescription;
use crate::message::Error;
use crate::rows::reader::RowReader;
use crate::rows::recording::Recording;
use crate::rows::tables::Tables;
use channel::Container;
use describe::Describer;

impl<C: Container> Format for C {
    fn read(&mut self, rows: &mut RowReader, tables: &mut Tables) -> Result<(), Error> {
        read::read(self, Recording::new(rows, tables))
    }

    fn name(&self) -> &'static str {
        C::NAME
    }

    fn has_topics(&self) -> bool {
        true
    }

    fn describe(&mut self, rows: &mut RowReader) -> Result<Vec<TopicDescription>, Error> {
        let mut describer = Describer::new(C::HAS_ENVELOPES, rows.context.options.stamp);
        self.play(&mut describer)?.into_iter().for_each(|warning| rows.warnings.warn(warning));
        Ok(describer.finish())
    }
}
