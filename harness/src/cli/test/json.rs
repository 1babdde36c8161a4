//! `--json`. Scripts rely on these names.

use serde::Serialize;

use crate::cli::json::{JsonFinding, line};
use crate::subject::Role;
use crate::{CaseResult, Results, Status};

#[derive(Serialize)]
struct Report<'a> {
    role: &'static str,
    format: &'static str,
    success: bool,
    summary: Summary,
    /// Why the run ended early, or proves nothing.
    stopped: Option<&'a str>,
    stale_known_failures: &'a [String],
    cases: Vec<Case<'a>>,
}

#[derive(Serialize)]
struct Summary {
    passed: usize,
    failed: usize,
    skipped: usize,
    known: usize,
}

#[derive(Serialize)]
struct Case<'a> {
    id: &'a str,
    status: &'static str,
    #[serde(flatten)]
    failure: Option<Failure<'a>>,
    /// Why it was skipped.
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    findings: Option<Vec<JsonFinding<'a>>>,
}

#[derive(Serialize)]
struct Failure<'a> {
    kind: &'static str,
    rule: Option<&'static str>,
    message: &'a str,
    detail: &'a str,
    stderr: &'a str,
}

pub(super) fn report(results: &Results) -> String {
    let [passed, failed, skipped, known] =
        [Status::Pass, Status::Fail, Status::Skip, Status::Known].map(|it| results.count(it));
    line(&Report {
        role: results.role.name(),
        format: results.format.name(),
        success: results.is_success(),
        summary: Summary { passed, failed, skipped, known },
        stopped: results.stop.as_ref().map(|stop| stop.message()),
        stale_known_failures: &results.stale_entries,
        cases: results.cases.iter().map(|it| case(it, results.role)).collect(),
    })
}

fn case(case: &CaseResult, role: Role) -> Case<'_> {
    Case {
        id: &case.id,
        status: case.status.name(),
        failure: case.failure.as_ref().map(|failure| Failure {
            kind: failure.kind.name(),
            rule: failure.rule.map(|rule| rule.id()),
            message: &failure.headline,
            detail: &failure.detail,
            stderr: &failure.message,
        }),
        reason: case.skip_reason.as_deref(),
        findings: (role == Role::Encoder).then(|| case.findings.iter().map(Into::into).collect()),
    }
}
