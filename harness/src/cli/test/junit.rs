//! `--junit`: the XML that CI services show.

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::{Args, rerun};
use crate::plain_text::{escape, escape_lines};
use crate::{CaseResult, Results, Status};

pub(super) fn report(results: &Results, args: &Args) -> anyhow::Result<String> {
    let mut suite = TestSuite::new(format!("{} {}", results.format, results.role.name()));
    suite.add_test_cases(results.cases.iter().map(|it| case(it, args)));
    // What fails the run without failing a case must show too.
    let stale = results
        .stale_entries
        .iter()
        .map(|entry| (entry.as_str(), "listed as a known failure, but now passes"));
    for (name, why) in stale.chain(results.stop.iter().map(|stop| ("run", stop.message()))) {
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status.set_message(escape(why));
        suite.add_test_case(TestCase::new(escape(name), status));
    }
    let mut report = Report::new("flatelab");
    report.add_test_suite(suite);
    Ok(report.to_string()?)
}

fn case(result: &CaseResult, args: &Args) -> TestCase {
    let mut status = match result.status {
        Status::Pass => TestCaseStatus::success(),
        Status::Fail => TestCaseStatus::non_success(NonSuccessKind::Failure),
        Status::Skip | Status::Known => TestCaseStatus::skipped(),
    };
    if let Some(reason) = &result.skip_reason {
        status.set_message(reason);
    }
    if let Some(failure) = &result.failure {
        let known = if result.status == Status::Known { "known failure: " } else { "" };
        let description =
            [result.trial.description(), failure.detail.clone(), rerun::case(args, &result.id)];
        status
            .set_type(failure.kind.name())
            .set_message(format!("{known}{}", failure.headline))
            .set_description(escape_lines(&description.join("\n")));
    }
    let mut case = TestCase::new(&result.id, status);
    case.set_classname(result.id.split('/').next().unwrap_or_default());
    if let Some(failure) = result.failure.as_ref().filter(|it| !it.message.is_empty()) {
        case.set_system_err(escape_lines(&failure.message));
    }
    case
}
