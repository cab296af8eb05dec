//! Loads a spec file.

use std::path::Path;
use std::time::Duration;

use skewmon::load::Spec;

use crate::failure::{Failure, Message};
use crate::output;

/// The spec at `path`. Its warnings are printed: those that fit `skew`, if the command line gives one.
pub fn load(path: &Path, skew: Option<Duration>) -> Result<Spec, Failure> {
    if path.is_dir() {
        let message = Message::new("this is a folder, not a spec").at(path.display());
        return Err(message.help("the spec comes first").into());
    }
    let spec = Spec::from_file_at_skew(path, skew)?;
    output::remark(&format!("{:#}", spec.warnings()));
    Ok(spec)
}
