//! Running the planned cases on several threads.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;
use std::{io, thread};

use flatelab_engine::Finding;

use super::known::KnownFailures;
use super::{
    CaseResult, Failure, FailureKind, Results, Specimen, Status, Stop, Suite, Trial, judge, plan,
    probe,
};
use crate::Ability;
use crate::driver::{Attempt, Driver, Ending};
use crate::limits::{
    DECODED_BYTES_PER_SECOND, ENCODED_BYTES_PER_SECOND, ENCODING_SECONDS, TIMEOUT,
    TIMEOUTS_PER_SWEEP, TINY_PAYLOAD_BYTES,
};
use crate::subject::Role;

/// Is told how many cases are done, and of how many.
pub(crate) type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// A suite, and the subject that it is run on.
#[derive(Clone, Copy)]
pub(crate) struct Runner<'a> {
    pub suite: &'a Suite,
    driver: &'a dyn Driver,
}

/// One attempt, judged.
pub(crate) struct Judged {
    pub attempt: Attempt,
    pub failure: Option<Failure>,
    pub findings: Vec<Finding>,
}

impl<'a> Runner<'a> {
    pub fn new(suite: &'a Suite, driver: &'a dyn Driver) -> Self {
        Self { suite, driver }
    }

    pub fn run(self, progress: Progress<'_>) -> Results {
        match plan::plan(self.suite, self.driver.abilities()) {
            Ok(plan) => self.run_plan(&plan, progress),
            Err(mistake) => self.results(Some(Stop::CannotJudge(mistake))),
        }
    }

    /// Runs one case that is not in the suite.
    #[cfg(feature = "cli")]
    pub fn run_one(self, trial: Trial) -> Results {
        self.run_plan(&plan::Plan { selected: vec![trial], ..Default::default() }, &|_, _| {})
    }

    fn results(self, stop: Option<Stop>) -> Results {
        let (role, format) = (self.suite.role, self.suite.format);
        Results { role, format, cases: Vec::new(), stale_entries: Vec::new(), stop }
    }

    fn run_plan(self, plan: &plan::Plan, progress: Progress<'_>) -> Results {
        let run = || -> io::Result<Results> {
            let known =
                KnownFailures::parse(&self.suite.known_failures).map_err(io::Error::other)?;
            if let Some((stop, cases)) = probe::probe(self, plan)? {
                return Ok(Results { cases, ..self.results(Some(stop)) });
            }
            let mut cases = self.run_all(&plan.selected, progress)?;
            let stale_entries = known.apply(&mut cases, plan.left_out.iter().map(|it| &*it.id));
            let stop = nothing_ran(&cases).map(Stop::NothingRan);
            Ok(Results { cases, stale_entries, ..self.results(stop) })
        };
        run().unwrap_or_else(|error| self.results(Some(Stop::CannotJudge(error.to_string()))))
    }

    fn run_all(self, trials: &[Trial], progress: Progress<'_>) -> io::Result<Vec<CaseResult>> {
        let timeouts: HashMap<_, _> =
            trials.iter().map(|it| (it.sweep(), AtomicUsize::new(0))).collect();
        let done = AtomicUsize::new(0);
        in_parallel(trials, self.suite.jobs, |trial| {
            let timeouts = &timeouts[&trial.sweep()];
            let result = match timeouts.load(Relaxed) {
                ..TIMEOUTS_PER_SWEEP => self.run_trial(trial)?,
                _ => CaseResult::abandoned(trial, "the sweep was given up after timeouts"),
            };
            timeouts.fetch_add((result.kind() == Some(FailureKind::Timeout)).into(), Relaxed);
            progress(done.fetch_add(1, Relaxed) + 1, trials.len());
            Ok(result)
        })
    }

