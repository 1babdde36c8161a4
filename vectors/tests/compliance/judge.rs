//! The engine against all that one case says.

use std::io::{self, Read, Write};

use flatelab_engine::{InflateOptions, Inflater, Report, Rule};
use flatelab_vectors::{Blob, Case, Vector};

pub fn options(case: &Case, vector: &Vector) -> InflateOptions {
    let options = InflateOptions::new(case.format);
    match &vector.dictionary {
        Some(dictionary) => options.dictionary(dictionary),
        None => options,
    }
}

/// Checks verdict, rule, position, output and end of stream. Reads are of at most `chunk` bytes.
pub fn judge(case: &Case, vector: &Vector, options: &InflateOptions, chunk: usize) -> Report {
    let id = &case.id;
    let source = Source { stream: &vector.stream, offset: 0, chunk };
    let mut sink = Sink { id, expected: vector.output.as_ref(), offset: 0 };
    let report = Inflater::new(source, options).copy_to(&mut sink).unwrap();

    let rules = report.counts.keys().copied();
    let rules: Vec<_> = rules.filter(|&rule| !goes_with(rule, case.rule)).collect();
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

/// Whether `other` cannot be told from `fault`: one is about a code, the other about using it.
fn goes_with(other: Rule, fault: Option<Rule>) -> bool {
    use Rule::*;
    matches!(
        (other, fault),
        (NoDistanceCode, Some(MatchWithoutDistanceCode))
            | (LoneDistanceCode | LoneEndOfBlock, Some(UnusedCodeword))
            | (ReservedDistanceCodes, Some(InvalidDistanceSymbol))
            | (UnusedCodeword, Some(IncompleteCode))
    )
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
