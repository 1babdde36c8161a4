//! The verdict on one stream, for people and as JSON.

use std::collections::BTreeMap;
use std::path::Path;

use flatelab_engine::{Finding, Rule, Severity};
use serde::Serialize;

use super::json::{self, JsonFinding};
use super::reading::input_name;
use super::style::{self, BAD, DOUBTFUL, GOOD, counted, paint};
use crate::input::{Reading, Verdict};
use crate::plain_text::escape;

/// A verdict, with all that says which stream it is about.
pub(super) struct Judged<'a> {
    pub path: &'a Path,
    pub entry: Option<&'a str>,
    pub reading: &'a Reading,
    pub verdict: &'a Verdict,
    /// The least severity that fails a stream.
    pub failing: Severity,
}

/// `a.zip`, or `a.zip, entry b.txt`.
pub(super) fn subject(path: &Path, entry: Option<&str>) -> String {
    let entry = entry.map(|name| format!(", entry {}", escape(name)));
    input_name(path) + &entry.unwrap_or_default()
}

/// `valid` or `invalid`, and how many findings there are of each severity.
pub(super) fn outcome(counts: &BTreeMap<Rule, u64>, failing: Severity) -> String {
    let worst = counts.keys().map(|rule| rule.severity()).max();
    let mut text = match worst {
        Some(Severity::Error) => paint(BAD, "invalid"),
        _ if worst >= Some(failing) => paint(DOUBTFUL, "valid, but fails --strict"),
        _ => paint(GOOD, "valid"),
    };
    for severity in [Severity::Error, Severity::Warning, Severity::Note] {
        let of_severity = counts.iter().filter(|(rule, _)| rule.severity() == severity);
        match of_severity.map(|(_, count)| count).sum() {
            0 => {}
            count => text += &format!(", {}", counted(count, severity.name())),
        }
    }
    text
}

impl Judged<'_> {
    pub fn passes(&self) -> bool {
        self.verdict.passes(self.failing)
    }

    /// The diagnostics of the findings that `is_shown` picks, each followed by a blank line.
    pub fn diagnostics(&self, mut is_shown: impl FnMut(&Finding) -> bool) -> String {
        let Verdict { report, span, file_offsets, .. } = self.verdict;
        let mut text = String::new();
        for (finding, offset) in report.findings.iter().zip(file_offsets) {
            if is_shown(finding) {
                let position = span.as_ref().map(|_| format!(", byte {offset} of the file"));
                let whereabouts = subject(self.path, self.entry) + &position.unwrap_or_default();
                text += &(style::diagnostic(finding, Some(&whereabouts)) + "\n");
            }
        }
        for (&rule, &count) in report.counts.iter().filter(|_| !text.is_empty()).collect::<Vec<_>>()
        {
            let kept = report.findings.iter().filter(|finding| finding.rule == rule).count() as u64;
            if count > kept {
                text += &format!("{} more of {rule} are counted, but not shown\n\n", count - kept);
            }
        }
        text
    }

    /// The outcome, how the stream was read, and its sizes.
    pub fn summary(&self) -> String {
        let Verdict { format, report, span, .. } = self.verdict;
        let mut steps: Vec<_> = self.reading.steps().chain([format.to_string()]).collect();
        steps.extend((report.members > 1).then(|| counted(report.members, "member")));
        steps.push(format!(
            "{} read, {} of output",
            counted(report.consumed_bytes, "byte"),
            report.output_bytes
        ));
        steps.extend(span.as_ref().map(|it| format!("from offset {} to {}", it.start, it.end)));
        let (subject, outcome) =
            (subject(self.path, self.entry), outcome(&report.counts, self.failing));
        let doubt = self.doubt().map(|doubt| format!("  note: {doubt}\n")).unwrap_or_default();
        format!("{subject}: {outcome} ({})\n{doubt}", steps.join(", "))
    }

    /// A guess matters only if the stream is faulty as it was read.
    fn doubt(&self) -> Option<&str> {
        self.reading.doubt.as_deref().filter(|_| !self.verdict.passes(Severity::Warning))
    }

    pub fn json(&self) -> String {
        let Verdict { format, report, span, file_offsets } = self.verdict;
        let findings = report.findings.iter().zip(file_offsets);
        json::line(&JsonStream {
            path: &self.path.to_string_lossy(),
            entry: self.entry,
            format: format.name(),
            valid: report.is_valid(),
            passed: self.passes(),
            consumed_bytes: report.consumed_bytes,
            output_bytes: report.output_bytes,
            members: report.members,
            offset: span.as_ref().map_or(0, |span| span.start),
            end_offset: span.as_ref().map_or(report.consumed_bytes, |span| span.end),
            paste: self.reading.paste.as_deref(),
            container: self.reading.container.as_deref(),
            note: self.doubt(),
            counts: report.counts.iter().map(|(rule, &count)| (rule.id(), count)).collect(),
            findings: findings
                .map(|(finding, &file_offset)| PlacedFinding {
                    finding: finding.into(),
                    file_offset,
                })
                .collect(),
        })
    }
}

/// Scripts rely on these names.
#[derive(Serialize)]
struct JsonStream<'a> {
    path: &'a str,
    entry: Option<&'a str>,
    format: &'static str,
    valid: bool,
    passed: bool,
    consumed_bytes: u64,
    output_bytes: u64,
    members: u64,
    offset: u64,
    end_offset: u64,
    paste: Option<&'a str>,
    container: Option<&'a str>,
    note: Option<&'a str>,
    counts: BTreeMap<&'static str, u64>,
    findings: Vec<PlacedFinding<'a>>,
}

#[derive(Serialize)]
struct PlacedFinding<'a> {
    #[serde(flatten)]
    finding: JsonFinding<'a>,
    file_offset: u64,
}
