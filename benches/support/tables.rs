//! Specs and workloads in the form that the plan runner takes.

use skewmon_compiler::analyse::analyse;
use skewmon_compiler::spec::Spec;
use skewmon_runtime::{Table, Time};
use skewmon_testkit::workloads::{Log, Workload};

/// Spec text, checked as the command line checks it.
pub fn checked(text: &str) -> Spec {
    analyse(text).spec.expect("the spec is valid")
}

/// A table for each agent.
pub fn tables(workload: &Workload) -> Vec<Table> {
    workload.logs.iter().map(table).collect()
}

fn table(log: &Log) -> Table {
    let mut table = Table::new(log.reals.len(), log.flags.len());
    for (row, &time) in log.times.iter().enumerate() {
        let reals: Vec<f64> = log.reals.iter().map(|(_, column)| column[row]).collect();
        let flags: Vec<bool> = log.flags.iter().map(|(_, column)| column[row]).collect();
        table.push(Time::from_nanos(time), &reals, &flags).unwrap();
    }
    table
}
