//! What came of a run.

use std::fmt;

use flatelab_engine::{Finding, Format, Rule};

use super::Trial;
use super::summary::Summary;
use crate::subject::Role;

/// The outcome of a run. It displays as a summary, with the failures grouped by cause.
#[derive(Clone, Debug)]
#[must_use = "call `assert_success` or `is_success`"]
pub struct Results {
    pub(crate) role: Role,
    pub(crate) format: Format,
    pub(crate) cases: Vec<CaseResult>,
    /// Entries among the known failures whose cases all pass.
    pub(crate) stale_entries: Vec<String>,
    pub(crate) stop: Option<Stop>,
}

/// Why a run ended early, or proves nothing.
#[derive(Clone, Debug)]
pub(crate) enum Stop {
    /// The subject hangs or crashes on the simplest cases.
    Hopeless(String),
    CannotJudge(String),
    /// No case was selected, or all were skipped.
    NothingRan(String),
}

impl Stop {
    pub fn message(&self) -> &str {
        let (Self::Hopeless(message) | Self::CannotJudge(message) | Self::NothingRan(message)) =
            self;
        message
    }
}

impl Results {
    /// Each selected case, in the suite's order.
    pub fn cases(&self) -> &[CaseResult] {
        &self.cases
    }

    /// How many cases have this status.
    pub fn count(&self, status: Status) -> usize {
        self.cases.iter().filter(|case| case.status == status).count()
    }

    /// Whether cases ran, none failed but the known ones, and those are still failing.
    pub fn is_success(&self) -> bool {
        self.stop.is_none() && self.stale_entries.is_empty() && self.count(Status::Fail) == 0
    }

    /// Panics with the summary, unless the run [is a success](Self::is_success).
    #[track_caller]
    pub fn assert_success(&self) {
        assert!(self.is_success(), "\n{self}");
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Summary { results: self, rerun: &|id| format!(".only(\"{id}\")") }.fmt(f)
    }
}

/// The outcome of one case.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CaseResult {
    /// The case's id, with its parameters.
    pub id: String,
    /// How it went.
    pub status: Status,
    /// Present if it failed, whether that was known or not.
    pub failure: Option<Failure>,
    /// What the checker finds in an encoder's stream.
    pub findings: Vec<Finding>,
    pub(crate) trial: Trial,
    pub(crate) input_bytes: u64,
    /// Whether the subject took its input, if it ran to an end.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the matrix reads it"))]
    pub(crate) is_accepted: Option<bool>,
    pub(crate) skip_reason: Option<String>,
    /// Skipped since the subject kept hanging, not for want of an ability.
    pub(crate) is_abandoned: bool,
}

impl CaseResult {
    pub(super) fn new(trial: &Trial, status: Status) -> Self {
        Self {
            id: trial.id.clone(),
            status,
            failure: None,
            findings: Vec::new(),
            trial: trial.clone(),
            input_bytes: 0,
            is_accepted: None,
            skip_reason: None,
            is_abandoned: false,
        }
    }

    pub(super) fn skipped(trial: &Trial, reason: String) -> Self {
        Self { skip_reason: Some(reason), ..Self::new(trial, Status::Skip) }
    }

    pub(super) fn abandoned(trial: &Trial, reason: &str) -> Self {
        Self { is_abandoned: true, ..Self::skipped(trial, reason.into()) }
    }

    /// How it failed, if it did.
    pub fn kind(&self) -> Option<FailureKind> {
        self.failure.as_ref().map(|failure| failure.kind)
    }
}

/// How a case went.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Status {
    /// The subject did right.
    Pass,
    /// It did not.
    Fail,
    /// The case was not run.
    Skip,
    /// It failed, and is among the known failures.
    Known,
}

impl Status {
    /// `pass`, `fail`, `skip` or `known`.
    pub fn name(self) -> &'static str {
        ["pass", "fail", "skip", "known"][self as usize]
    }
}

/// What a subject did wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The kind of fault.
    pub kind: FailureKind,
    /// The rule that the stream breaks, where that bears on the failure.
    pub rule: Option<Rule>,
    /// What happened, in words that hold for every case with the same cause.
    pub headline: String,
    /// What happened in this case. It may be empty, or have several lines.
    pub detail: String,
    /// The subject's standard error or error message, as it was: escape it before showing it.
    pub message: String,
}

impl Failure {
    /// Equal for failures that seem to have one cause. Words with digits, such as offsets and
    /// checksums, differ from case to case, and are left out.
    pub(crate) fn cause(&self) -> (FailureKind, &str, String) {
        let is_telling = matches!(self.kind, FailureKind::RefusedValid | FailureKind::Crash);
        let words = self.message.split(|it: char| !it.is_alphanumeric());
        let words =
            words.filter(|word| is_telling && word.len() > 2 && !word.contains(char::is_numeric));
        (self.kind, &self.headline, words.collect())
    }
}

/// The kinds of fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum FailureKind {
    /// A decoder refused a valid stream, or an encoder its payload.
    RefusedValid,
    /// A decoder accepted a stream that it is to refuse.
    AcceptedInvalid,
    /// A decoder's output is wrong, or an encoder's stream decodes to something else.
    WrongOutput,
    /// An encoder's stream breaks a rule.
    InvalidStream,
    /// A panic, a signal, or an exit status that stands for one.
    Crash,
    /// No result in time.
    Timeout,
}

impl FailureKind {
    /// Its name in reports, such as `refused-valid`.
    pub fn name(self) -> &'static str {
        ["refused-valid", "accepted-invalid", "wrong-output", "invalid-stream", "crash", "timeout"]
            [self as usize]
    }
}

impl fmt::Display for FailureKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
