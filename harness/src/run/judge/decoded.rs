//! What a decoder did wrong. The case alone decides that; the engine only explains it.

use std::io;

use flatelab_engine::{Event, Expectation, Format, Inflater, Item, Observer, Part, Report, Rule};

use super::failure;
use crate::limits::KEPT_OUTPUT_BYTES;
use crate::run::{Expected, Failure, FailureKind};
use crate::{Job, Output};

pub(super) fn refusal(expected: &Expected, status: Option<i32>) -> Failure {
    let headline = match (expected.verdict, expected.rule) {
        (Expectation::Either, Some(rule)) => {
            format!("refuses a stream with {rule}, which C zlib accepts")
        }
        _ => "refuses a valid stream".into(),
    };
    Failure { rule: expected.rule, ..super::refusal(&headline, status) }
}

pub(super) fn acceptance(job: &Job, expected: &Expected) -> Failure {
    let headline = match (expected.verdict, expected.rule) {
        (Expectation::Either, Some(rule)) => {
            format!("accepts a stream with {rule}, which C zlib refuses")
        }
        (_, Some(rule)) => format!("accepts a stream that breaks the rule {rule}"),
        (_, None) => "accepts an invalid stream".into(),
    };
    let findings = report(job).map(|report| report.findings).unwrap_or_default();
    let finding = findings.iter().find(|finding| Some(finding.rule) == expected.rule);
    let detail = finding.map(ToString::to_string).unwrap_or_default();
    Failure { rule: expected.rule, ..failure(FailureKind::AcceptedInvalid, headline, detail) }
}

pub(super) fn wrong_output(job: &Job, expected: &Expected, output: &Output) -> Option<Failure> {
    let right = expected.output.as_ref()?;
    let sizes = format!("{} bytes, not {}", output.len, right.len());
    let (headline, detail) = match output.difference {
        Some(offset) if offset < right.len() => {
            let given = output
                .bytes
                .get(offset as usize)
                .map_or("wrong".into(), |byte| format!("{byte:#04x}"));
            let (wanted, token) = (right.at(offset)[0], token_at(job, offset));
            (
                "writes a wrong byte",
                format!("output byte {offset} is {given}, not {wanted:#04x}{token}"),
            )
        }
        Some(_) => ("writes more than the stream holds", sizes),
        None if output.len < right.len() => (
            "stops early, and reports success",
            format!("{sizes}: byte {} is missing{}", output.len, token_at(job, output.len)),
        ),
        None => {
            let (said, end) = (output.consumed?, stream_end(job, expected.rule)?);
            (
                "misplaces the end of the stream",
                (said != end).then(|| format!("it consumed {said} bytes, not {end}"))?,
            )
        }
    };
    Some(failure(FailureKind::WrongOutput, headline, detail))
}

/// Where the stream ends, unless decoders may differ on that.
fn stream_end(job: &Job, rule: Option<Rule>) -> Option<u64> {
    match (rule, job.format) {
        (Some(Rule::TrailingBytes), Format::Raw | Format::Zlib) => {
            report(job).map(|it| it.consumed_bytes)
        }
        (Some(Rule::GzipTrailingGarbage | Rule::GzipTrailingZeros), _) => None,
        _ => Some(job.input.len()),
    }
}

fn inflater<'a>(job: &'a Job) -> Inflater<'a> {
    Inflater::new(job.whole_reader(), &job.inflate_options().max_output(KEPT_OUTPUT_BYTES))
}

fn report(job: &Job) -> Option<Report> {
    inflater(job).finish().ok()
}

/// Words on the token that gives this byte of output.
fn token_at(job: &Job, offset: u64) -> String {
    let mut finder = TokenFinder { offset, words: String::new() };
    // The finder ends the decoding with an error once it has its answer.
    let _ = inflater(job).observe(&mut finder).finish();
    finder.words
}

struct TokenFinder {
    offset: u64,
    words: String,
}

impl Observer for TokenFinder {
    fn event(&mut self, event: &Event<'_>) -> io::Result<()> {
        let reaches = |len: usize| event.place.output_offset + len as u64 > self.offset;
        let token = match event.item {
            Item::Literal(_) if reaches(1) => "a literal".into(),
            Item::Bytes(Part::Stored, bytes) if reaches(bytes.len()) => "stored data".into(),
            Item::Match(token, bytes) if reaches(bytes.len()) => {
                format!("a match of length {} at distance {}", token.length, token.distance)
            }
            _ => return Ok(()),
        };
        let (bit, block) = (event.bit, event.place.block.unwrap_or(1));
        self.words = format!("; it comes from {token} at bit {bit}, in block {block}");
        Err(io::ErrorKind::Other.into())
    }
}
