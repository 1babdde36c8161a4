//! Trying ever smaller jobs: fewer parameters, and then less input.

use std::time::{Duration, Instant};

use flatelab_engine::text::{Script, Statement, View, dump};
use flatelab_engine::{Format, Rule};

use super::{Reproducer, list, same_failure, script};
use crate::limits::{KEPT_OUTPUT_BYTES, SHRUNK_TEXT_BYTES};
use crate::run::Runner;
use crate::subject::{Feed, Step};
use crate::{Ability, Job, Output};

/// Only so many steps are made smaller one by one.
const STEPS_REFINED: usize = 32;

pub(super) struct Search<'a> {
    runner: Runner<'a>,
    best: &'a mut Reproducer,
    start: Instant,
    budget: Duration,
    has_advanced: bool,
}

impl<'a> Search<'a> {
    pub fn new(
        runner: Runner<'a>,
        best: &'a mut Reproducer,
        start: Instant,
        budget: Duration,
    ) -> Self {
        Self { runner, best, start, budget, has_advanced: true }
    }

    pub fn run(mut self) {
        if self.best.script.is_none() && self.best.job.expected.is_some() {
            self.best.script = as_script(&self.best.job);
        }
        while std::mem::take(&mut self.has_advanced) && self.pass().is_some() {}
    }

    fn pass(&mut self) -> Option<()> {
        self.simplify_parameters()?;
        let job = self.best.job.clone();
        if job.expected.is_none() {
            return self.shrink_payload(job);
        }
        let rules = job.clone().ruled().ok()?.expected?.rules;
        match self.best.script.clone() {
            Some(text) => script::shrink(&mut text.statements().to_vec(), &mut |it| {
                self.try_script(it, &rules)
            }),
            None => {
                let mut stream = job.input.bytes().into_owned();
                list::remove_parts(&mut stream, &mut |it| self.try_stream(it, &rules))
            }
        }
    }

    fn is_in_time(&self) -> Option<()> {
        (self.start.elapsed() < self.budget).then_some(())
    }

    /// Keeps the job if it fails in the same way.
    fn try_job(&mut self, job: Job) -> Option<bool> {
        self.is_in_time()?;
        let judged = self.runner.judge_for(self.best.failure.kind, &job).ok()?;
        let Some((failure, output)) = same_failure(judged, &self.best.failure) else {
            return Some(false);
        };
        self.best.job = job;
        self.best.failure = failure;
        self.best.output = output;
        self.best.is_shrunk = true;
        self.has_advanced = true;
        Some(true)
    }

    fn try_change(&mut self, change: impl FnOnce(&mut Job)) -> Option<bool> {
        let mut job = self.best.job.clone();
        change(&mut job);
        self.try_job(job)
    }

    fn simplify_parameters(&mut self) -> Option<()> {
        for setting in self.best.job.parameters.to_string().split(['@', ',']).skip(1) {
            if let Some(fewer) = self.best.job.parameters.without(setting) {
                self.try_change(|job| job.parameters = fewer)?;
            }
        }
        self.shrink_steps()?;
        // Chunks of one byte keep every cut in place while the input shrinks around it.
        let is_cut = !matches!(self.best.job.parameters.feed, Feed::Whole | Feed::Chunks(1));
        if is_cut && self.runner.has(Ability::Chunks) {
            self.try_change(|job| job.parameters.feed = Feed::Chunks(1))?;
        }
        Some(())
    }

    /// The fewest steps, and then each as plain and as short as can be.
    fn shrink_steps(&mut self) -> Option<()> {
        let mut steps = self.best.job.parameters.feed.steps().to_vec();
        list::remove_parts(&mut steps, &mut |it| self.try_steps(it))?;
        // From the end, so that a step which is joined to the next moves none that is still to come.
        for place in (0..steps.len().min(STEPS_REFINED)).rev() {
            let (size, call) = steps[place];
            let mut joined = steps.clone();
            joined.remove(place);
            joined.get_mut(place).into_iter().for_each(|next| next.0 += size);
            if self.try_steps(&joined)? {
                steps = joined;
                continue;
            }
            let mut change = |step| {
                let mut changed = steps.clone();
                changed[place] = step;
                let is_kept = changed != steps && self.try_steps(&changed)?;
                steps = if is_kept { changed } else { std::mem::take(&mut steps) };
                Some(is_kept)
            };
            let call = if change((size, None))? { None } else { call };
            list::lower(size as u64, 0, &mut |size| change((size as usize, call)))?;
        }
        Some(())
    }

