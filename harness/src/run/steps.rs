//! The steps of a run, from its plan to the end of the subject's processes.

use std::collections::HashMap;
use std::io;
use std::sync::{Mutex, MutexGuard};
use std::time::Instant;

use super::known::KnownFailures;
use super::sizes::baseline::Baseline;
use super::sizes::{self, Changes};
use super::{
    CaseResult, FailureKind, Results, Runner, Skip, Source, Status, Stop, Trial, judge, plan, probe,
};
use crate::driver::Ending;
use crate::limits::{RUN_TWICE_ONE_IN, TIMEOUTS_PER_SWEEP};
use crate::lock::locked;
use crate::subject::Parameters;
use crate::{Ability, interrupt, pool};

/// Is told how many cases are done, and of how many.
pub(crate) type Progress<'a> = &'a dyn Fn(usize, usize);

/// Whatever stops the run, the results of the cases that did run are kept.
pub(crate) fn run(runner: Runner<'_>, progress: Progress<'_>) -> Results {
    let mut results = Results::new(runner.suite.role, runner.suite.format);
    if let Err(error) = take_steps(runner, &mut results, progress) {
        let last =
            results.last_case().map(|case| format!("\nthe last case to end was {}", case.id));
        let message = format!("{error}{}", last.unwrap_or_default());
        let is_interrupted = error.kind() == io::ErrorKind::Interrupted;
        results.stop = Some(if is_interrupted {
            Stop::Interrupted(message)
        } else {
            Stop::CannotJudge(message)
        });
    }
    results.warnings.extend(results.refusals.warnings());
    results.warnings.extend(sizes::waste(&results.cases));
    results
}

fn take_steps(runner: Runner<'_>, results: &mut Results, progress: Progress<'_>) -> io::Result<()> {
    let known = KnownFailures::parse(&runner.suite.known_failures).map_err(io::Error::other)?;
    let baseline = runner.suite.baseline.as_deref().map(|text| Baseline::parse(text));
    let baseline = baseline.transpose().map_err(io::Error::other)?;
    let plan = plan::plan(runner.suite, runner.driver.abilities()).map_err(io::Error::other)?;
    results.cases = plan.selected;
    results.warnings = plan.warnings;
    probe::probe(runner, &plan.probes, results)?;
    if results.stop.is_some() {
        return Ok(());
    }
    let ran = Cases { runner, known: &known, timeouts: Mutex::default() }.run(results, progress);
    let ended = ran.and_then(|()| end_processes(runner, results));
    let max_growth = runner.suite.max_growth;
    results.changes = baseline.map(|it| Changes::find(&it, &mut results.cases, max_growth));
    known.apply(results, &plan.left_out);
    results.stop = nothing_proved(results);
    ended
}

/// The planned cases, as several threads run them.
struct Cases<'a> {
    runner: Runner<'a>,
    known: &'a KnownFailures<'a>,
    /// In each sweep, apart from the known ones.
    timeouts: Mutex<HashMap<(String, bool), usize>>,
}

