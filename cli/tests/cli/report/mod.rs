//! `--report`, with the page in a real browser.

mod browser;

use std::fmt::Write;

use serde_json::json;

use super::Folder;

const CHECK: &str = "check spec.stl logs --report report.html";

/// After a check that exits with `code`.
fn reported(folder: Folder, flags: &str, code: i32) -> Folder {
    let run = folder.run(format!("{CHECK} {flags}").trim());
    assert_eq!(run.code, code, "{run:?}");
    folder
}

fn page_size(folder: &Folder) -> u64 {
    folder.0.path().join("report.html").metadata().unwrap().len()
}

#[test]
fn the_page_opens_on_the_first_violation_and_can_be_moved_and_zoomed() {
    let folder =
        Folder::new().with("logs/a.csv", "time,on,level\n0,1,5\n10,1,0\n12,1,5\n70,1,0\n74,1,5\n98,1,5\n");
    let seen = reported(folder, "--property filled --skew 0", 1).browse(
        r#"const views = [view()];
        all(".violation")[1].click(); views.push(view());
        press("Zoom out"); views.push(view());
        press("Later"); views.push(view());
        press("Whole trace"); views.push(view());
        send("pointerdown", 0.25); send("pointerup", 0.75); views.push(view());
        send("wheel", 0, { ctrlKey: true, deltaY: -200 * Math.LN2 }); views.push(view());
        return [texts(".violation"), views];"#,
    );
    let views = [
        "9.00 to 13.00 s",
        "68.00 to 76.00 s",
        "64.0 to 80.0 s",
        "68.0 to 84.0 s",
        "0.0 to 100.0 s",
        "25.0 to 75.0 s",
        "25.0 to 50.0 s",
    ];
    assert_eq!(seen, json!([["fails in 10 – 12", "fails in 70 – 74"], views]));
}

