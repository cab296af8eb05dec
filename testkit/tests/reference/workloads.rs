use std::fs;
use std::path::Path;

use skewmon_testkit::workloads::{drones, handover, random_pair, response, tanks};

#[test]
fn the_standard_thresholds_are_22_and_5_7() {
    assert!(tanks(1, 4, 1).spec.ends_with("tank[i].level) > 22);\n"));
    assert!(drones(1, 4, 1).spec.ends_with("(gap(i, j) > 5.7);\n"));
}

#[test]
fn a_pulse_workload_has_an_initial_row_and_then_only_edges() {
    assert_eq!(handover(4, 2, 1).logs[1].flags[0].1, [true, false, true, false, true]);
    assert_eq!(response(4, 4, 1).logs[3].flags[0].1, [false, true, false, true, false]);
}

#[test]
fn tanks_run_low_in_turn() {
    let logs = tanks(150, 3, 1).logs;
    let low_at = |row: usize| (0..3).filter(|&tank| logs[tank].reals[0].1[row] < 6.5).collect::<Vec<_>>();
    assert_eq!([9, 10, 39, 40, 60, 110].map(low_at), [vec![], vec![0], vec![0], vec![], vec![1], vec![2]]);
}

#[test]
fn a_workload_is_written_as_one_table_for_each_agent() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("written-pair");
    let mut pair = random_pair(2, 1);
    pair.logs[1].reals[0].1 = vec![-7.0, 0.25];
    pair.write(&folder).unwrap();
    assert_eq!(fs::read_to_string(folder.join("b.csv")).unwrap(), "time,x\n0.000,-7\n1.000,0.25\n");
}