    fn try_steps(&mut self, steps: &[Step]) -> Option<bool> {
        let feed = if steps.is_empty() { Feed::Whole } else { Feed::Steps(steps.into()) };
        self.try_change(|job| job.parameters.feed = feed)
    }

    fn shrink_payload(&mut self, job: Job) -> Option<()> {
        if let Some(mut dictionary) = job.dictionary {
            list::remove_parts(&mut dictionary, &mut |it| {
                self.try_change(|job| job.dictionary = (!it.is_empty()).then(|| it.into()))
            })?;
        }
        let mut payload = job.input.bytes().into_owned();
        list::remove_parts(&mut payload, &mut |it| {
            self.try_change(|job| job.input = it.to_vec().into())
        })
    }

    fn try_stream(&mut self, stream: &[u8], rules: &[Rule]) -> Option<bool> {
        self.is_in_time()?;
        match self.candidate(stream.into(), self.best.job.dictionary.clone(), rules) {
            Some(job) => self.try_job(job),
            None => Some(false),
        }
    }

    fn try_script(&mut self, statements: &[Statement], rules: &[Rule]) -> Option<bool> {
        self.is_in_time()?;
        let script = Script::new(statements.to_vec());
        let Some(job) = self.script_candidate(&script, rules) else { return Some(false) };
        let is_kept = self.try_job(job)?;
        if is_kept {
            self.best.script = Some(script);
        }
        Some(is_kept)
    }

    /// It must be smaller, as bytes or else as text, and the engine must decode it to what its
    /// tokens say.
    fn script_candidate(&self, script: &Script, rules: &[Rule]) -> Option<Job> {
        let assembly = script.assemble_within(KEPT_OUTPUT_BYTES).ok()?;
        let size = |script: &Script| {
            let text = script.to_string();
            (text.len(), text)
        };
        let in_bytes = (assembly.stream.len() as u64).cmp(&self.best.job.input.len());
        let best = self.best.script.as_ref()?;
        if in_bytes.then_with(|| size(script).cmp(&size(best))).is_ge() {
            return None;
        }
        let job = self.candidate(assembly.stream, assembly.dictionary, rules)?;
        let output = job.expected.as_ref()?.output.as_ref();
        output.is_none_or(|it| *it.bytes() == assembly.output).then_some(job)
    }

    /// It must break no rule but those that the first stream broke.
    fn candidate(
        &self,
        stream: Vec<u8>,
        dictionary: Option<Vec<u8>>,
        rules: &[Rule],
    ) -> Option<Job> {
        let best = &self.best.job;
        // A tight window is fair only while CINFO declares it.
        let is_pinned = best.format == Format::Zlib && best.parameters.window_bits.is_some();
        if is_pinned && stream.first() != best.input.at(0).first() {
            return None;
        }
        let job = Job { input: stream.into(), dictionary, ..best.clone() }.ruled().ok()?;
        job.expected.as_ref()?.rules.iter().all(|rule| rules.contains(rule)).then_some(job)
    }
}

/// A stream from a file as text, unless that is too long to work with.
fn as_script(job: &Job) -> Option<Script> {
    let mut text = Output::new(SHRUNK_TEXT_BYTES, None);
    dump(job.whole_reader(), &job.inflate_options(), View::Text, &mut text).ok()?;
    let script = Script::parse(str::from_utf8(&text.bytes).ok()?).ok()?;
    let assembly = script.assemble_within(KEPT_OUTPUT_BYTES).ok()?;
    (assembly.stream == *job.input.bytes()).then_some(script)
}
