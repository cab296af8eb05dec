//! Words with mentions of settings among them.

use std::fmt;

use super::setting::{Setting, SettingRef};

/// Joins strings, settings and other texts into a [`Text`].
macro_rules! text {
    ($($part:expr),+ $(,)?) => {
        $crate::message::Text::default()$(.then($part))+
    };
}
pub(crate) use text;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Words(String),
    Setting(SettingRef),
}

/// A cause or a way out. It is displayed with its settings as Rust would set them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text(Vec<Part>);

impl Text {
    /// The text, with each setting as `wording` puts it.
    pub fn worded(&self, wording: impl Fn(&SettingRef) -> String) -> String {
        let word = |part: &Part| match part {
            Part::Words(words) => words.clone(),
            Part::Setting(setting) => wording(setting),
        };
        self.0.iter().map(word).collect()
    }

    pub(crate) fn then(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(SettingRef::to_string))
    }
}

impl From<String> for Text {
    fn from(words: String) -> Self {
        Self(vec![Part::Words(words)])
    }
}

impl From<&str> for Text {
    fn from(words: &str) -> Self {
        words.to_owned().into()
    }
}

impl From<SettingRef> for Text {
    fn from(setting: SettingRef) -> Self {
        Self(vec![Part::Setting(setting)])
    }
}

impl From<Setting> for Text {
    fn from(setting: Setting) -> Self {
        SettingRef::from(setting).into()
    }
}
