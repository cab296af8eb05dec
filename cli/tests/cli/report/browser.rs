//! Runs a script on a report in headless Chromium.

use std::process::Command;

use serde_json::Value;

use crate::Folder;

const NAMES: [&str; 3] = ["chromium", "chromium-browser", "google-chrome"];
const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --window-size=1200,900 --dump-dom";

impl Folder {
    /// What the JavaScript statements `steps` return on `report.html`. They may use `driver.js`.
    pub fn browse(&self, steps: &str) -> Value {
        let path = self.0.path();
        let page = std::fs::read_to_string(path.join("report.html")).unwrap();
        let driver = include_str!("driver.js");
        let driven = format!("{page}<script>{{ {driver} report(() => {{ {steps} }}); }}</script>");
        std::fs::write(path.join("driven.html"), driven).unwrap();

        let output = NAMES.into_iter().find_map(|name| {
            let mut command = Command::new(name);
            command.args(FLAGS.split(' ')).arg(format!("--user-data-dir={}", path.join("profile").display()));
            // Chromium does not start as root with its sandbox on.
            #[cfg(unix)]
            if std::os::unix::fs::MetadataExt::uid(&path.metadata().unwrap()) == 0 {
                command.arg("--no-sandbox");
            }
            command.arg(path.join("driven.html")).output().ok()
        });
        let output = output.unwrap_or_else(|| panic!("the report's tests need one of {NAMES:?} on PATH"));
        let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        let result = out.split("RESULT").nth(1).unwrap_or_else(|| panic!("Chromium gave no result:\n{err}"));
        serde_json::from_slice(&percent_decoded(result)).unwrap()
    }
}

fn percent_decoded(text: &str) -> Vec<u8> {
    let mut parts = text.split('%');
    let mut bytes = Vec::from(parts.next().unwrap());
    for part in parts {
        bytes.push(u8::from_str_radix(&part[..2], 16).unwrap());
        bytes.extend(part[2..].bytes());
    }
    bytes
}
