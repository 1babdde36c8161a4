//! A run in a few lines: failures grouped by cause, each with its smallest case.

use std::collections::BTreeMap;
use std::fmt;

use flatelab_engine::{Finding, Severity};

use super::trial::family;
use super::{CaseResult, Failure, FailureKind, Results, Status};
use crate::plain_text::escape;
use crate::subject::Role;

const GROUPS_SHOWN: usize = 25;
const FAMILIES_SHOWN: usize = 6;
const MESSAGE_LINES_SHOWN: usize = 8;
const LINE_WIDTH: usize = 240;
const HEX_BYTES_SHOWN: u64 = 32;

/// Failed cases that seem to have one cause.
pub(crate) struct Group<'a> {
    pub cases: Vec<&'a CaseResult>,
}

impl<'a> Group<'a> {
    /// The one with the fewest parameters, and of those the shortest.
    pub fn smallest(&self) -> &'a CaseResult {
        let size = |case: &&CaseResult| (case.trial.parameters.needs().count(), case.input_bytes);
        self.cases.iter().copied().min_by_key(size).expect("a group has a case")
    }

    /// That of the smallest case.
    pub fn failure(&self) -> &'a Failure {
        self.smallest().failure.as_ref().expect("a group has only failures")
    }

    /// The parameters that all the cases have, with the value if that is the same in all.
    fn shared_parameters(&self) -> Vec<&'a str> {
        let settings = |case: &'a CaseResult| case.id.split(['@', ',']).skip(1);
        let name = |setting: &'a str| setting.split('=').next().unwrap_or(setting);
        let all_have = |wanted: &&str| {
            self.cases
                .iter()
                .all(|case| settings(case).any(|it| it == *wanted || name(it) == *wanted))
        };
        settings(self.smallest())
            .filter_map(|it| [it, name(it)].into_iter().find(all_have))
            .collect()
    }

    /// The sweeps and topics that the cases are in, with their counts, the largest first.
    pub fn families(&self) -> Vec<(&'a str, usize)> {
        let mut counts = tally(self.cases.iter().map(|case| family(&case.id)));
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts
    }
}

/// The failures among `cases`, by kind and then in the order in which they were met.
pub(crate) fn groups<'a>(cases: impl Iterator<Item = &'a CaseResult>) -> Vec<Group<'a>> {
    let (mut places, mut groups) = (BTreeMap::new(), Vec::<Group<'_>>::new());
    for (case, failure) in cases.filter_map(|case| Some((case, case.failure.as_ref()?))) {
        let place = *places.entry(failure.cause()).or_insert(groups.len());
        groups.resize_with(places.len(), || Group { cases: Vec::new() });
        groups[place].cases.push(case);
    }
    groups.sort_by_cached_key(|group| group.failure().kind);
    groups
}

fn tally<T: Ord>(items: impl Iterator<Item = T>) -> Vec<(T, usize)> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts.into_iter().collect()
}

fn cases(count: usize) -> String {
    format!("{count} case{}", if count == 1 { "" } else { "s" })
}

/// Displays the summary.
pub(crate) struct Summary<'a> {
    pub results: &'a Results,
    /// How to run the case with this id again.
    pub rerun: &'a dyn Fn(&str) -> String,
}

