//! Benchmark inputs of any size.
//!
//! The property of each but [`random_pair`] is true by construction, so a monitor has to read the whole
//! trace. [`voting`], [`grid`] and [`orbit`] have many rows within one skew, and little room to spare.

use std::f64::consts::TAU;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use fastrand::Rng;

use crate::seconds;

const MILLISECOND: i64 = 1_000_000;
const SECOND: i64 = 1000 * MILLISECOND;

/// A spec, and a log for each of its agents in the order of their declaration.
#[derive(Clone, Debug)]
pub struct Workload {
    /// The spec's text.
    pub spec: String,
    /// The logs.
    pub logs: Vec<Log>,
}

/// One agent's rows, by column.
#[derive(Clone, Debug, Default)]
pub struct Log {
    /// The agent's name, as its file is called.
    pub agent: String,
    /// The time of each row, in nanoseconds.
    pub times: Vec<i64>,
    /// The name and values of each real signal.
    pub reals: Vec<(&'static str, Vec<f64>)>,
    /// The name and values of each Boolean signal.
    pub flags: Vec<(&'static str, Vec<bool>)>,
}

impl Workload {
    /// Writes `spec.stl` and one CSV file for each agent.
    pub fn write(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        fs::write(folder.join("spec.stl"), &self.spec)?;
        self.logs.iter().try_for_each(|log| log.write(&folder.join(format!("{}.csv", log.agent))))
    }
}

impl Log {
    fn write(&self, path: &Path) -> io::Result<()> {
        let mut file = BufWriter::new(File::create(path)?);
        let names = self.reals.iter().map(|real| real.0).chain(self.flags.iter().map(|flag| flag.0));
        writeln!(file, "time,{}", names.collect::<Vec<&str>>().join(","))?;
        for (row, &time) in self.times.iter().enumerate() {
            let time = seconds(time);
            write!(file, "{}", time.strip_suffix("000000").unwrap_or(&time))?;
            self.reals.iter().try_for_each(|(_, values)| write!(file, ",{}", values[row]))?;
            self.flags.iter().try_for_each(|(_, values)| write!(file, ",{}", u8::from(values[row])))?;
            writeln!(file)?;
        }
        file.flush()
    }
}

/// Two or more agents drop out in turn, and one must always be up. Every row is an edge.
pub fn handover(rows: usize, agents: usize, seed: u64) -> Workload {
    let property = match agents {
        2 => "covered = always (a.p or b.p)".to_owned(),
        _ => format!("covered = always (exists i in 0..{agents}: node[i].p)"),
    };
    pulses(rows, agents, seed, true, [(100, 400), (495, 800)], &property)
}

/// Of each pair of agents, one makes requests that the other must answer. Every row is an edge.
pub fn response(rows: usize, agents: usize, seed: u64) -> Workload {
    let property = match agents {
        2 => "answered = always (a.p -> eventually[0, 600ms] b.p)".to_owned(),
        _ => format!(
            "answered = forall i in 0..{}: always (node[2 * i].p -> eventually[0, 600ms] node[2 * i + 1].p)",
            agents / 2
        ),
    };
    pulses(rows, agents, seed, false, [(100, 300), (450, 800)], &property)
}

/// Every 2 s a relay trips. Its breaker opens 20 ms later on the same clock, and another agent raises an alarm.
pub fn relay(rows: usize) -> Workload {
    let log = |agent: &str, millis: &[i64], flags: &[(&'static str, &[bool])]| {
        let cycles = rows / 3;
        let times = (0..cycles as i64).flat_map(|cycle| millis.iter().map(move |ms| 2000 * cycle + ms));
        let column = |values: &[bool]| [&[false][..], &values.repeat(cycles)].concat();
        Log {
            agent: agent.into(),
            times: [0].into_iter().chain(times.map(|ms| ms * MILLISECOND)).collect(),
            flags: flags.iter().map(|&(name, values)| (name, column(values))).collect(),
            ..Log::default()
        }
    };
    Workload {
        spec: "clock relay { error: 100ms, drift: 100ppm }\nclock scada { error: 5ms }\n\
               agent relay { trip: bool, open: bool }\nagent scada { alarm: bool }\n\
               property fast = always (trip -> eventually[0, 50ms] open);\n\
               property told = always (trip -> eventually[0, 405ms] alarm);\n"
            .into(),
        logs: vec![
            log(
                "relay",
                &[1000, 1020, 1400],
                &[("trip", &[true, true, false]), ("open", &[false, true, false])],
            ),
            log("scada", &[1300, 1900], &[("alarm", &[true, false])]),
        ],
    }
}

/// Each agent leaves its `idle` value once a second. Even and odd agents have a slot each, in
/// milliseconds, and an edge comes up to 40 ms late.
fn pulses(
    rows: usize,
    agents: usize,
    seed: u64,
    idle: bool,
    slots: [(i64, i64); 2],
    property: &str,
) -> Workload {
    let mut rng = Rng::with_seed(seed);
    let log = |agent: usize| {
        let (begin, finish) = slots[agent % 2];
        let edges = (0..rows as i64 / 2).flat_map(|cycle| [1000 * cycle + begin, 1000 * cycle + finish]);
        let times: Vec<i64> =
            [0].into_iter().chain(edges.map(|ms| (ms + rng.i64(0..=40)) * MILLISECOND)).collect();
        let values = (0..times.len()).map(|row| idle ^ (row % 2 == 1)).collect();
        let agent = if agents == 2 { ["a", "b"][agent].to_owned() } else { format!("node{agent}") };
        Log { agent, times, flags: vec![("p", values)], ..Log::default() }
    };
    let declared = match agents {
        2 => "agent a { p: bool }\nagent b { p: bool }".to_owned(),
        _ => format!("agent node[{agents}] {{ p: bool }}"),
    };
    Workload {
        spec: format!("skew 50ms;\n{declared}\nproperty {property};\n"),
        logs: (0..agents).map(log).collect(),
    }
}

/// Tanks whose total level must stay up. They run low one at a time, so only the sum decides it.
pub fn tanks(rows: usize, agents: usize, seed: u64) -> Workload {
    let mut rng = Rng::with_seed(seed);
    let log = |tank: usize| {
        let is_low = |row: usize| row / 50 % agents == tank && (10..40).contains(&(row % 50));
        let level =
            |row: usize| if is_low(row) { reading(&mut rng, 3.0, 6.0) } else { reading(&mut rng, 6.5, 10.0) };
        sampled(format!("tank{tank}"), 50 * MILLISECOND, vec![("level", (0..rows).map(level).collect())])
    };
    let floor = 6.5 * agents as f64 - 4.0;
    let spec = format!(
        "skew 400ms;\nagent tank[{agents}] {{ level: real }}\n\
         property supply = always (sum(i in 0..{agents}: tank[i].level) > {floor});\n"
    );
    Workload { spec, logs: (0..agents).map(log).collect() }
}

/// From 2 to 16 drones, evenly spread on one circle, that must keep apart.
pub fn drones(rows: usize, agents: usize, seed: u64) -> Workload {
    const RADIUS: f64 = 5.0;
    const TURN_PER_ROW: f64 = 0.05;
    let mut rng = Rng::with_seed(seed);
    let spacing = TAU / agents as f64;
    let log = |drone: usize| {
        let mut column = |place: fn(f64) -> f64| {
            let places = (0..rows).map(|row| place(row as f64 * TURN_PER_ROW + drone as f64 * spacing));
            places.map(|place| reading(&mut rng, place - 0.05, place + 0.05)).collect()
        };
        let (x, y) = (column(|angle| RADIUS * libm::cos(angle)), column(|angle| RADIUS * libm::sin(angle)));
        sampled(format!("drone{drone}"), 50 * MILLISECOND, vec![("x", x), ("y", y), ("z", column(|_| 10.0))])
    };
    // The skew lets a drone gain five rows on its neighbour.
    let nearest = 2.0 * RADIUS * libm::sin((spacing - 5.0 * TURN_PER_ROW) / 2.0);
    let margin = nearest - 0.4;
    let spec = format!(
        "skew 250ms;\nagent drone[{agents}] {{ x: real, y: real, z: real }}\n\
         def gap(i, j) = sqrt((drone[i].x - drone[j].x)^2 + (drone[i].y - drone[j].y)^2 \
         + (drone[i].z - drone[j].z)^2);\n#[allow(non_copyless)]\n\
         property separation = forall i in 0..{agents}, j in 0..i: always (gap(i, j) > {margin:.1});\n"
    );
    Workload { spec, logs: (0..agents).map(log).collect() }
}

/// Gyros at 1 kHz that must each stay near their mean.
pub fn voting(rows: usize, agents: usize, seed: u64) -> Workload {
    let mut rng = Rng::with_seed(seed);
    let rate =
        |time: f64, rng: &mut Rng| [libm::sin(1.3 * time) + 0.5 * libm::sin(4.1 * time) + noise(rng, 0.02)];
    let logs = (0..agents).map(|gyro| jittered(format!("gyro{gyro}"), rows, 1000, &mut rng, ["rate"], rate));
    // The rate changes by up to 0.1675 in a skew, and noise adds 0.04.
    let limit = 0.2145 * (agents - 1) as f64 / agents as f64;
    let spec = format!(
        "skew 50ms;\nparam limit = {limit:.3};\nagent gyro[{agents}] {{ rate: real }}\n\
         def mean = sum(i in 0..{agents}: gyro[i].rate) / {agents};\n\
         property agree = forall i in 0..{agents}: always (abs(gyro[i].rate - mean) < limit);\n"
    );
    Workload { spec, logs: logs.collect() }
}

/// An even number of feeders at 100 Hz whose power must balance. Each pair cancels, to within 25 W each.
pub fn grid(rows: usize, agents: usize, seed: u64) -> Workload {
    let mut rng = Rng::with_seed(seed);
    let log = |feeder: usize| {
        let row = |time: f64, rng: &mut Rng| {
            let load = 230.0 * (10.0 + 3.0 * libm::sin(0.7 * time + (feeder / 2) as f64));
            let volts = 230.0 + noise(rng, 10.0);
            [volts, ([load, -load][feeder % 2] + noise(rng, 25.0)) / volts]
        };
        jittered(format!("feeder{feeder}"), rows, 100, &mut rng, ["volts", "amps"], row)
    };
    let spec = format!(
        "skew 100ms;\nparam limit = {};\nagent feeder[{agents}] {{ volts: real, amps: real }}\n\
         property balance = always (abs(sum(i in 0..{agents}: feeder[i].volts * feeder[i].amps)) < limit);\n",
        20 + 50 * agents
    );
    Workload { spec, logs: (0..agents).map(log).collect() }
}

/// Drones at 100 Hz that circle side by side, 1.05 m apart, and must stay a metre apart.
pub fn orbit(rows: usize, agents: usize, seed: u64) -> Workload {
    let mut rng = Rng::with_seed(seed);
    let log = |drone: usize| {
        let place = |time: f64, _: &mut Rng| {
            [libm::cos(time), libm::sin(time)].map(|unit| unit * (10.0 + 1.05 * drone as f64))
        };
        jittered(format!("drone{drone}"), rows, 100, &mut rng, ["x", "y"], place)
    };
    let spec = format!(
        "skew 1s;\nparam limit = 1;\nagent drone[{agents}] {{ x: real, y: real }}\n\
         def gap(i, j) = sqrt((drone[i].x - drone[j].x)^2 + (drone[i].y - drone[j].y)^2);\n\
         property apart = forall i in 0..{agents}, j in 0..i: always (gap(i, j) > limit);\n"
    );
    Workload { spec, logs: (0..agents).map(log).collect() }
}

/// A valve that must open within 600 ms of a pressure's being high. Both are reals, at 20 Hz.
pub fn relief(rows: usize, _: usize, seed: u64) -> Workload {
    let mut rng = Rng::with_seed(seed);
    let logs = [("boiler", "pressure", 0.0), ("valve", "opening", 0.3)].map(|(agent, signal, lag)| {
        let wave = |time: f64, rng: &mut Rng| [libm::sin(2.0 * (time - lag)) + noise(rng, 0.05)];
        jittered(agent.to_owned(), rows, 20, &mut rng, [signal], wave)
    });
    let spec = "skew 50ms;\nagent boiler { pressure: real }\nagent valve { opening: real }\n\
                property relieved = always (pressure > 0.8 -> eventually[0, 600ms] opening > -0.2);\n";
    Workload { spec: spec.to_owned(), logs: logs.into() }
}

/// Agents that all switch at the same logged times, once a second. While some are on and some off,
/// that must last until they agree. It does in every order, but only a search of the orders shows it.
pub fn switching(rows: usize, agents: usize, _: u64) -> Workload {
    let log = |agent: usize| Log {
        agent: format!("node{agent}"),
        times: (0..rows as i64).map(|row| row * SECOND).collect(),
        flags: vec![("on", (0..rows).map(|row| row % 2 == 1).collect())],
        ..Log::default()
    };
    let spec = format!(
        "skew 100ms;\nagent node[{agents}] {{ on: bool }}\n\
         def mixed = (exists i in 0..{agents}: node[i].on) and (exists i in 0..{agents}: not node[i].on);\n\
         #[allow(non_copyless)]\nproperty agreed = always (mixed until not mixed);\n"
    );
    Workload { spec, logs: (0..agents).map(log).collect() }
}

/// A pair of random traces as in the paper's experiments: a whole number from -100 to 100 each
/// second, under six properties. The spec leaves the skew open; the paper uses 1, 2, 4 and 8 s.
pub fn random_pair(rows: usize, seed: u64) -> Workload {
    let mut rng = Rng::with_seed(seed);
    let log = |agent: &str| {
        sampled(
            agent.to_owned(),
            SECOND,
            vec![("x", (0..rows).map(|_| rng.i32(-100..=100).into()).collect())],
        )
    };
    Workload { spec: include_str!("../specs/pair.stl").to_owned(), logs: ["a", "b"].map(log).into() }
}

/// A log with a row every `period` nanoseconds.
fn sampled(agent: String, period: i64, reals: Vec<(&'static str, Vec<f64>)>) -> Log {
    let times = (0..reals[0].1.len() as i64).map(|row| row * period).collect();
    Log { agent, times, reals, ..Log::default() }
}

/// A uniform value, to the three decimals that a file holds.
fn reading(rng: &mut Rng, low: f64, high: f64) -> f64 {
    ((low + rng.f64() * (high - low)) * 1000.0).round() / 1000.0
}

/// A log whose timestamps stray by up to a fifth of a period. Its values have four decimals.
fn jittered<const N: usize>(
    agent: String,
    rows: usize,
    hertz: u32,
    rng: &mut Rng,
    signals: [&'static str; N],
    row: impl Fn(f64, &mut Rng) -> [f64; N],
) -> Log {
    let mut log = Log { agent, reals: signals.map(|name| (name, Vec::new())).into(), ..Log::default() };
    for place in 0..rows {
        let time = (place as f64 + if place > 0 { noise(rng, 0.2) } else { 0.0 }) / f64::from(hertz);
        log.times.push((time * 1e6).round() as i64 * 1000);
        for ((_, column), value) in log.reals.iter_mut().zip(row(time, rng)) {
            column.push((value * 1e4).round() / 1e4);
        }
    }
    log
}

fn noise(rng: &mut Rng, size: f64) -> f64 {
    size * (2.0 * rng.f64() - 1.0)
}
