//! The flags that say how far the timestamps can be trusted.

use std::path::Path;
use std::time::Duration;

use clap::Args;
use skewmon::Clock;
use skewmon::load::Monitor;
use skewmon_compiler::analyse::Overrides;

use crate::arguments::duration;
use crate::failure::{Failure, Message};

/// Clocks for some agents.
#[derive(Debug, Args)]
pub struct Clocks {
    /// The clock of an agent or an array, as in node=20ms,100ppm; overrides the spec's; may be repeated
    #[arg(long, value_name = "AGENT=ERROR[,DRIFT]", value_parser = named_clock)]
    clock: Vec<(String, Clock)>,
}

impl Clocks {
    /// What these replace of a spec.
    pub fn overrides(&self) -> Overrides {
        Overrides { skew: None, clocks: self.clock.clone() }
    }
}

/// Those, or one skew for all.
#[derive(Debug, Args)]
pub struct SkewOrClocks {
    /// How far the clocks may disagree, as in 50ms; overrides the spec's skew, and replaces all clocks
    #[arg(long, value_name = "DURATION", allow_hyphen_values = true, value_parser = duration)]
    skew: Option<Duration>,
    #[command(flatten)]
    clocks: Clocks,
}

impl SkewOrClocks {
    /// What these replace of a spec.
    pub fn overrides(&self) -> Overrides {
        Overrides { skew: self.skew, ..self.clocks.overrides() }
    }
}

/// Refuses a monitor of the spec at `spec_path` that has neither a skew nor clocks.
pub fn require(monitor: &Monitor, spec_path: &Path) -> Result<(), Failure> {
    if monitor.options.skew.is_none() && monitor.options.clocks.is_empty() {
        let help = "add one to the spec, as in `skew 50ms;`, or pass --skew; --skew 0 trusts the timestamps";
        return Err(Message::new("no skew is given").at(spec_path.display()).help(help).into());
    }
    Ok(())
}

fn named_clock(text: &str) -> Result<(String, Clock), String> {
    let (agent, clock) =
        text.split_once('=').ok_or("expected AGENT=ERROR[,DRIFT], as in node=20ms,100ppm")?;
    Ok((agent.trim().into(), skewmon_grammar::quantity::parse_clock(clock)?))
}
