//! Says why a verdict is not to be taken at face value.

use skewmon_logs::phrases::quote_all;
use skewmon_runtime::Outcome;

use crate::wording::{Mention, Wording};

/// Each caveat of an outcome, as its name and a line with the way out.
pub fn lines(outcome: &Outcome, open_end: bool, wording: Wording) -> Vec<(&'static str, String)> {
    let Some(caveats) = outcome.caveats() else { return Vec::new() };
    let way_out = match (outcome.as_logged(), open_end) {
        (false, _) => format!(
            "a window is still open there; check a longer log, or excuse that with {}",
            wording(Mention::OpenEnd)
        ),
        (true, true) => "a window that is still open there was excused; check a longer log".into(),
        (true, false) => {
            "a window reaches past it and finds nothing; check a longer log, or shorten the window".into()
        }
    };
    let cut_off =
        caveats.is_cut_off().then(|| ("cut off", format!("this rests on where the log ends: {way_out}")));
    let vacuous = caveats.is_vacuous().then(|| {
        let triggers: Vec<_> = caveats.idle_triggers().map(str::to_owned).collect();
        let (verb, what) = if triggers.len() == 1 { ("holds", "it") } else { ("hold", "them") };
        (
            "vacuous",
            format!("{} never {verb}, so what must follow {what} was not tested", quote_all(&triggers)),
        )
    });
    cut_off.into_iter().chain(vacuous).collect()
}
