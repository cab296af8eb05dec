//! The flags and attributes that say how logs are laid out.

use crate::{Folder, finish};

const CARS: &str = r##"skew 300ms;
agent car[2] { #[column("y")] x: real, #[column("#3")] y: real, #[present] here: bool }
property alone = always not (car[0].here and car[1].here and car[0].x + car[1].y > 0);
"##;
const FLAGS: &str = "--agent-column id --agent car0=7 --agent car1=8";

#[test]
fn witnesses_replay_whatever_the_attributes_say() {
    let log = "time,id,x,y\n0,7,-9,1\n1,7,-9,1\n0.1,8,1,-9\n1.1,8,1,-9\n2.1,8,1,-9\n";
    let folder = Folder::new().with("cars.stl", CARS).with("cars.csv", log);
    let run = folder.run(&format!("check cars.stl cars.csv {FLAGS} --offset car1=2s --witness out"));
    assert_eq!(run.code, 3, "{run:?}");
    let replays = run.err.lines().filter_map(|line| line.strip_prefix("  skewmon "));
    assert_eq!(replays.map(|command| folder.run(command).code).collect::<Vec<_>>(), [0, 1]);
}

#[test]
fn watch_takes_ids_and_a_row_for_each_signal() {
    let spec = "skew 0; agent car[2] { x: real } property behind = always car[0].x < car[1].x;";
    let folder = Folder::new().with("cars.stl", spec);
    let rows = "time,id,tag,value\n0,7,x,1\n0,8,x,2\n1,7,x,3\n1,8,fuel,low\n2,8,x,4\n3,7,x,3\n";
    let watch = |more: &str| {
        let arguments = format!("watch cars.stl {FLAGS} --signal-column tag --value-column value{more}");
        let run = finish(&mut folder.command(&arguments), rows);
        (run.code, run.err)
    };
    assert_eq!(watch(""), (1, String::new()));
    assert_eq!(watch(" --offset car1=-1s"), (0, String::new()));
}

#[test]
fn a_header_in_a_help_line_is_one_word_of_a_command() {
    let folder = Folder::new().with("all.csv", "time,Vehicle ID,on\n0,7,1\n");
    let help = "help: if `Vehicle ID` tells the agents apart, pass --agent-column 'Vehicle ID'\n";
    assert!(folder.run("check spec.stl all.csv").err.ends_with(help));
}

#[test]
fn the_results_name_each_file_of_an_agent() {
    let folder = Folder::new().with("logs/a.csv.1", "time,on,level\n-1,1,5\n");
    assert!(folder.run("check spec.stl logs").out.contains("5 rows  logs/a.csv.1 and 1 more\n"));
    let json: serde_json::Value =
        serde_json::from_str(&folder.run("check spec.stl logs --format json").out.replace("//", "/"))
            .unwrap();
    assert_eq!(json["logs"][0]["other_files"], serde_json::json!(["logs/a.csv"]));
}

#[test]
fn watch_says_what_a_layout_needs() {
    let folder = Folder::new().with("cars.stl", CARS);
    let errors = |flags: &str| {
        finish(&mut folder.command(&format!("watch cars.stl {flags}")), "time,id,x,y\n0,7,1,1\n").err
    };
    assert!(errors("--skew 0").contains("help: if `id` tells the agents apart, pass --agent-column id\n"));
    assert!(errors(FLAGS).contains("so its rows must give a `#[present]` signal\n"));
}
