//! Making a failing case smaller while it fails in the same way.

mod list;
mod script;

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use flatelab_engine::text::{Script, Statement};
use flatelab_engine::{Format, Rule};

use crate::limits::KEPT_OUTPUT_BYTES;
use crate::run::{Failure, Judged, Runner, Specimen, Trial};
use crate::subject::{Feed, Parameters};
use crate::{Ability, Job};

/// Whether a candidate still fails, and so was kept. `None` once the time is spent.
type Test<'a, T> = &'a mut dyn FnMut(&[T]) -> Option<bool>;

/// A failing case, and how it fails.
pub(crate) struct Reproducer {
    pub specimen: Specimen,
    /// A decoder's stream as text, unless it is huge or came from a file.
    pub script: Option<Script>,
    pub judged: Judged,
}

/// `None` if the case does not fail in the same way when it is run again.
pub(crate) fn shrink(
    runner: Runner<'_>,
    trial: &Trial,
    failure: &Failure,
    budget: Duration,
) -> std::io::Result<Option<Reproducer>> {
    let (start, specimen) = (Instant::now(), trial.specimen());
    let judged = runner.judge(&specimen)?;
    if !is_same(&judged, failure) {
        return Ok(None);
    }
    let best = Reproducer {
        specimen,
        script: trial.case().and_then(|case| case.script().cloned()),
        judged,
    };
    let mut search = Search { runner, failure, start, budget, best, has_advanced: true };
    while std::mem::take(&mut search.has_advanced) && search.pass().is_some() {}
    Ok(Some(search.best))
}

fn is_same(judged: &Judged, failure: &Failure) -> bool {
    judged.failure.as_ref().is_some_and(|it| it.cause() == failure.cause())
}

struct Search<'a> {
    runner: Runner<'a>,
    failure: &'a Failure,
    start: Instant,
    budget: Duration,
    best: Reproducer,
    has_advanced: bool,
}

impl Search<'_> {
    fn pass(&mut self) -> Option<()> {
        self.simplify_parameters()?;
        let job = self.best.specimen.job.clone();
        match (&self.best.specimen.expected, self.best.script.clone()) {
            (None, _) => self.shrink_payload(job),
            (Some(_), Some(script)) => {
                let rules =
                    Specimen::of_unknown_stream(job.format, job.input, job.dictionary).ok()?.1;
                script::shrink(&mut script.statements().to_vec(), &mut |it| {
                    self.try_script(it, &rules)
                })
            }
            (Some(_), None) => None,
        }
    }

    fn is_in_time(&self) -> Option<()> {
        (self.start.elapsed() < self.budget).then_some(())
    }

    fn try_specimen(&mut self, specimen: Specimen) -> Option<bool> {
        self.is_in_time()?;
        let judged = self.runner.judge(&specimen).ok()?;
        let is_kept = is_same(&judged, self.failure);
        if is_kept {
            (self.best.specimen, self.best.judged, self.has_advanced) = (specimen, judged, true);
        }
        Some(is_kept)
    }

    fn try_job(&mut self, change: impl FnOnce(&mut Job)) -> Option<bool> {
        let mut specimen = self.best.specimen.clone();
        change(&mut specimen.job);
        self.try_specimen(specimen)
    }

    /// Chunks of one byte keep every cut in place while the input shrinks around it.
    fn simplify_parameters(&mut self) -> Option<()> {
        let can_chunk = self.runner.has(Ability::Chunks);
        let changes: [&dyn Fn(&mut Parameters); _] = [
            &|it| it.level = None,
            &|it| it.window_bits = None,
            &|it| it.buffer_size = None,
            &|it| it.feed = Feed::Whole,
            &|it| {
                it.feed = if can_chunk && it.feed != Feed::Whole {
                    Feed::Chunks(1)
                } else {
                    it.feed.clone()
                }
            },
        ];
        for change in changes {
            let mut parameters = self.best.specimen.job.parameters.clone();
            change(&mut parameters);
            if parameters != self.best.specimen.job.parameters {
                self.try_job(|job| job.parameters = parameters)?;
            }
        }
        Some(())
    }

    fn shrink_payload(&mut self, job: Job) -> Option<()> {
        if let Some(mut dictionary) = job.dictionary {
            let mut test = |it: &[u8]| {
                self.try_job(|job| job.dictionary = (!it.is_empty()).then(|| it.into()))
            };
            list::remove_parts(&mut dictionary, &mut test)?;
        }
        let mut payload = job.input.bytes().into_owned();
        list::remove_parts(&mut payload, &mut |it| {
            self.try_job(|job| job.input = it.to_vec().into())
        })
    }

    /// A candidate must be smaller, and break no rule but those that the first stream broke.
    fn try_script(&mut self, statements: &[Statement], rules: &BTreeSet<Rule>) -> Option<bool> {
        self.is_in_time()?;
        let script = Script::new(statements.to_vec());
        let Some(specimen) = self.candidate(&script, rules) else { return Some(false) };
        let is_kept = self.try_specimen(specimen)?;
        if is_kept {
            self.best.script = Some(script);
        }
        Some(is_kept)
    }

    fn candidate(&self, script: &Script, rules: &BTreeSet<Rule>) -> Option<Specimen> {
        let (job, assembly) =
            (&self.best.specimen.job, script.assemble_within(KEPT_OUTPUT_BYTES).ok()?);
        let (best, text) = (self.best.script.as_ref()?.to_string(), script.to_string());
        let is_smaller =
            (assembly.stream.len() as u64, text.len(), text) < (job.input.len(), best.len(), best);
        // A tight window is fair only while CINFO declares it.
        let is_pinned = job.format == Format::Zlib && job.parameters.window_bits.is_some();
        if !is_smaller || (is_pinned && assembly.stream.first() != job.input.at(0).first()) {
            return None;
        }
        let (mut specimen, broken) =
            Specimen::of_unknown_stream(job.format, assembly.stream.into(), assembly.dictionary)
                .ok()?;
        specimen.job.parameters = job.parameters.clone();
        let output = specimen.expected.as_ref()?.output.as_ref();
        (broken.is_subset(rules) && output.is_none_or(|it| *it.bytes() == assembly.output))
            .then_some(specimen)
    }
}