#[test]
fn a_certain_violation_is_not_lost_behind_a_thousand_possible_ones() {
    let swaps = |first: &str, second: &str| -> String {
        (1..=1200).map(|time| format!("{time},{first},5\n{time}.5,{second},5\n")).collect()
    };
    let folder = Folder::new()
        .with("logs/a.csv", &format!("time,on,level\n0,1,5\n{}1300,0,5\n1301,1,5\n", swaps("0", "1")))
        .with("logs/b.csv", &format!("time,on,other\n0,0,5\n{}", swaps("1", "0")));
    let seen = reported(folder, "--property covered", 1)
        .browse(r#"return [texts(".violation").slice(0, 3), texts(".violations p")[0].split(" ")[0]];"#);
    let first = ["may fail in 0.95 – 1.05", "fails in 1299.95 – 1301.05", "may fail in 1.45 – 1.55"];
    assert_eq!(seen, json!([first, "1400"]));
}

#[test]
fn an_inconclusive_verdict_has_its_bands_and_its_race_in_both_orders() {
    let seen = reported(Folder::new(), "--skew 200ms", 3).browse(
        r##"const band = (caption) => [0.1, 0.5, 0.9].map((share) => valueAt(caption, share));
        const order = (list) => [...list.querySelectorAll("code")].map((row) => row.textContent.split("  ")[1]);
        const skew = lane("b.on").querySelector("path.skew").getBBox().width / all(".lane path.ground")[0].getBBox().width;
        const folded = all(".lane", 1).length;
        document.querySelector('a[href="#property-1"]').click();
        return [view(), band("a.on or b.on"), band("b.on"), skew.toFixed(2), all("ol").map(order), folded, texts(".caption code", 1)];"##,
    );
    let (start, stop) = ("b.on turns true", "a.on turns false");
    let expected = json!([
        "1.50 to 2.60 s",
        ["holds", "uncertain", "holds"],
        ["false", "true", "true"],
        "0.36",
        [[start, stop], [stop, start]],
        0,
        ["a.level > floor", "a.level > floor", "a.level"],
    ]);
    assert_eq!(seen, expected);
}

#[test]
fn each_signal_is_shaded_by_its_own_clock() {
    let flags = "--property covered --clock a=100ms,0ppm --clock b=20ms,0ppm";
    let seen = reported(Folder::new(), flags, 3).browse(
        r#"const captions = ["a.on (±100ms, 0ppm)", "b.on (±20ms, 0ppm)"];
        const [wide, narrow] = captions.map((caption) => lane(caption).querySelector("path.skew").getBBox().width);
        return [(wide / narrow).toFixed(1), document.body.innerText.match(/If .*, it is false/)[0]];"#,
    );
    assert_eq!(seen, json!(["5.0", "If a's clock was 100.01ms ahead of b's, it is false"]));
}

#[test]
fn a_comparison_is_plotted_as_logged_and_as_in_the_race() {
    let spec =
        "skew 200ms; agent a { x: real } agent b { x: real } property apart = always (2 < (a.x - b.x)^2);";
    let folder = Folder::new()
        .with("spec.stl", spec)
        .with("logs/a.csv", "time,x\n0,3\n2,6\n")
        .with("logs/b.csv", "time,x\n0,0\n2.1,2\n");
    let seen = reported(folder, "", 3).browse(r#"return [texts(".extreme"), texts(".limit")];"#);
    assert_eq!(seen, json!([["9 logged", "1 retimed"], ["2"]]));
}

#[test]
fn dates_are_shown_as_dates_to_the_nanosecond() {
    let log = "time,on,level\n2026-03-14T12:00:00Z,1,5\n2026-03-14T12:00:01.000000011Z,1,0\n\
               2026-03-14T12:00:01.000000031Z,1,5\n2026-03-14T12:00:02Z,1,5\n";
    let folder =
        Folder::new().with("logs/a.csv", log).with("logs/b.csv", "time,on\n2026-03-14T12:00:00Z,0\n");
    let seen = reported(folder, "--property filled --skew 0", 1)
        .browse(r#"return [view(), texts(".axis text")[1]];"#);
    let view = "2026-03-14T12:00:01.000000001Z to 2026-03-14T12:00:01.000000041Z";
    assert_eq!(seen, json!([view, "12:00:01.00000001"]));
}

#[test]
fn a_million_rows_fit_in_five_megabytes_with_each_spike_and_the_violation_in_full() {
    let mut log = String::from("time,on,level\n");
    for row in 0..1_000_000_u64 {
        let level = match row {
            123_456 => 900.0,
            654_321 => 77.0,
            800_000..800_002 => -3.0,
            _ => 5.0 + (row * row % 9973) as f64 / 1e4,
        };
        writeln!(log, "{row},1,{level:.4}").unwrap();
    }
    let folder = reported(Folder::new().with("logs/a.csv", &log), "--property filled", 1);
    assert!(page_size(&folder) < 5_000_000, "{}", page_size(&folder));
    let seen = folder.browse(
        r#"const extremes = () => [...lane("a.level").querySelectorAll(".gutter")].map((label) => label.textContent);
        const seen = [[0.1, 0.5, 0.9].map((share) => valueAt("a.level", share)), all(".coarse")[0].hidden];
        press("Whole trace"); seen.push(extremes());
        send("pointerdown", 0.6); send("pointerup", 0.7); seen.push(extremes()[1]);
        for (let times = 0; times < 9; times++) press("Zoom in");
        return [...seen, all(".coarse")[0].hidden];"#,
    );
    let level = |row: u64| format!("{}", (50_000 + row * row % 9973) as f64 / 1e4);
    assert_eq!(seen, json!([[level(799_999), "-3", level(800_002)], true, ["-3", "900"], "77", false]));
}

#[test]
fn of_hundreds_of_subformulas_the_one_that_fails_comes_first() {
    let spec = "skew 1ms; agent d[32] { x: real } #[allow(non_copyless)]
                property apart = forall i in 0..32, j in 0..i: always (d[i].x - d[j].x > 1);";
    let rows: String = (0..32).map(|drone| format!("d{drone},0,{}\n", drone * 10)).collect();
    let folder =
        Folder::new().with("spec.stl", spec).with("all.csv", &format!("agent,time,x\n{rows}d20,5,209.5\n"));
    assert_eq!(folder.run("check spec.stl all.csv --report report.html").code, 1);
    let seen = folder.browse(
        r#"const captions = texts(".lanes > .lane code");
        return [captions[0], ...captions.slice(2, 4), captions[9], texts(".lanes .aside")];"#,
    );
    let culprit = "d[21].x - d[20].x > 1";
    assert_eq!(seen, json!([culprit, "all of these 496:", culprit, "d[21].x", ["433 more are left out."]]));
}

/// Other systems allow no such file names.
#[cfg(unix)]
#[test]
fn names_stay_text() {
    let (name, doc) = ("<img\tsrc=x\tonerror=alert(1)>&amp;\"'<!--<script>", "</script><b>$& {doc}</b>");
    let spec =
        format!("skew 1ms; agent a {{ x: real }} param b = 1;\n/// {doc}\nproperty low = always (x<b);");
    let log = "agent,time,x\na,0,2\nstranger,1,0\n";
    let folder = Folder::new().with(&format!("{name}.stl"), &spec).with(&format!("{name}.csv"), log);
    assert_eq!(folder.run(&format!("check {name}.stl {name}.csv --report report.html")).code, 1);
    let seen = folder.browse(
        r##"const text = (selector) => document.querySelector(selector).textContent.trim();
        return [text("h1"), text("#logs td:last-child"), text("li").split(":")[0], texts("p")[0], texts("summary code")[0],
            texts(".caption code")[0], document.querySelectorAll("img, b").length];"##,
    );
    let [spec, log] = ["stl", "csv"].map(|extension| format!("{name}.{extension}"));
    assert_eq!(seen, json!([spec, log, log, doc, "always (x<b)", "a.x < b", 0]));
}

#[test]
fn a_report_replaces_a_page_but_no_other_file() {
    let folder = Folder::new();
    let run = folder.run("check spec.stl --report logs/a.csv logs/b.csv");
    let error = "error: logs/a.csv: the report would overwrite this file, which is not a page\n  \
                 help: name the page to write, as in --report report.html\n";
    assert_eq!((run.code, run.err.as_str()), (2, error));
    for _ in 0..2 {
        assert_eq!(folder.run("check spec.stl logs --report new/folder/latest").code, 0);
    }
    let page = std::fs::read_to_string(folder.0.path().join("new/folder/latest")).unwrap();
    assert!(page.contains(r#"covered</a><td><span class="verdict true">true</span>"#));
}
