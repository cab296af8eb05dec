//! `--margin`

use serde_json::{Value, json};

use crate::Folder;

/// The first car draws ahead 50 ms before the second follows, so the skew can put the second's move first.
fn cars() -> Folder {
    let spec = "skew 100ms; agent car[3] { x: real, on: bool }
        property apart = forall i in 0..3, j in 0..3: i < j -> always (car[i].x - car[j].x > 2);
        property near = always (car[0].x - car[2].x < 18);
        property on = always car[0].on;";
    let rows =
        "agent,time,x,on\ncar0,0,20,1\ncar1,0,10,1\ncar2,0,0,1\ncar0,5,24,1\ncar1,5.05,17.5,1\ncar2,9,0,1\n";
    Folder::new().with("spec.stl", spec).with("all.csv", rows)
}

#[test]
fn the_text_says_how_much_room_there_was_and_when_and_for_whom() {
    let out = cars().run("check spec.stl all.csv --margin").out;
    let lines = Vec::from_iter(out.lines().filter_map(|line| line.strip_prefix("  margin: ")));
    let expected = [
        "4.5 as logged, at 5.05 (car[0], car[1]); at worst 0.5, near 5.025 (car[0], car[1])",
        "-6 as logged, at 5; at worst -6, near 5; at best -6",
        "none, since no comparison of numbers decides it",
    ];
    assert_eq!(lines, expected);
    assert!(
        cars().run("check spec.stl all.csv --margin --skew 0").out.contains("  margin: -6 as logged, at 5\n")
    );
    assert!(!cars().run("check spec.stl all.csv").out.contains("margin"));
}

#[test]
fn the_json_has_all_three_figures_and_says_whether_they_are_exact() {
    let margins = |flags: &str| {
        let all: Value =
            serde_json::from_str(&cars().run(&format!("check spec.stl all.csv --format json{flags}")).out)
                .unwrap();
        Value::from_iter(
            all["properties"].as_array().unwrap().iter().map(|property| property.get("margin").cloned()),
        )
    };
    let place = |time: f64, agents: Value| json!({"time": time, "agents": agents});
    let pair = json!(["car[0]", "car[1]"]);
    let found = margins(" --margin");
    let apart = json!({
        "as_logged": 4.5, "lowest": 0.5, "highest": 4.5, "exact": true,
        "closest_as_logged": place(5.05, pair.clone()), "closest_at_worst": place(5.025, pair),
    });
    assert_eq!(found[0], apart);
    assert_eq!(found[2], json!({"as_logged": "inf", "lowest": "inf", "highest": "inf", "exact": true}));
    let hurried = &margins(" --margin --budget 0")[0];
    assert_eq!(
        ["lowest", "highest", "exact"].map(|key| &hurried[key]),
        [&json!(0.0), &json!("inf"), &json!(false)]
    );
    assert_eq!(margins(""), json!([null, null, null]));
}

#[test]
fn the_report_and_junit_have_it_too() {
    let folder = cars();
    let junit = folder.run("check spec.stl all.csv --margin --format junit --report page.html").out;
    let page = std::fs::read_to_string(folder.0.path().join("page.html")).unwrap();
    assert!([&junit, &page].iter().all(|output| output.contains("4.5 as logged, at 5.05")), "{junit}");
    let data: Value = serde_json::from_str(
        page.split_once("application/json\">").unwrap().1.split_once("</script>").unwrap().0,
    )
    .unwrap();
    let track = &data["tracks"][data["properties"][0]["robustness"].as_u64().unwrap() as usize];
    assert_eq!(track["values"], json!([8, 4.5]));
}
