//! A margin in words.

use skewmon_logs::Axis;
use skewmon_runtime::{Closest, Margin};

/// How many agents are named.
const MOST_AGENTS: usize = 4;

/// The margin as logged and, if there is a skew, at worst. Of one that is negative at best, that too.
pub fn line(margin: &Margin, has_skew: bool, axis: Axis) -> String {
    if [margin.as_logged(), margin.lowest(), margin.highest()].iter().all(|figure| figure.is_infinite())
        && margin.is_exact()
    {
        return "none, since no comparison of numbers decides it".into();
    }
    let place = |closest: Option<&Closest>, when: &str| {
        let Some(Closest { time, agents, .. }) = closest else { return String::new() };
        let more = if agents.len() > MOST_AGENTS { ", …" } else { "" };
        let named = agents[..agents.len().min(MOST_AGENTS)].join(", ");
        let named = if agents.is_empty() { named } else { format!(" ({named}{more})") };
        format!(", {when} {}{named}", axis.show(*time))
    };
    let mut line =
        format!("{} as logged{}", figure(margin.as_logged()), place(margin.closest_as_logged(), "at"));
    if has_skew {
        let or_more = if margin.is_lowest_exact() { "" } else { " or more" };
        line += &format!(
            "; at worst {}{or_more}{}",
            figure(margin.lowest()),
            place(margin.closest_at_worst(), "near")
        );
    }
    if has_skew && margin.as_logged() < 0.0 {
        line += &format!(
            "; at best {}{}",
            figure(margin.highest()),
            if margin.is_exact() { "" } else { " or less" }
        );
    }
    line
}

/// A number to six significant digits, which hides the rounding of a difference and keeps its sign.
fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    format!("{rounded:?}").trim_end_matches(".0").into()
}
