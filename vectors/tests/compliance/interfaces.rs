//! Every other way to drive the inflater must give a written case the same result.

use std::io::{self, Read};

use flatelab_engine::{
    Event, Field, Finding, InflateError, InflateOptions, Inflater, Item, Observer, Part, Report,
    Rule, inflate,
};
use flatelab_vectors::{Case, Vector};

use crate::judge::{judge, options};

pub fn assert_all_agree(case: &Case, vector: &Vector, report: &Report) {
    let (stream, options) = (&*vector.stream.bytes(), &options(case, vector));
    assert_eq!(judge(case, vector, options, 1), *report, "{}: a byte at a time", case.id);
    let mut output = Vec::new();
    Inflater::new(stream, options).copy_to(&mut output).unwrap();
    let known = Known { case, stream, options, report, output: &output };
    known.read_and_inflate();
    known.limit_output();
    known.allow_its_rule();
    known.observe();
    known.show_bytes();
    known.follow_live();
}

/// A case, with what the engine was already found to make of it.
struct Known<'a> {
    case: &'a Case,
    stream: &'a [u8],
    options: &'a InflateOptions,
    report: &'a Report,
    output: &'a [u8],
}

impl Known<'_> {
    fn read_and_inflate(&self) {
        let (id, is_valid, mut output) = (&self.case.id, self.report.is_valid(), Vec::new());
        let mut inflater = Inflater::new(self.stream, self.options);
        assert_eq!(inflater.read(&mut []).unwrap(), 0, "{id}");
        assert_eq!(inflater.read_to_end(&mut output).is_ok(), is_valid, "{id}");
        assert!(output == self.output, "{id}: `Read` gives other output");
        let inflated = inflate(self.stream, self.options).ok();
        assert!(inflated == is_valid.then_some(output), "{id}: `inflate` gives other output");
    }

    fn limit_output(&self) {
        let Some((_, most)) = self.output.split_last().filter(|_| self.report.is_valid()) else {
            return;
        };
        let within = |limit: &[u8]| {
            let (options, mut output) =
                (self.options.clone().max_output(limit.len() as u64), vec![]);
            let result = Inflater::new(self.stream, &options).copy_to(&mut output);
            assert!(output == limit, "{}: not the output up to the limit", self.case.id);
            result
        };
        assert!(within(self.output).is_ok(), "{}", self.case.id);
        assert!(matches!(within(most), Err(InflateError::OutputLimit(_))), "{}", self.case.id);
    }

    fn allow_its_rule(&self) {
        let (Some(rule), id) = (self.case.rule, &self.case.id) else { return };
        let (options, mut output) = (self.options.clone().allow(rule), Vec::new());
        let report = Inflater::new(self.stream, &options).copy_to(&mut output).unwrap();
        assert!(!report.counts.contains_key(&rule), "{id}");
        // Zeros stand for what is out of reach, as in the assembler; any dictionary is taken.
        if matches!(rule, Rule::DistanceTooFar | Rule::ZlibDictionaryMissing | Rule::ZlibDictid) {
            let tokens = self.case.script().unwrap().assemble_with_output().unwrap();
            assert!(output == tokens.output, "{id}: not the output of its tokens");
        }
        if self.case.topic() == "trailing" {
            let report = Inflater::new(self.stream, &self.options.clone().embedded()).finish();
            assert_eq!(report.unwrap().findings, [], "{id}: embedded");
        }
    }

    fn show_bytes(&self) {
        for finding in self.report.findings.iter().filter(|finding| finding.width > 0) {
            let end = (finding.bit + u64::from(finding.width)).div_ceil(8);
            let bytes = &self.stream[finding.bit as usize / 8..end as usize];
            assert_eq!(finding.bytes, bytes, "{}: the bytes at fault", self.case.id);
        }
    }

    /// Once a whole stream is in, its output must come without waiting for the input to close.
    fn follow_live(&self) {
        if self.case.rule.is_none() {
            let mut inflater = Inflater::new(self.stream.chain(StaysOpen), self.options);
            inflater.read_exact(&mut vec![0; self.output.len()]).unwrap();
        }
    }

    fn observe(&self) {
        let mut witness = Witness { known: self, bit: 0, output: Vec::new(), findings: Vec::new() };
        let report = Inflater::new(self.stream, self.options).observe(&mut witness).finish();
        let id = &self.case.id;
        assert_eq!(report.unwrap(), *self.report, "{id}: observed");
        assert_eq!(witness.bit, self.stream.len() as u64 * 8, "{id}: bits that no event covers");
        assert_eq!(witness.findings, self.report.findings, "{id}: the findings passed on");
        assert!(witness.output.starts_with(self.output), "{id}: the events' output");
    }
}

/// A source that would block for ever.
struct StaysOpen;

impl Read for StaysOpen {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        panic!("the inflater waits for more input, with output still due")
    }
}

/// Checks that the events follow each other without a gap, and adds up what they say.
struct Witness<'a> {
    known: &'a Known<'a>,
    bit: u64,
    output: Vec<u8>,
    findings: Vec<Finding>,
}

impl Observer for Witness<'_> {
    fn event(&mut self, event: &Event<'_>) -> io::Result<()> {
        let Known { stream, case, .. } = self.known;
        let bit = |at: u64| u64::from(stream[at as usize / 8] >> (at % 8) & 1);
        let bits = (0..event.width.min(56)).map(|index| bit(self.bit + index) << index).sum();
        let expected = (self.bit, bits, self.output.len() as u64);
        assert_eq!((event.bit, event.bits, event.place.output_offset), expected, "{}", case.id);
        self.bit += event.width;
        match event.item {
            Item::Literal(byte) => self.output.push(byte),
            Item::Bytes(Part::Stored, bytes) => self.output.extend(bytes),
            Item::Match(token, bytes) => {
                assert_eq!(u64::from(token.widths.iter().sum::<u8>()), event.width, "{}", case.id);
                self.output.extend(bytes);
            }
            // Two values of FCHECK can be right.
            Item::Check { field, stored, computed } if field != Field::Fcheck => {
                assert!(stored == computed || case.rule.is_some(), "{}: {field}", case.id);
            }
            _ => {}
        }
        Ok(())
    }

    fn finding(&mut self, finding: &Finding) -> io::Result<()> {
        self.findings.push(finding.clone());
        Ok(())
    }
}
