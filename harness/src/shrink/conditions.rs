//! Finding what a failure needs: which of its parameters, and which earlier job.

use std::time::{Duration, Instant};

use super::list::remove_parts;
use crate::run::{CaseResult, Conditions, Failure, Group, Results, Runner, Source, Trial, groups};
use crate::{Job, Status};

/// Tries the smallest case of each group again, for as long as `budget` lasts.
pub(crate) fn find_conditions(runner: Runner<'_>, results: &mut Results, budget: Duration) {
    if results.stop.is_some() {
        return;
    }
    let deadline = Instant::now() + budget;
    let mut found = Vec::new();
    for group in groups(results.reproducible()) {
        let retry = Retry { runner, failure: group.failure, deadline };
        let conditions = retry.conditions(&group, &results.cases);
        found.extend(conditions.map(|it| (group.smallest.id.clone(), it)));
    }
    results.conditions.extend(found);
}

struct Retry<'a> {
    runner: Runner<'a>,
    failure: &'a Failure,
    deadline: Instant,
}

impl Retry<'_> {
    fn conditions(&self, group: &Group<'_>, all: &[CaseResult]) -> Option<Conditions> {
        let job = group.smallest.trial().job().ok()?;
        let mut conditions = Conditions::default();
        if !self.fails_after(&[], &job)? {
            let earlier = self.earlier_cases_needed(&predecessors(group.smallest, all), &job);
            conditions.is_elusive = earlier.is_none();
            conditions.earlier = earlier.unwrap_or_default();
            return Some(conditions);
        }
        for shared in group.shared_parameters() {
            let Some(parameters) = job.parameters.without(shared) else { continue };
            if self.fails_after(&[], &Job { parameters, ..job.clone() }) == Some(false) {
                conditions.only_with.push(shared.into());
            }
        }
        Some(conditions)
    }

    /// Goes back twice as far each time, and then takes out what is not needed.
    fn earlier_cases_needed(&self, predecessors: &[Trial], job: &Job) -> Option<Vec<Trial>> {
        let mut count = 1;
        let mut needed = loop {
            let latest = &predecessors[predecessors.len().saturating_sub(count)..];
            if self.fails_after(latest, job)? {
                break latest.to_vec();
            } else if count >= predecessors.len() {
                return None;
            }
            count *= 2;
        };
        remove_parts(&mut needed, &mut |fewer| self.fails_after(fewer, job))?;
        // If it needs none after all, it fails by chance.
        Some(needed).filter(|it| !it.is_empty())
    }

    /// In a new process. `None` once the time is spent, or the subject cannot be run.
    fn fails_after(&self, earlier: &[Trial], job: &Job) -> Option<bool> {
        let judge = |job: &Job| {
            (Instant::now() < self.deadline)
                .then(|| self.runner.judge_for(self.failure.kind, job).ok())?
        };
        self.runner.driver.restart();
        for trial in earlier {
            judge(&trial.job().ok()?)?;
        }
        Some(judge(job)?.failure.is_some_and(|it| it.cause() == self.failure.cause()))
    }
}

/// The cases that the same process ran before this one.
fn predecessors(case: &CaseResult, all: &[CaseResult]) -> Vec<Trial> {
    let before = all.iter().take_while(|it| it.id != case.id);
    let has_run = |it: &&CaseResult| it.status != Status::Skip && !matches!(it.source, Source::End);
    before.filter(has_run).filter(|it| it.process == case.process).map(CaseResult::trial).collect()
}
