//! Making a failure easy to follow: finding what it needs, and making its case smaller while it
//! fails in the same way.

mod conditions;
mod list;
mod script;
mod search;

use std::io;
use std::time::{Duration, Instant};

pub(crate) use conditions::find_conditions;
use flatelab_engine::text::Script;
use search::Search;

use crate::Job;
use crate::run::{Failure, Judged, Results, Runner, Trial, groups};

/// Whether a candidate still fails, and so was kept. `None` once the time is spent.
type Test<'a, T> = &'a mut dyn FnMut(&[T]) -> Option<bool>;

/// A failing case, made as small as time allowed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reproducer {
    /// The id of the case that it was made from.
    pub id: String,
    /// What the subject gets.
    pub job: Job,
    /// How the subject fails on it.
    pub failure: Failure,
    /// What the subject wrote.
    pub output: Vec<u8>,
    pub(crate) description: String,
    pub(crate) is_shrunk: bool,
    /// A decoder's stream as text, if it was shrunk in that form.
    pub(crate) script: Option<Script>,
    /// The cases that must run first, in the same process.
    pub(crate) earlier: Vec<Trial>,
}

impl Reproducer {
    pub(crate) fn new(id: String, description: String, job: Job, failure: Failure) -> Self {
        let (output, earlier) = Default::default();
        Self { id, job, failure, output, description, is_shrunk: false, script: None, earlier }
    }

    pub(crate) fn shrink(&mut self, runner: Runner<'_>, budget: Duration) {
        Search::new(runner, self, Instant::now(), budget).run();
    }
}

/// Gives `visit` the id of each distinct failure, and its reproducer unless it did not recur.
/// They share `budget`.
pub(crate) fn shrink_all(
    runner: Runner<'_>,
    results: &Results,
    budget: Duration,
    mut visit: impl FnMut(&str, Option<Reproducer>) -> io::Result<()>,
) -> io::Result<()> {
    let (groups, start) = (groups(results.reproducible()), Instant::now());
    for (index, group) in groups.iter().enumerate() {
        let share = budget.saturating_sub(start.elapsed()) / (groups.len() - index) as u32;
        let trial = group.smallest.trial();
        let earlier = results.conditions.get(&trial.id).map_or(&[][..], |it| &it.earlier);
        visit(&trial.id, shrink(runner, &trial, earlier, group.failure, share)?)?;
    }
    Ok(())
}

/// `None` if the case does not fail in the same way when it is run again. One that needs earlier
/// cases stays as it is, so that their ids and its own still show it.
fn shrink(
    runner: Runner<'_>,
    trial: &Trial,
    earlier: &[Trial],
    failure: &Failure,
    budget: Duration,
) -> io::Result<Option<Reproducer>> {
    let (start, Ok(job)) = (Instant::now(), trial.job()) else { return Ok(None) };
    runner.driver.restart();
    for trial in earlier {
        runner.judge(&trial.job()?)?;
    }
    let Some((failure, output)) = same_failure(runner.judge_for(failure.kind, &job)?, failure)
    else {
        return Ok(None);
    };
    let mut reproducer = Reproducer {
        output,
        script: trial.case().and_then(|case| case.script().cloned()),
        earlier: earlier.into(),
        ..Reproducer::new(trial.id.clone(), trial.description(), job, failure)
    };
    if earlier.is_empty() {
        reproducer.shrink(runner, budget.saturating_sub(start.elapsed()));
    }
    Ok(Some(reproducer))
}

/// The failure and the subject's output, if the cause is that of `wanted`. A search keeps warnings
/// too.
fn same_failure(judged: Judged, wanted: &Failure) -> Option<(Failure, Vec<u8>)> {
    let failure = judged.failure.or(judged.warning).filter(|it| it.cause() == wanted.cause())?;
    Some((failure, judged.attempt.output.bytes))
}
