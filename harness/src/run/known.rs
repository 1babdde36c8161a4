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

/// A line without its comment.
pub(crate) fn entry(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim()
}
