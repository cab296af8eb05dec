//! The traces, properties and skews of each experiment.

use std::f64::consts::PI;
use std::time::Duration;

use skewmon_runtime::Table;
use skewmon_testkit::workloads::{self, Workload};

use crate::tables::tables;

const RANDOM_TRACES: u64 = 200;
const SIMULATED_TRACES: u64 = 24;
/// Two seconds at the paper's 20 Hz.
const SIMULATED_ROWS: usize = 40;

/// Settings that are plotted together, in order: by row of panels, by panel, and along its axis.
pub struct Experiment {
    pub name: &'static str,
    /// What the traces are, and what a panel's horizontal axis shows.
    pub subject: &'static str,
    pub axis: &'static str,
    pub panels_across: usize,
    pub settings: Vec<Setting>,
}

/// One property and one skew, on several traces of one size.
pub struct Setting {
    pub name: String,
    /// The title of its panel, and its place on that panel's axis.
    pub panel: String,
    pub place: u64,
    pub spec: String,
    pub property: usize,
    /// The agent whose clock Relative takes as the reference.
    pub reference: &'static str,
    pub skew: Duration,
    pub traces: Vec<Trace>,
}

/// The agents' tables, and the params.
pub type Trace = (Vec<Table>, Vec<f64>);

/// φ1 to φ3 on pairs of random traces with a row a second.
pub fn random() -> Experiment {
    let mut settings = Vec::new();
    for formula in 1..=3 {
        for skew in [1, 2, 4, 8] {
            settings.extend([4, 8, 16, 32].map(|rows| {
                Setting {
                    name: format!("random/phi{formula}/{rows}rows/{skew}s"),
                    panel: format!("φ{formula}, skew {skew} s"),
                    place: rows,
                    spec: workloads::random_pair(1, 0).spec,
                    property: formula - 1,
                    reference: "a",
                    skew: Duration::from_secs(skew),
                    traces: (0..RANDOM_TRACES)
                        .map(|seed| (tables(&workloads::random_pair(rows as usize, seed)), Vec::new()))
                        .collect(),
                }
            }));
        }
    }
    Experiment { name: "random", subject: "Random traces", axis: "duration (s)", panels_across: 4, settings }
}

/// A simulated system whose one property compares a quantity with a bound.
struct Study {
    name: &'static str,
    reference: &'static str,
    workload: fn(usize, usize, u64) -> Workload,
    /// A bound for so many agents, which goes from easily kept to broken as the share goes to 1.
    bound: fn(f64, f64) -> f64,
}

/// Tanks and drones. The bound differs from trace to trace, so that every verdict occurs.
pub fn case_studies() -> Experiment {
    let tanks = Study {
        name: "tanks",
        reference: "tank[0]",
        workload: workloads::tanks,
        bound: |agents, share| 6.5 * agents - 4.0 + share * (1.0 + agents),
    };
    let drones = Study {
        name: "drones",
        reference: "drone[0]",
        workload: workloads::drones,
        bound: |agents, share| 10.0 * (PI / agents).sin() - 1.5 * (1.0 - share).powi(2),
    };
    let mut settings = Vec::new();
    for study in [tanks, drones] {
        for agents in 2..=4 {
            settings.extend([50, 100, 200, 400].map(|millis| study.setting(agents, millis)));
        }
    }
    Experiment { name: "studies", subject: "Tanks and drones", axis: "skew (ms)", panels_across: 3, settings }
}

impl Study {
    fn setting(&self, agents: usize, millis: u64) -> Setting {
        let workload = |seed: u64| (self.workload)(SIMULATED_ROWS, agents, seed);
        let standard = workload(0).spec;
        let (before_bound, _) = standard.rsplit_once('>').expect("the property ends with its bound");
        // The stride spreads the bounds of the first few traces, which are all that the solver gets.
        let share = |seed: u64| ((12 + 7 * seed) % SIMULATED_TRACES) as f64 / (SIMULATED_TRACES - 1) as f64;
        let trace = |seed: u64| (tables(&workload(seed)), vec![(self.bound)(agents as f64, share(seed))]);
        Setting {
            name: format!("studies/{}/{agents}/{millis}ms", self.name),
            panel: format!("{agents} {}", self.name),
            place: millis,
            spec: format!("param bound = 0;\n{before_bound}> bound);"),
            property: 0,
            reference: self.reference,
            skew: Duration::from_millis(millis),
            traces: (0..SIMULATED_TRACES).map(trace).collect(),
        }
    }
}
