//! The same samples give the same tables, however they are laid out.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::*;

const SIGNALS: [&str; 3] = ["x", "on", "y"];

/// For each agent and signal, its values by time. Each has one at time 0.
type Samples = Vec<[BTreeMap<u32, u32>; 3]>;

/// The text of each file.
#[derive(Default)]
struct Files(BTreeMap<String, String>);

impl Files {
    fn add(&mut self, name: String, header: &str, row: String) {
        writeln!(self.0.entry(name).or_insert_with(|| format!("{header}\n")), "{row}").unwrap();
    }
}

fn samples(random: &mut fastrand::Rng, agents: usize) -> Samples {
    let mut series = |signal: usize| {
        let times: Vec<_> = (0..random.usize(0..12)).map(|_| random.u32(0..30)).chain([0]).collect();
        times.into_iter().map(|time| (time, random.u32(0..if signal == 1 { 2 } else { 99 }))).collect()
    };
    (0..agents).map(|_| [0, 1, 2].map(&mut series)).collect()
}

/// An agent's rows, with each value held.
fn held(own: &[BTreeMap<u32, u32>; 3]) -> Vec<(u32, [u32; 3])> {
    let times: BTreeSet<_> = own.iter().flat_map(BTreeMap::keys).copied().collect();
    let at = |time: u32| own.each_ref().map(|series| *series.range(..=time).last().unwrap().1);
    times.into_iter().map(|time| (time, at(time))).collect()
}

/// Each layout, as its files and its arguments.
fn layouts(samples: &Samples, random: &mut fastrand::Rng) -> Vec<(Files, String)> {
    let [mut plain, mut rotated, mut by_id, mut shifted, mut topics, mut long, mut tagged]: [Files; 7] =
        Default::default();
    let (mut ids, mut offsets) = (String::new(), String::new());
    for (agent, own) in samples.iter().enumerate() {
        let (period, offset) = (random.u32(1..20), random.i64(-50..50));
        write!(ids, " --agent t{agent}={}", 900 - agent).unwrap();
        write!(offsets, " --offset t{agent}={offset}s").unwrap();
        for (time, [x, on, y]) in held(own) {
            let row = format!("{time},{x},{on},{y}");
            plain.add(format!("t{agent}.csv"), "time,x,on,y", row.clone());
            rotated.add(format!("t{agent}.log.{}", 40 - time / period), "time,x,on,y", row.clone());
            by_id.add("all.csv".into(), "time,x,on,y,unit", format!("{row},{}", 900 - agent));
            shifted.add(format!("t{agent}.csv"), "", format!("{y},{},{x},{on}", i64::from(time) - offset));
        }
        for (name, series) in SIGNALS.into_iter().zip(own) {
            for (time, value) in series {
                let file = format!("t{agent}/{name}_{}.csv", time / period);
                topics.add(file, "time_ms,v", format!("{},{value}", time * 1000));
                long.add("all.csv".into(), "agent,time,key,v", format!("t{agent},{time},{name},{value}"));
                let object = format!(r#"{{"time": {time}, "key": "t{agent}.{name}", "v": {value}}}"#);
                tagged.add(format!("{}.jsonl", time / 15), "", object);
            }
        }
    }
    let by_signal = "--signal-column key --value-column v";
    let tagged_files: String = tagged.0.keys().map(|name| format!("@{name} ")).collect();
    vec![
        (plain, "@".into()),
        (rotated, "@".into()),
        (by_id, format!("@all.csv --agent-column unit{ids}")),
        (shifted, format!("@ --time-column #2 --column t.y=#1 --column t.x=#3 --column t.on=#4{offsets}")),
        (topics, "@ --column t.x=x.v --column t.on=on.v --column t.y=y.v".into()),
        (long, format!("@all.csv {by_signal}")),
        (tagged, tagged_files + by_signal),
    ]
}

#[test]
fn the_same_samples_give_the_same_tables() {
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let agents = if seed == 0 { 40 } else { random.usize(1..4) };
        let samples = samples(&mut random, agents);
        let spec = format!(
            "agent t[{agents}] {{ x: real, on: bool, y: real }}
            property p = forall i in 0..{agents}: t[i].on and t[i].x < t[i].y;"
        );
        let shown = |own| {
            let rows = held(own).into_iter().map(|(time, [x, on, y])| format!("{time}:{x},{},{y}", on == 1));
            rows.collect::<Vec<_>>().join(" ")
        };
        let expected = samples.iter().map(shown).collect::<Vec<_>>().join(" | ");
        for (files, arguments) in layouts(&samples, &mut random) {
            let files: Vec<_> = files.0.iter().map(|(name, text)| (&**name, &**text)).collect();
            let rows = texts(&spec, &files, &arguments).map(|read| read.rows);
            assert_eq!(rows.as_ref(), Ok(&expected), "seed {seed}: {arguments}");
        }
    }
}
