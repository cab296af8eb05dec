//! `--report`: the file that the page is written to.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use skewmon::load::Results;
use skewmon_report::html::OPENING;

use crate::failure::{Failure, Message};
use crate::progress;

/// Refuses a `path` that holds something else than a page, as when a log is taken for the flag's value.
pub fn check_target(path: &Path) -> Result<(), Message> {
    let refuse = |cause: &str| {
        Err(Message::new(cause).at(path.display()).help("name the page to write, as in --report report.html"))
    };
    if path.is_dir() || path.as_os_str() == "-" {
        return refuse("the report needs a file");
    }
    let is_page =
        path.extension().is_some_and(|end| ["html", "htm"].iter().any(|html| end.eq_ignore_ascii_case(html)));
    if !is_page && path.is_file() {
        let mut opening = Vec::new();
        let read =
            File::open(path).and_then(|file| file.take(OPENING.len() as u64).read_to_end(&mut opening));
        read.map_err(|error| Message::io(path.display(), &error))?;
        if !OPENING.as_bytes().starts_with(&opening) {
            return refuse("the report would overwrite this file, which is not a page");
        }
    }
    Ok(())
}

/// Writes the page to `path`, making its folder if need be.
pub fn write(path: &Path, results: &Results) -> Result<(), Failure> {
    let page = progress::during("writing the report {spinner}", 1, |_| results.to_html())?;
    let written = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, page));
    Ok(written.map_err(|error| Message::io(path.display(), &error))?)
}
