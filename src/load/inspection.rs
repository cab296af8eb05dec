//! What is in logs for which there is no spec yet.

use std::fmt;

use skewmon_logs::{ReadOptions, SettingRef, Source, Warning};
use skewmon_report::{Wording, inspection};

use super::error::Error;

/// The columns, topics and ids of some logs, and a declaration that reads them. It is displayed as
/// the command line prints it.
#[derive(Clone, Debug)]
pub struct Inspection {
    found: skewmon_logs::inspect::Inspection,
    wording: Wording,
}

impl Inspection {
    /// Reads `sources` to their ends. Those of the `options` that name an agent are ignored.
    ///
    /// # Errors
    ///
    /// If an option is not valid, a path does not exist, or a folder has no log. What is wrong
    /// within a file is among [`Self::errors`].
    pub fn new(sources: &[Source], options: &ReadOptions) -> Result<Self, Error> {
        Self::of_topics(sources, options, [""; 0])
    }

    /// The same for some `topics` of recordings, whose fields are then all declared.
    ///
    /// # Errors
    ///
    /// Also if no recording has one of them.
    pub fn of_topics(
        sources: &[Source],
        options: &ReadOptions,
        topics: impl IntoIterator<Item: Into<String>>,
    ) -> Result<Self, Error> {
        let topics: Vec<_> = topics.into_iter().map(Into::into).collect();
        let found = skewmon_logs::inspect::Inspection::new(sources, options, &topics)?;
        Ok(Self { found, wording: |mention| mention.to_string() })
    }

    /// Gives the front end's own names for the settings that the outputs mention.
    pub fn set_wording(&mut self, wording: Wording) {
        self.wording = wording;
    }

    /// The `agent` items of a spec, unless nothing in the logs could be a signal.
    pub fn declaration(&self) -> Option<&str> {
        self.found.proposal.as_ref().map(|proposal| &*proposal.declaration)
    }

    /// The logs, each given to its agent of the declaration.
    pub fn sources(&self) -> &[Source] {
        self.found.proposal.as_ref().map_or(&[], |proposal| &proposal.sources)
    }

    /// The same as words for [`Source::from_word`].
    pub fn source_words(&self) -> &[String] {
        self.found.proposal.as_ref().map_or(&[], |proposal| &proposal.words)
    }

    /// The options that were given, with those that the layout and the ids need.
    pub fn read_options(&self) -> ReadOptions {
        self.found.proposal.as_ref().map(|proposal| proposal.options.clone()).unwrap_or_default()
    }

    /// The same, one by one.
    pub fn settings(&self) -> Vec<SettingRef> {
        self.found.settings()
    }

    /// What a check of all the declared signals would warn of.
    pub fn warnings(&self) -> &[Warning] {
        &self.found.warnings
    }

    /// Why files could not be read to their ends, or why such a check would be refused.
    pub fn errors(&self) -> &[skewmon_logs::Error] {
        &self.found.errors
    }

    /// One JSON object, on one line.
    pub fn to_json(&self) -> String {
        inspection::json(&self.found, self.wording)
    }
}

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        inspection::text(f, &self.found, self.wording)
    }
}
