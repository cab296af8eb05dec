//! Runs each recipe of docs/recipes.md on a log that meets it, and on that log with one row changed.

use serde_json::Value;

use crate::Folder;

/// A recipe's heading, a log, and for each property in turn a row with the replacement that breaks it.
type Trial = (&'static str, &'static str, &'static [(&'static str, &'static str)]);

const TRIALS: [Trial; 9] = [
    (
        "Response",
        "request,reply client,1,1, server,2,,1 client,5,1, server,6,,1 server,9,,0",
        &[("server,2,", "server,4,")],
    ),
    (
        "Absence",
        "open,moving,fault door,0,1,, lift,0,,0,0 door,2,0,, lift,3.5,,1,0 lift,6,,0,0 door,7,1,, lift,9,,0,0",
        &[("lift,6,,0,0", "lift,6,,0,1"), ("door,7,1", "door,5,1"), ("lift,3.5", "lift,2.5")],
    ),
    (
        "Heartbeat",
        "beat node,0,1 node,0.8,1 node,1.6,1 node,2.4,1 node,3.2,1",
        &[("node,1.6,1", "node,1.6,0")],
    ),
    ("Debounce", "pressed panel,0,0 panel,1,1 panel,1.06,0 panel,2,1", &[("1.06", "1.05")]),
    (
        "Settling",
        "target,speed planner,0,0, motor,0,,0 planner,10,8, motor,12,,5 motor,14,,7.8 motor,20,,8.1",
        &[("motor,14", "motor,16")],
    ),
    (
        "Mutual exclusion",
        "role node0,0,leader node1,0,follower node2,0,follower node0,5,follower node1,5.01,candidate node1,5.1,leader",
        &[("node0,5,", "node0,5.2,")],
    ),
    (
        "Quorum",
        "commit,index,stored leader,0,0,0, replica0,0,,,0 replica1,0,,,0 replica2,0,,,0 replica0,1,,,1 replica2,1.1,,,1
         leader,1.2,1,1, replica1,3,,,1",
        &[("replica2,1.1", "replica2,1.3")],
    ),
    (
        "Order of events",
        "purged,lit,trip fan,0,0,, burner,0,,0, fuel,0,,,0 fan,1,1,, burner,2,,1, fuel,3,,,1 burner,3.1,,0, fan,4,1,,
         burner,5,,1,",
        &[("fan,1,", "fan,2.5,"), ("fan,4,", "fan,2.8,")],
    ),
    (
        "Separation of vehicles that come and go",
        "x,y car0,0,0,0 car1,0,9,0 car0,1,1,0 car1,1,8,0 car1,2,7,0 car1,3,6,0 car2,3,1,0 car1,4,6,1 car2,4,2,0",
        &[("car2,4,2,0", "car2,4,5,0")],
    ),
];

/// The results, of a check that has nothing to say of the spec.
fn check(spec: &str, log: &str) -> (i32, Vec<Value>) {
    let rows = Vec::from_iter(log.split_whitespace()).join("\n");
    let folder = Folder::new().with("spec.stl", spec).with("all.csv", &format!("agent,time,{rows}\n"));
    let run = folder.run("check spec.stl all.csv --strict --format json");
    assert!(run.code != 2 && !run.err.contains("spec.stl"), "{}", run.err);
    let results: Value = serde_json::from_str(&run.out).unwrap();
    (run.code, results["properties"].as_array().unwrap().clone())
}

#[test]
fn each_recipe_is_true_of_a_good_log_and_false_of_a_bad_one() {
    let page = include_str!("../../../docs/recipes.md").replace('\r', "");
    let recipes = Vec::from_iter(page.split("\n## ").skip(1));
    assert_eq!(recipes.len(), TRIALS.len());
    for (recipe, (heading, log, faults)) in recipes.into_iter().zip(TRIALS) {
        assert_eq!(recipe.lines().next(), Some(heading));
        let spec = recipe.split_once("```stl").unwrap().1.split_once("```").unwrap().0;
        let (code, results) = check(spec, log);
        assert_eq!((code, results.len()), (0, faults.len()), "{heading}: {results:?}");
        for (place, (row, fault)) in faults.iter().enumerate() {
            assert_eq!(
                check(spec, &log.replace(row, fault)).1[place]["verdict"],
                "false",
                "{heading}: {fault}"
            );
        }
    }
}
