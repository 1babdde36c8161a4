//! Every vector on the engine.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::io::{self, Read, Write};

use flatelab_engine::text::{Script, View, dump};
use flatelab_engine::{Format, InflateOptions, Inflater, Report, Rule};
use flatelab_vectors::{Blob, Case, Vector, huge, suite};

use crate::is_written;

/// One test, from the cheapest cases to the dearest, so that a faulty engine fails it soon.
#[test]
fn every_vector_gets_its_verdict() {
    let mut diagnostics = String::new();
    let (mut seen, mut sweeps) = (BTreeSet::new(), Vec::new());
    for case in Format::ALL.into_iter().flat_map(suite) {
        if !is_written(&case) {
            sweeps.push(case);
            continue;
        }
        let vector = case.build();
        let report = judge_both_paths(&case, &vector);
        assert_same_in_pieces(&case, &vector, &report);
        if case.rule.is_some() && seen.insert(crate::name(&case).to_string()) {
            describe(&case, &report, &mut diagnostics);
            assert_dump_assembles(&case, &vector);
        }
    }
    insta::assert_snapshot!("findings", diagnostics);
    for case in sweeps {
        judge_both_paths(&case, &case.build());
    }
}

#[test]
#[ignore = "decodes 40 GB"]
fn every_huge_vector_gets_its_verdict() {
    for case in Format::ALL.into_iter().flat_map(huge) {
        let vector = case.build();
        judge(&case, &vector, &options(&case, &vector), usize::MAX);
    }
}

fn options(case: &Case, vector: &Vector) -> InflateOptions {
    let options = InflateOptions::new(case.format);
    match &vector.dictionary {
        Some(dictionary) => options.dictionary(dictionary),
        None => options,
    }
}

fn judge_both_paths(case: &Case, vector: &Vector) -> Report {
    let options = options(case, vector);
    let report = judge(case, vector, &options, usize::MAX);
    let plain = judge(case, vector, &options.without_fast_lane(), usize::MAX);
    assert_eq!(report, plain, "{}: the fast lane changes the report", case.id);
    report
}

fn assert_same_in_pieces(case: &Case, vector: &Vector, whole: &Report) {
    let in_pieces = judge(case, vector, &options(case, vector), 1);
    assert_eq!(in_pieces, *whole, "{}: reading a byte at a time changes the report", case.id);
}

/// The observer must have been told of every bit.
fn assert_dump_assembles(case: &Case, vector: &Vector) {
    let (stream, mut text) = (vector.stream.bytes(), Vec::new());
    dump(&stream[..], &options(case, vector), View::Text, &mut text).unwrap();
    let again = Script::parse(str::from_utf8(&text).unwrap()).and_then(|it| it.assemble());
    assert!(again.is_ok_and(|again| again == *stream), "{}: its dump is another stream", case.id);
}

/// Holds the engine to all that the case says, reading at most `chunk` bytes at a time.
fn judge(case: &Case, vector: &Vector, options: &InflateOptions, chunk: usize) -> Report {
    let id = &case.id;
    let source = Source { stream: &vector.stream, offset: 0, chunk };
    let mut sink = Sink { id, expected: vector.output.as_ref(), offset: 0 };
    let report = Inflater::new(source, options).copy_to(&mut sink).unwrap();

    let rules = report.counts.keys().copied();
    let rules: Vec<_> = rules.filter(|&rule| !is_premise(rule, case.rule)).collect();
    assert_eq!(rules, case.rule.as_slice(), "{id}");
    assert!(!case.expect.is_reject() || !report.is_valid(), "{id}: no finding is an error");
    assert_eq!(report.output_bytes, sink.offset, "{id}: the size of the output");
    let finding = report.findings.iter().find(|finding| Some(finding.rule) == case.rule);
    if case.bit.is_some() {
        assert_eq!(finding.map(|finding| finding.bit), case.bit, "{id}: the bit at fault");
    }
    if let Some(output) = &vector.output {
        assert_eq!(sink.offset, output.len(), "{id}: the output ends early");
        let end =
            if case.topic() == "trailing" { case.bit.unwrap() / 8 } else { vector.stream.len() };
        assert_eq!(report.consumed_bytes, end, "{id}: the end of the stream");
    }
    report
}

/// Whether `warning` is about a code without which `fault` cannot be committed.
fn is_premise(warning: Rule, fault: Option<Rule>) -> bool {
    use Rule::*;
    matches!(
        (warning, fault),
        (NoDistanceCode, Some(MatchWithoutDistanceCode))
            | (LoneDistanceCode | LoneEndOfBlock, Some(UnusedCodeword))
            | (ReservedDistanceCodes, Some(InvalidDistanceSymbol))
    )
}

/// What the report says that no case states.
fn describe(case: &Case, report: &Report, text: &mut String) {
    let Report { consumed_bytes, output_bytes, .. } = report;
    let finding = report.findings.iter().find(|finding| Some(finding.rule) == case.rule).unwrap();
    let (count, kept) = (report.counts[&finding.rule], report.findings.len());
    let (place, bits) = (finding.place, finding.bit..finding.bit + u64::from(finding.width));
    let block = place.block.map_or(String::new(), |block| format!(", block {block}"));
    writeln!(
        text,
        "{}: {consumed_bytes} bytes in, {output_bytes} out, broken {count}x, {kept} kept\n  \
         bits {bits:?}, member {}{block}, output {}: {}\n  allowed: {}",
        case.id,
        place.member,
        place.output_offset,
        finding.message,
        finding.allowed.as_deref().unwrap_or_default(),
    )
    .unwrap();
    finding.cause.iter().for_each(|cause| writeln!(text, "  cause: {cause}").unwrap());
}

struct Source<'a> {
    stream: &'a Blob,
    offset: u64,
    chunk: usize,
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = buffer.len().min(self.chunk);
        let count = self.stream.at(self.offset).read(&mut buffer[..most])?;
        self.offset += count as u64;
        Ok(count)
    }
}

/// Compares output as it comes.
struct Sink<'a> {
    id: &'a str,
    expected: Option<&'a Blob>,
    offset: u64,
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let difference = self.expected.and_then(|it| it.first_difference(self.offset, bytes));
        assert_eq!(difference, None, "{}: the first wrong byte of output", self.id);
        self.offset += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
