//! Loads a spec file.

use std::path::Path;

use skewmon::load::Spec;
use skewmon_compiler::analyse::Overrides;

use crate::failure::{Failure, Message};
use crate::output;

/// The spec at `path`. Its warnings are printed: those that fit the `overrides`.
pub fn load(path: &Path, overrides: &Overrides) -> Result<Spec, Failure> {
    if path.is_dir() {
        let message = Message::new("this is a folder, not a spec").at(path.display());
        return Err(message.help("the spec comes first").into());
    }
    let spec = Spec::from_file_with(path, overrides)?;
    output::remark(&format!("{:#}", spec.warnings()));
    Ok(spec)
}
