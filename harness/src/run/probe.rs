//! Trying the simplest cases first, so that a run that can only go wrong ends at once.

use std::io;

use flatelab_engine::{Format, InflateOptions, inflate};

use super::execute::{Judged, in_parallel};
use super::plan::{self, Plan};
use super::{CaseResult, Runner, Specimen, Stop, Suite, Trial};
use crate::driver::Ending;
use crate::subject::Role;

/// What a shell or `env` exits with if it cannot run, or cannot find, a command.
const NOT_RUNNABLE: std::ops::RangeInclusive<i32> = 126..=127;

/// Why the run is to stop, if it is, and the results that show it.
pub(super) fn probe(
    runner: Runner<'_>,
    plan: &Plan,
) -> io::Result<Option<(Stop, Vec<CaseResult>)>> {
    if plan.selected.len() <= plan.probes.len() || plan.probes.is_empty() {
        return Ok(None);
    }
    // All at once, so that a subject that hangs costs one timeout.
    let threads = if runner.suite.jobs == 1 { 1 } else { plan.probes.len() };
    let tried = in_parallel(&plan.probes, threads, |trial| runner.judge(&trial.specimen()))?;
    if tried.iter().any(|it| it.failure.is_none()) {
        return Ok(None);
    }
    let all = |test: fn(&Ending) -> bool| tried.iter().all(|it| test(&it.attempt.ending));
    let cannot_judge = |why| Ok(Some((Stop::CannotJudge(why), Vec::new())));
    if all(is_not_runnable) {
        let message = tried[0].attempt.message.trim_end();
        return cannot_judge(format!("the command cannot start what it is to run\n{message}"));
    }
    let hangs = all(|it| matches!(it, Ending::TimedOut(_)));
    if !hangs && let Some(other) = other_wrapper(runner, &plan.probes, &tried)? {
        return cannot_judge(speaks(other, runner.suite));
    }
    let is_hopeless = all(|it| matches!(it, Ending::TimedOut(_) | Ending::Crashed(_)));
    Ok(is_hopeless.then(|| hopeless(plan, tried, hangs)))
}

fn is_not_runnable(ending: &Ending) -> bool {
    matches!(ending, Ending::Refused(Some(status)) if NOT_RUNNABLE.contains(status))
}

fn speaks(other: Format, suite: &Suite) -> String {
    let (verb, own) = (if suite.role == Role::Decoder { "reads" } else { "writes" }, suite.format);
    format!(
        "the subject {verb} {other}, not {own}: it speaks another wrapper. \
         Test it with --format {other}"
    )
}

fn hopeless(plan: &Plan, tried: Vec<Judged>, hangs: bool) -> (Stop, Vec<CaseResult>) {
    let message = match hangs {
        true => {
            "the subject hangs on the simplest valid cases, so the run was stopped. \
                 Does it wait for more input, or need a longer --timeout?"
        }
        false => "the subject crashes on the simplest valid cases, so the run was stopped",
    };
    let failed =
        plan.probes.iter().zip(tried).map(|(trial, it)| it.into_result(trial, &trial.specimen()));
    let rest = plan.selected.iter().filter(|trial| plan.probes.iter().all(|it| it.id != trial.id));
    let rest = rest.map(|trial| CaseResult::abandoned(trial, "the run was stopped"));
    (Stop::Hopeless(message.into()), failed.chain(rest).collect())
}

/// The format in which the subject gets all the simplest cases right.
fn other_wrapper(
    runner: Runner<'_>,
    probes: &[Trial],
    tried: &[Judged],
) -> io::Result<Option<Format>> {
    for other in Format::ALL.into_iter().filter(|&other| other != runner.suite.format) {
        let fits = match runner.suite.role {
            Role::Decoder => reads(runner, other)?,
            Role::Encoder => {
                probes.iter().zip(tried).all(|(trial, it)| wrote(other, &trial.specimen(), it))
            }
        };
        if fits {
            return Ok(Some(other));
        }
    }
    Ok(None)
}

fn reads(runner: Runner<'_>, other: Format) -> io::Result<bool> {
    for trial in plan::probes(Role::Decoder, other) {
        let mut specimen = trial.specimen();
        // A subject that is told the format is told the one under test.
        specimen.job.format = runner.suite.format;
        if runner.judge(&specimen)?.failure.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}

fn wrote(other: Format, specimen: &Specimen, judged: &Judged) -> bool {
    let payload = specimen.job.input.bytes();
    let options = InflateOptions::new(other).max_output(payload.len() as u64);
    inflate(&judged.attempt.output.bytes, &options).is_ok_and(|output| output == *payload)
}