    fn run_trial(self, trial: &Trial) -> io::Result<CaseResult> {
        let skipped =
            |ability| CaseResult::skipped(trial, format!("needs {}", self.driver.advice(ability)));
        if let Some(ability) = trial.parameters.needs().find(|&it| !self.has(it)) {
            return Ok(skipped(ability));
        }
        let specimen = trial.specimen();
        if specimen.job.dictionary.is_some() && !self.has(Ability::Dictionary) {
            return Ok(skipped(Ability::Dictionary));
        }
        Ok(self.judge(&specimen)?.into_result(trial, &specimen))
    }

    pub fn has(self, ability: Ability) -> bool {
        self.driver.abilities().contains(&ability)
    }

    /// Gives the subject the job, and judges what it does.
    pub fn judge(self, specimen: &Specimen) -> io::Result<Judged> {
        let attempt =
            self.driver.attempt(&self.job(specimen), specimen.output(), self.timeout(specimen))?;
        let (failure, findings) = judge::judge(self.suite, specimen, &attempt);
        Ok(Judged { attempt, failure, findings })
    }

    /// The job as the subject gets it: where no level is set, at its own nearest to the default.
    pub fn job(self, specimen: &Specimen) -> crate::Job {
        let mut job = specimen.job.clone();
        let nearest =
            self.suite.levels.iter().copied().min_by_key(|level| level.abs_diff(job.level()));
        job.parameters.level = job.parameters.level.or(nearest);
        job
    }

    fn timeout(self, Specimen { job, expected }: &Specimen) -> Duration {
        let seconds = match self.suite.role {
            Role::Decoder => {
                let output = expected.as_ref().and_then(|it| it.output.as_ref());
                let output = output.map_or(job.output_size, |it| it.len());
                // A stream of tiny blocks is slow for its size, and one fed in pieces slower.
                let pieces = job.pieces().count() + output as usize / job.buffer_size();
                (output + job.input.len() * 16 + pieces as u64 * 1024) / DECODED_BYTES_PER_SECOND
            }
            Role::Encoder if job.input.len() <= TINY_PAYLOAD_BYTES => 0,
            Role::Encoder => ENCODING_SECONDS + job.input.len() / ENCODED_BYTES_PER_SECOND,
        };
        self.suite.timeout.unwrap_or(TIMEOUT + Duration::from_secs(seconds))
    }
}

impl Judged {
    pub(super) fn into_result(self, trial: &Trial, specimen: &Specimen) -> CaseResult {
        let status = if self.failure.is_some() { Status::Fail } else { Status::Pass };
        let is_accepted = match self.attempt.ending {
            Ending::Accepted => Some(true),
            Ending::Refused(_) => Some(false),
            Ending::Crashed(_) | Ending::TimedOut(_) => None,
        };
        let (failure, findings, input_bytes) =
            (self.failure, self.findings, specimen.job.input.len());
        CaseResult { failure, findings, input_bytes, is_accepted, ..CaseResult::new(trial, status) }
    }
}

fn nothing_ran(cases: &[CaseResult]) -> Option<String> {
    match cases {
        [] => Some("no case ran: the selection matches none".into()),
        _ if cases.iter().any(|case| case.status != Status::Skip) => None,
        _ => Some("no case ran: all that were selected are skipped".into()),
    }
}

/// The results are in the order of the items. The first error stops all threads.
pub(super) fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    threads: usize,
    work: impl Fn(&T) -> io::Result<R> + Sync,
) -> io::Result<Vec<R>> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let indexes = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        let results =
            indexes.map_while(|index| Some(work(items.get(index)?).map(|result| (index, result))));
        results.collect::<io::Result<Vec<_>>>().inspect_err(|_| next.store(items.len(), Relaxed))
    };
    let mut results = thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, worker);
        let mut results = Vec::new();
        for thread in (0..threads.min(items.len())).map(spawn).collect::<Vec<_>>() {
            results
                .extend(thread?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        io::Result::Ok(results)
    })?;
    results.sort_by_key(|(index, _)| *index);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}