impl Cases<'_> {
    fn run(&self, results: &mut Results, progress: Progress<'_>) -> io::Result<()> {
        let (mut done, all) = (0, results.cases.len());
        let work = |case: &mut CaseResult| match self.run_one(case) {
            Ok(refusal) => Ok(refusal.map(|message| (case.id.clone(), message))),
            Err(error) => Err(stopped_at(&case.id, &error)),
        };
        pool::map(self.runner.suite.jobs, results.cases.iter_mut(), work, |refusal| {
            if let Some((id, message)) = refusal {
                results.refusals.add(&id, &message);
            }
            done += 1;
            progress(done, all);
        })
    }

    /// Gives what the subject said, if it rightly refused.
    fn run_one(&self, case: &mut CaseResult) -> io::Result<Option<String>> {
        interrupt::check()?;
        let job = match self.job(case) {
            Ok(job) => job,
            Err(skip) => {
                case.skip = Some(skip);
                return Ok(None);
            }
        };
        let start = Instant::now();
        let mut judged = if is_run_twice(case) {
            self.runner.judge_twice(&job)
        } else {
            self.runner.judge(&job)
        }?;
        let is_right_refusal = judged.failure.is_none() && judged.attempt.ending == Ending::Refused;
        let refusal = is_right_refusal.then(|| std::mem::take(&mut judged.attempt.message));
        case.record(&job, judged, start.elapsed());
        if case.kind() == Some(FailureKind::Timeout) && !self.known.covers(case) {
            *self.timeouts().entry(sweep(case)).or_default() += 1;
        }
        Ok(refusal)
    }

    fn job(&self, case: &CaseResult) -> Result<crate::Job, Skip> {
        let trial = case.trial();
        self.runner.lack(trial.parameters().needs()).map_or(Ok(()), Err)?;
        if self.timeouts().get(&sweep(case)).is_some_and(|&count| count >= TIMEOUTS_PER_SWEEP) {
            return Err(Skip::GivenUp);
        }
        let job = trial.job().map_err(|_| Skip::TooLarge)?;
        let needs = job.dictionary.iter().map(|_| Ability::Dictionary);
        self.runner.lack(needs).map_or(Ok(job), Err)
    }

    fn timeouts(&self) -> MutexGuard<'_, HashMap<(String, bool), usize>> {
        locked(&self.timeouts)
    }
}

/// The id alone decides, so that a case that is run again alone is treated the same.
fn is_run_twice(case: &CaseResult) -> bool {
    let is_sampled = crc32fast::hash(case.id.as_bytes()).is_multiple_of(RUN_TWICE_ONE_IN);
    let is_simplest = case.id.starts_with("basic/") && !case.id.contains('@');
    is_sampled || is_simplest || matches!(case.source, Source::Given(_))
}

fn sweep(case: &CaseResult) -> (String, bool) {
    let (family, is_reject) = case.sweep();
    (family.into(), is_reject)
}

fn stopped_at(id: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{error}\nthe run was stopped at {id}"))
}

/// A leak is reported only when a server ends, so a bad end counts as a case that failed.
fn end_processes(runner: Runner<'_>, results: &mut Results) -> io::Result<()> {
    let (slow, bad): (Vec<_>, Vec<_>) =
        runner.driver.end()?.into_iter().partition(|it| matches!(it.ending, Ending::TimedOut(_)));
    if !slow.is_empty() {
        let warning = "the server does not end when its input does, so it was killed: \
                       a leak report or a coverage file may be missing";
        results.warnings.push(warning.into());
    }
    if let Some(attempt) = bad.first() {
        let trial = Trial::new("server/end", results.format, Parameters::default(), Source::End);
        let mut case = CaseResult::planned(trial);
        case.set_failure(judge::misconduct(attempt).map(|it| it.saying(&attempt.message)));
        results.cases.push(case);
    }
    Ok(())
}

/// Why the run is no success, even if no case has failed.
fn nothing_proved(results: &Results) -> Option<Stop> {
    let cases = &results.cases;
    if results.failed().next().is_some() {
        None
    } else if cases.is_empty() {
        Some(Stop::NothingRan("no case ran: the selection matches none".into()))
    } else if let Some(case) = cases.iter().find(|case| case.skip == Some(Skip::TooLarge)) {
        Some(Stop::CannotJudge(format!("{}: {}", case.id, Skip::TooLarge.reason())))
    } else if cases.iter().all(|case| case.status == Status::Skip) {
        Some(Stop::NothingRan("no case ran: all that were selected are skipped".into()))
    } else if results.changes.as_ref().is_some_and(|changes| changes.total.cases == 0) {
        Some(Stop::CannotJudge("the baseline has none of the cases that ran".into()))
    } else {
        None
    }
}
