//! JUnit XML: a test case for each property, for CI systems.

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use skewmon_runtime::{Outcome, Verdict};

use crate::results::{Finding, Summary};
use crate::{caveats, margin, text};

/// One suite, named after the spec. If it `is_strict`, a `true` with a caveat is no pass.
pub fn summary(summary: &Summary, is_strict: bool) -> String {
    // CI systems take the points in a class name for packages, so it has no extension.
    let class = writable(summary.spec_path.file_stem().unwrap_or_default().display());
    let mut suite = TestSuite::new(writable(summary.spec_path.display()));
    for &finding in &summary.findings {
        let caveats = finding
            .outcome
            .map(|outcome| caveats::lines(outcome, summary.open_end, summary.wording))
            .unwrap_or_default();
        let doubt = caveats.first().map(|&(name, _)| name).filter(|_| is_strict);
        let mut case = TestCase::new(&finding.property.name, status(summary, finding, doubt));
        let margin = finding.outcome.ok().and_then(Outcome::margin);
        let margin =
            margin.map(|found| ("margin", margin::line(found, !summary.model.is_exact(), summary.axis)));
        let notes =
            String::from_iter(margin.iter().chain(&caveats).map(|(name, line)| format!("{name}: {line}\n")));
        if !notes.is_empty() {
            case.set_system_out(writable(notes));
        }
        case.set_classname(&class);
        suite.add_test_case(case);
    }
    let mut report = Report::new("skewmon");
    report.add_test_suite(suite).to_string().expect("writing to memory cannot fail")
}

/// `doubt` is a caveat that keeps a `true` from passing.
fn status(summary: &Summary, finding: Finding, doubt: Option<&str>) -> TestCaseStatus {
    let (property, verdict) = (finding.property, finding.verdict());
    let mut status = TestCaseStatus::non_success(match verdict {
        Verdict::True if doubt.is_none() => return TestCaseStatus::success(),
        Verdict::False => NonSuccessKind::Failure,
        // An open verdict is no `skipped`, which CI systems would show as a pass.
        Verdict::True | Verdict::Inconclusive | Verdict::Unknown => NonSuccessKind::Error,
    });
    let alone = Summary { findings: vec![finding], ..summary.clone() };
    let text = std::fmt::from_fn(|out| text::summary(out, &alone));
    let kind = doubt.filter(|_| verdict == Verdict::True).map_or(verdict.to_string(), str::to_owned);
    status
        .set_message(format!("{} is {kind}", property.name))
        .set_type(kind)
        .set_description(writable(format_args!("{}\n\n{text}", property.text)));
    status
}

/// Replaces the two characters that XML has no way to write, and that quick-junit lets through.
fn writable(text: impl ToString) -> String {
    text.to_string().replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
