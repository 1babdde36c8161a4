//! Lists of known failures: a glob on each line, and `#` before a comment.

use super::patterns::Patterns;
use super::{CaseResult, Status};

pub(super) struct KnownFailures {
    entries: Vec<String>,
    patterns: Patterns,
}

impl KnownFailures {
    pub fn parse(list: &str) -> Result<Self, String> {
        let mut entries = Vec::new();
        for (number, line) in (1..).zip(list.trim_start_matches('\u{feff}').lines()) {
            let entry = entry(line);
            let mistake = |why: &str| format!("known failures, line {number}: {why}");
            if entry.contains(char::is_whitespace) {
                return Err(mistake("a line holds one glob, and a comment starts with #"));
            }
            globset::Glob::new(entry).map_err(|error| mistake(&error.to_string()))?;
            entries.extend((!entry.is_empty()).then(|| entry.to_owned()));
        }
        Ok(Self { patterns: Patterns::new(&entries)?, entries })
    }

    /// Marks the listed failures as known, and gives the entries that are out of date. One is so
    /// only if all its cases pass, which cannot be told if it matches one of those `left_out`.
    pub fn apply<'a>(
        &self,
        cases: &mut [CaseResult],
        left_out: impl Iterator<Item = &'a str>,
    ) -> Vec<String> {
        if self.entries.is_empty() {
            return Vec::new();
        }
        let [mut has_pass, mut is_needed] = [(); 2].map(|()| vec![false; self.entries.len()]);
        left_out.flat_map(|id| self.patterns.matches(id)).for_each(|entry| is_needed[entry] = true);
        for case in cases {
            for entry in self.patterns.matches(&case.id) {
                has_pass[entry] |= case.status == Status::Pass;
                is_needed[entry] |= case.failure.is_some() || case.is_abandoned;
                case.status = if case.failure.is_some() { Status::Known } else { case.status };
            }
        }
        let entries = self.entries.iter().enumerate();
        entries
            .filter(|&(index, _)| has_pass[index] && !is_needed[index])
            .map(|it| it.1.clone())
            .collect()
    }
}

/// The list without its stale entries and with the new failures, which become known ones.
#[cfg(feature = "cli")]
pub(crate) fn update(list: &str, results: &mut super::Results) -> String {
    use super::trial::family;

    let stale = std::mem::take(&mut results.stale_entries);
    let list =
        if list.is_empty() { "# Known failures: a case id or a glob on each line." } else { list };
    let kept = list.lines().filter(|line| !stale.iter().any(|it| it == entry(line)));
    let mut list: String = kept.flat_map(|line| [line, "\n"]).collect();
    let abandoned = results.cases.iter().filter(|case| case.is_abandoned);
    let abandoned: std::collections::BTreeSet<_> = abandoned.map(|case| family(&case.id)).collect();
    for group in
        super::summary::groups(results.cases.iter().filter(|case| case.status == Status::Fail))
    {
        list += &format!("\n# {}: {}\n", group.failure().kind, group.failure().headline);
        // Where a sweep was given up, it varies which of its cases ran.
        let entry = |id: &str| {
            if abandoned.contains(family(id)) {
                format!("{}/*\n", family(id))
            } else {
                format!("{id}\n")
            }
        };
        let mut entries: Vec<_> = group.cases.iter().map(|case| entry(&case.id)).collect();
        entries.dedup();
        list.extend(entries);
    }
    results
        .cases
        .iter_mut()
        .filter(|case| case.failure.is_some())
        .for_each(|case| case.status = Status::Known);
    list
}

fn entry(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim()
}
