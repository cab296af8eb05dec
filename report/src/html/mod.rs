//! One self-contained page with the verdicts, and a chart of each property.

mod chart;
mod markup;
mod outline;
mod page;
mod series;
mod track;

use serde::Serialize;
use serde_json::value::RawValue;
use skewmon_logs::Axis;
use skewmon_runtime::Error;

use crate::model::Model;
use crate::results::Check;
use crate::wording::Mention;
use chart::{Chart, Charts};
pub use page::OPENING;
use series::Timing;

/// The size to which the page is thinned, less its script.
const MOST_BYTES: usize = 4_500_000;

const IS_JSON: &str = "all keys are strings";

/// What the script is given.
#[derive(Serialize)]
struct Data {
    axis: &'static str,
    start: String,
    length: i64,
    /// The skew, or the largest error of a clock.
    skew: u128,
    clocks: bool,
    names: Names,
    properties: Vec<Chart>,
    tracks: Vec<Box<RawValue>>,
}

/// What the front end calls the outputs that have all that the page leaves out.
#[derive(Serialize)]
struct Names {
    json: String,
    witnesses: String,
}

/// The page. Its bands take another pass over the logs, which can be cancelled.
pub fn render(check: &Check) -> Result<String, Error> {
    let Check { spec, params, options, logs, ref extent, wording, .. } = *check;
    let tables = logs.tables();
    let logged = Timing::logged(spec, &tables, params, extent.clone());
    let (mut charts, mut properties) = (Charts::new(check, &logged), Vec::new());
    for (&(property, outcome), runner) in check.outcomes.iter().zip(&check.runners) {
        let input = runner.input(&tables, params, options)?;
        let robustness = outcome.margin().map(|_| runner.robustness(&tables, params, options)).transpose()?;
        properties.push(charts.chart(property, outcome, &runner.plan, input, robustness)?);
    }

    let body = std::fmt::from_fn(|out| page::body(out, check)).to_string();
    let taken = body.len() + serde_json::to_string(&properties).expect(IS_JSON).len();
    let data = Data {
        axis: match logs.axis {
            Axis::Offset | Axis::Epoch => "seconds",
            Axis::Clock => "clock",
            Axis::Local => "local",
            Axis::Zoned => "utc",
        },
        start: extent.start.as_nanos().to_string(),
        length: logged.offset(extent.end),
        skew: Model::of(options).largest_error().as_nanos(),
        clocks: Model::of(options).skew().is_none(),
        names: Names { json: wording(Mention::Json), witnesses: wording(Mention::Witnesses) },
        properties,
        tracks: charts.tracks.pack(MOST_BYTES.saturating_sub(taken)).expect(IS_JSON),
    };
    Ok(body + &page::script(&serde_json::to_string(&data).expect(IS_JSON)))
}
