//! Every vector on the engine.

use std::collections::BTreeSet;
use std::fmt::Write;

use flatelab_engine::{Finding, Format, Report};
use flatelab_vectors::{Case, Vector, huge, suite};

use crate::judge::{judge, options};
use crate::{interfaces, is_written, name};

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
        if seen.insert(name(&case).to_string()) {
            interfaces::assert_all_agree(&case, &vector, &report);
            if case.rule.is_some() {
                describe(&case, &report, &mut diagnostics);
            }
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

fn judge_both_paths(case: &Case, vector: &Vector) -> Report {
    let options = options(case, vector);
    let report = judge(case, vector, &options, usize::MAX);
    let plain = judge(case, vector, &options.without_fast_lane(), usize::MAX);
    assert_eq!(report, plain, "{}: the fast lane changes the report", case.id);
    report
}

/// What the report says that no case states: the sizes, and the first finding of each rule.
fn describe(case: &Case, report: &Report, text: &mut String) {
    let Report { consumed_bytes, output_bytes, members, findings, .. } = report;
    let sizes = format!("{consumed_bytes} bytes in, {output_bytes} out, members: {members}");
    writeln!(text, "{}: {sizes}", case.id).unwrap();
    for (rule, count) in &report.counts {
        let kept: Vec<_> = findings.iter().filter(|finding| finding.rule == *rule).collect();
        let Finding { bit, width, place, message, allowed, cause, .. } = kept[0];
        let block = place.block.map_or(String::new(), |block| format!(", block {block}"));
        let place = format!("member {}{block}, output {}", place.member, place.output_offset);
        let times = format!("{} of {count} kept", kept.len());
        writeln!(text, "  {rule}, {times}: {width} bits at {bit}, {place}\n    {message}").unwrap();
        allowed.iter().for_each(|allowed| writeln!(text, "    allowed: {allowed}").unwrap());
        cause.iter().for_each(|cause| writeln!(text, "    cause: {cause}").unwrap());
    }
}
