//! Whether what a subject did is right.

mod decoded;
mod encoded;

use flatelab_engine::{Expectation, Finding, Rule};

#[cfg(feature = "peers")]
pub(crate) use encoded::findings as encoded;

use super::{Expected, Failure, FailureKind, Specimen, Suite};
use crate::driver::{Attempt, Ending};

/// What fails a decoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Profile {
    /// Getting a valid stream wrong, or accepting one that an RFC obliges it to refuse.
    Rfc,
    /// Also accepting any other stream that is plainly invalid. The default.
    Standard,
    /// Also treating a disputed stream otherwise than C zlib does.
    Zlib,
}

impl Profile {
    fn expectation(self, expected: &Expected) -> Expectation {
        match (self, expected.verdict, expected.rule) {
            (Self::Rfc, Expectation::ShouldReject, _) => Expectation::Either,
            (Self::Zlib, Expectation::Either, Some(Rule::ReservedDistanceCodes)) => {
                Expectation::ShouldReject
            }
            (Self::Zlib, Expectation::Either, _) => Expectation::Accept,
            (_, verdict, _) => verdict,
        }
    }
}

/// The failure, if there is one, and the findings in an encoder's stream.
pub(super) fn judge(
    suite: &Suite,
    specimen: &Specimen,
    attempt: &Attempt,
) -> (Option<Failure>, Vec<Finding>) {
    let (job, output, mut findings) = (&specimen.job, &attempt.output, Vec::new());
    let failure = match (&attempt.ending, &specimen.expected) {
        _ if output.is_cut_off() => {
            let detail = format!("it was cut off after {} bytes", output.limit());
            Some(failure(FailureKind::WrongOutput, "writes far too much output", detail))
        }
        (Ending::Crashed(how), _) => {
            Some(failure(FailureKind::Crash, format!("ends with {how}"), ""))
        }
        (Ending::TimedOut(limit), _) => Some(failure(
            FailureKind::Timeout,
            "gives no result in time",
            format!("the limit was {limit:?}"),
        )),
        (Ending::Refused(status), None) => Some(refusal("refuses a payload", *status)),
        (Ending::Refused(status), Some(expected)) => {
            let is_wrong = suite.profile.expectation(expected) == Expectation::Accept;
            is_wrong.then(|| decoded::refusal(expected, *status))
        }
        (Ending::Accepted, Some(expected)) if suite.profile.expectation(expected).is_reject() => {
            Some(decoded::acceptance(job, expected))
        }
        (Ending::Accepted, Some(expected)) => decoded::wrong_output(job, expected, output),
        (Ending::Accepted, None) => {
            findings = encoded::findings(job, output);
            encoded::fault(&findings, suite.is_strict)
        }
    };
    (
        failure.map(|failure| Failure { message: attempt.message.trim_end().into(), ..failure }),
        findings,
    )
}

fn failure(kind: FailureKind, headline: impl Into<String>, detail: impl Into<String>) -> Failure {
    Failure {
        kind,
        rule: None,
        headline: headline.into(),
        detail: detail.into(),
        message: String::new(),
    }
}

fn refusal(headline: &str, status: Option<i32>) -> Failure {
    let detail = status.map(|status| format!("exit status {status}"));
    failure(FailureKind::RefusedValid, headline, detail.unwrap_or_default())
}
