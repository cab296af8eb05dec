//! Which files of a folder are logs.

use std::path::{Path, PathBuf};

use crate::format::EXTENSIONS;
use crate::message::Error;

/// What is in a folder, in order of name, less what is hidden.
pub fn entries(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let paths = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<_> = paths.map_err(|error| Error::io(error).in_file(folder.display()))?;
    paths.retain(|path| !name(path).starts_with('.'));
    paths.sort();
    Ok(paths)
}

/// The logs in one agent's folder and in the folders within it.
pub fn logs_within(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut logs = Vec::new();
    for path in entries(folder)? {
        if !path.is_dir() {
            logs.extend(is_log(&path).then_some(path));
        } else if !path.is_symlink() {
            logs.extend(logs_within(&path)?);
        }
    }
    Ok(logs)
}

/// The name of a log up to its endings, if it has only those of a log: `tank0` for `tank0.log.2.gz`.
pub fn plain_stem(path: &Path) -> Option<String> {
    let stem = name(path).split('.').next()?.to_owned();
    (endings(path).len() <= 1 && is_log(path)).then_some(stem)
}

/// Whether a file in a folder is taken for a log.
pub fn is_log(path: &Path) -> bool {
    endings(path).last().is_none_or(|ending| EXTENSIONS.contains(&ending.as_str()))
}

/// The endings of a name, less `gz` and the numbers and dates that rotation adds.
fn endings(path: &Path) -> Vec<String> {
    let is_count = |ending: &str| {
        ending.starts_with(|letter: char| letter.is_ascii_digit())
            && ending.chars().all(|letter| letter.is_ascii_digit() || "-_tz".contains(letter))
    };
    // logrotate writes `app.log-20260314`.
    let without_date = |ending: String| match ending.split_once('-') {
        Some((own, date)) if is_count(date) && !is_count(own) => own.to_owned(),
        _ => ending,
    };
    let name = name(path);
    let endings = name.split('.').skip(1).map(str::to_lowercase).map(without_date);
    endings.filter(|ending| ending != "gz" && !is_count(ending)).collect()
}

/// The last part of a path.
pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
