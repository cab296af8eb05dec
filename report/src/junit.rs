//! JUnit XML: a test case for each property, for CI systems.

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use skewmon_runtime::Verdict;

use crate::results::{Finding, Summary};
use crate::text;

/// One suite, named after the spec.
pub fn summary(summary: &Summary) -> String {
    // CI systems take the points in a class name for packages, so it has no extension.
    let class = writable(summary.spec_path.file_stem().unwrap_or_default().display());
    let mut suite = TestSuite::new(writable(summary.spec_path.display()));
    for &finding in &summary.findings {
        let mut case = TestCase::new(&finding.property.name, status(summary, finding));
        case.set_classname(&class);
        suite.add_test_case(case);
    }
    let mut report = Report::new("skewmon");
    report.add_test_suite(suite).to_string().expect("writing to memory cannot fail")
}

fn status(summary: &Summary, finding: Finding) -> TestCaseStatus {
    let (property, verdict) = (finding.property, finding.verdict());
    let mut status = TestCaseStatus::non_success(match verdict {
        Verdict::True => return TestCaseStatus::success(),
        Verdict::False => NonSuccessKind::Failure,
        // An open verdict is no `skipped`, which CI systems would show as a pass.
        Verdict::Inconclusive | Verdict::Unknown => NonSuccessKind::Error,
    });
    let alone = Summary { findings: vec![finding], ..summary.clone() };
    let text = std::fmt::from_fn(|out| text::summary(out, &alone));
    status
        .set_type(verdict.to_string())
        .set_message(format!("{} is {verdict}", property.name))
        .set_description(writable(format_args!("{}\n\n{text}", property.text)));
    status
}

/// Replaces the two characters that XML has no way to write, and that quick-junit lets through.
fn writable(text: impl ToString) -> String {
    text.to_string().replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
