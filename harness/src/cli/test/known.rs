//! `--write-known-failures`.

use std::collections::{BTreeMap, BTreeSet};

use crate::run::known::entry;
use crate::run::summary::groups;
use crate::{CaseResult, FailureKind, Results, Status};

const HEADING: &str = "# Known failures: a case id or a glob on each line.";

/// The list without its stale entries and with the new failures, which become known ones.
pub(super) fn update(list: &str, results: &mut Results) -> String {
    let stale = std::mem::take(&mut results.stale_entries);
    let lines = if list.is_empty() { HEADING } else { list }.lines();
    let kept = lines.filter(|line| !stale.iter().any(|it| it == entry(line)));
    let mut list: String = kept.flat_map(|line| [line, "\n"]).collect();
    let given_up = given_up(&results.cases);
    for group in groups(results.cases.iter().filter(|case| case.status == Status::Fail)) {
        list += &format!("\n# {}: {}\n", group.failure().kind, group.failure().headline);
        let entries = group.cases.iter().map(|case| {
            let is_timeout = case.kind() == Some(FailureKind::Timeout);
            given_up.get(&case.trial.sweep()).filter(|_| is_timeout).unwrap_or(&case.id)
        });
        list.extend(BTreeSet::from_iter(entries).into_iter().flat_map(|entry| [entry, "\n"]));
    }
    for case in results.cases.iter_mut().filter(|case| case.failure.is_some()) {
        case.status = Status::Known;
    }
    list
}

/// One glob for each sweep that was given up, since it varies which of its cases run.
fn given_up(cases: &[CaseResult]) -> BTreeMap<(&str, bool), String> {
    let glob = |sweep: (&str, bool)| {
        let is_suspect =
            |case: &&CaseResult| case.is_abandoned || case.kind() == Some(FailureKind::Timeout);
        let suspects = cases.iter().filter(|case| case.trial.sweep() == sweep).filter(is_suspect);
        let names = suspects.filter_map(|case| case.id.rsplit('/').next()?.split('.').next());
        match sweep.0.contains('/') {
            true => format!("{}/*", sweep.0),
            // Under a topic, `*` would take in its sweeps too.
            false => {
                format!("{}/{{{}}}", sweep.0, Vec::from_iter(BTreeSet::from_iter(names)).join(","))
            }
        }
    };
    let sweeps = cases.iter().filter(|case| case.is_abandoned).map(|case| case.trial.sweep());
    BTreeSet::from_iter(sweeps).into_iter().map(|sweep| (sweep, glob(sweep))).collect()
}
