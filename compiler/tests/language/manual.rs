//! Runs the examples of docs/diagnostics.md.

use skewmon_compiler::analyse::analyse;
use skewmon_compiler::diagnostic::{Code, render};

use crate::page;

/// No text causes these two.
const WITHOUT_EXAMPLE: [Code; 2] = [Code::UnreadableFile, Code::OutOfResources];

/// Writes out each `«count × text»`.
fn repeated(example: &str) -> String {
    let Some((before, rest)) = example.split_once('«') else { return example.to_owned() };
    let (count, rest) = rest.split_once(" × ").unwrap();
    let (text, after) = rest.split_once('»').unwrap();
    format!("{before}{}{after}", text.repeat(count.parse().unwrap()))
}

fn first_block(text: &str) -> Option<&str> {
    Some(text.split_once("```stl\n")?.1.split_once("```")?.0)
}

/// The wrong and the right spec of each code that has them.
pub fn examples() -> Vec<(Code, String, String)> {
    let page = page("diagnostics.md");
    let examples = Code::ALL.iter().filter_map(|&code| {
        let (_, entry) =
            page.split_once(&format!("### `{code}`\n")).unwrap_or_else(|| panic!("no entry for {code}"));
        let block = first_block(entry.split("\n##").next().unwrap());
        assert_eq!(block.is_none(), WITHOUT_EXAMPLE.contains(&code), "{code}");
        let (wrong, right) = block?.strip_prefix("// Wrong\n").unwrap().split_once("// Right\n").unwrap();
        let agents = if code == Code::EmptySpec { "" } else { first_block(&page).unwrap() };
        Some((code, repeated(wrong) + agents, repeated(right) + agents))
    });
    examples.collect()
}

#[test]
fn each_wrong_example_gives_its_own_code_and_its_snapshot() {
    for (code, wrong, _) in examples() {
        let mut diagnostics = analyse(&wrong).diagnostics;
        if code == Code::TooManyErrors {
            diagnostics.drain(..diagnostics.len() - 1);
        }
        let report = render(&diagnostics, "plant.stl", &wrong, false);
        assert!(
            !diagnostics.is_empty() && diagnostics.iter().all(|found| found.code == code),
            "{code}: {report}"
        );
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(code.name(), report);
        });
    }
}

#[test]
fn each_right_example_gives_nothing() {
    for (code, _, right) in examples() {
        assert_eq!(render(&analyse(&right).diagnostics, "plant.stl", &right, false), "", "{code}");
    }
}

#[test]
fn the_message_at_the_top_of_the_page_is_real() {
    let text = "agent tank[3] { level: real }\ndef next(i) = tank[i + 1].level;
property falls = forall k in 0..3: always (tank[k].level > next(k));\n";
    let report = render(&analyse(text).diagnostics, "plant.stl", text, false);
    assert!(page("diagnostics.md").contains(&format!("```text\n{}\n```", report.trim_end())), "{report}");
}