impl Summary<'_> {
    fn failures(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let groups = groups(self.results.cases.iter().filter(|case| case.status == Status::Fail));
        for group in groups.iter().take(GROUPS_SHOWN) {
            let Failure { kind, headline, detail, message, .. } = group.failure();
            writeln!(f, "FAIL {kind}: {headline} ({})", cases(group.cases.len()))?;
            self.spread(f, group)?;
            self.example(f, group.smallest(), detail, message)?;
        }
        let rest = groups.get(GROUPS_SHOWN..).unwrap_or_default();
        for ((kind, headline), causes) in
            tally(rest.iter().map(|it| (it.failure().kind, &it.failure().headline)))
        {
            writeln!(f, "FAIL {kind}: {headline}, in {causes} more ways\n")?;
        }
        Ok(())
    }

    /// Where the cases of a group lie, and what parameters they share.
    fn spread(&self, f: &mut fmt::Formatter<'_>, group: &Group<'_>) -> fmt::Result {
        let families = group.families();
        let mut shown: Vec<_> = families
            .iter()
            .take(FAMILIES_SHOWN)
            .map(|(name, count)| format!("{name} ({count})"))
            .collect();
        shown.extend(
            (families.len() > FAMILIES_SHOWN)
                .then(|| format!("and {} more", families.len() - FAMILIES_SHOWN)),
        );
        if group.cases.len() > 1 {
            row(f, "in", &shown.join(", "))?;
        }
        let shared = group.shared_parameters();
        row(f, "only with", &shared.join(", "))?;
        let is_refused_level = self.results.role == Role::Encoder
            && group.failure().kind == FailureKind::RefusedValid
            && shared.iter().any(|it| it.starts_with("level="));
        row(
            f,
            "hint",
            if is_refused_level {
                "if it has no such level, list those it has: --levels 1-9"
            } else {
                ""
            },
        )
    }

    fn example(
        &self,
        f: &mut fmt::Formatter<'_>,
        case: &CaseResult,
        detail: &str,
        message: &str,
    ) -> fmt::Result {
        let mut size = format!("{} bytes", case.input_bytes);
        if (1..=HEX_BYTES_SHOWN).contains(&case.input_bytes) {
            size += ": ";
            size.extend(
                case.trial.specimen().job.input.bytes().iter().map(|byte| format!("{byte:02x}")),
            );
        }
        row(f, "smallest", &format!("{} ({size})\n{}", case.id, case.trial.description()))?;
        if let Some(vector) = case.trial.case() {
            row(f, "expected", &format!("{}, by RFC {}", vector.expect, vector.rfc))?;
        }
        row(f, "result", detail)?;
        let shortened = message
            .lines()
            .take(MESSAGE_LINES_SHOWN)
            .map(|line| &line[..line.floor_char_boundary(LINE_WIDTH)]);
        row(f, "it said", &shortened.collect::<Vec<_>>().join("\n"))?;
        row(f, "rerun", &(self.rerun)(&case.id))?;
        writeln!(f)
    }

    /// Streams that are valid, but that some decoders refuse.
    fn warnings(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut by_rule = BTreeMap::<_, BTreeMap<_, (&CaseResult, &Finding)>>::new();
        for case in self.results.cases.iter().filter(|case| case.status == Status::Pass) {
            for finding in case.findings.iter().filter(|it| it.severity() == Severity::Warning) {
                let key = (case.trial.parameters.needs().count(), case.input_bytes, &case.id);
                by_rule.entry(finding.rule).or_default().entry(key).or_insert((case, finding));
            }
        }
        for (rule, found) in by_rule {
            writeln!(
                f,
                "WARN {rule}: writes a stream that is not portable ({}); a strict run fails on it",
                cases(found.len())
            )?;
            found
                .values()
                .take(1)
                .try_for_each(|(case, finding)| self.example(f, case, &finding.to_string(), ""))?;
        }
        Ok(())
    }

    fn totals(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let results = self.results;
        let [passed, failed, skipped, known] =
            [Status::Pass, Status::Fail, Status::Skip, Status::Known].map(|it| results.count(it));
        let verdict = if results.is_success() { "ok" } else { "FAILED" };
        write!(
            f,
            "{verdict}: {} {}: {passed} passed, {failed} failed",
            results.format,
            results.role.name()
        )?;
        if known > 0 {
            write!(f, ", {known} known to fail")?;
        }
        writeln!(f, ", {skipped} skipped")
    }
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.failures(f)?;
        self.warnings(f)?;
        for entry in &self.results.stale_entries {
            writeln!(
                f,
                "STALE {}: listed as a known failure, but now passes; remove it",
                escape(entry)
            )?;
        }
        for (reason, count) in
            tally(self.results.cases.iter().filter_map(|case| case.skip_reason.as_ref()))
        {
            writeln!(f, "skipped {}: {reason}", cases(count))?;
        }
        for line in self.results.stop.iter().flat_map(|stop| stop.message().lines()) {
            writeln!(f, "{}", escape(line))?;
        }
        self.totals(f)
    }
}

/// A label and its text, which may be the subject's. Empty text gives no row.
fn row(f: &mut fmt::Formatter<'_>, label: &str, text: &str) -> fmt::Result {
    let labels = [label].into_iter().chain(std::iter::repeat(""));
    labels
        .zip(text.lines())
        .try_for_each(|(label, line)| writeln!(f, "  {label:<9} {}", escape(line)))
}
