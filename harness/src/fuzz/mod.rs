//! Fuzzing any subject: a fuzzer's bytes become a job, and the suite's judge gives the verdict.
//!
//! `input/` reads the bytes, and `mutation.rs` changes them. `target.rs` is the call for a Rust
//! fuzz target, and `lab/` runs libFuzzer for `flatelab fuzz`.

mod counters;
pub(crate) mod input;
#[cfg(feature = "cli")]
pub(crate) mod lab;
#[cfg(feature = "library")]
mod linked;
mod mutation;
mod target;

use std::io;

use crate::run::Runner;
use crate::run::known::KnownFailures;
use crate::{Failure, Job, Reproducer};

/// Judges a fuzzer's inputs on one subject.
pub(crate) struct Examiner<'a> {
    pub runner: Runner<'a>,
    known: KnownFailures<'a>,
}

/// What came of one input.
pub(crate) enum Outcome {
    /// Nothing is wrong, or only what is known to be.
    Pass {
        is_heavy: bool,
    },
    Found(Box<Finding>),
}

pub(crate) struct Finding {
    pub reproducer: Reproducer,
    /// It would fail only a strict run.
    pub is_warning: bool,
}

impl<'a> Examiner<'a> {
    pub fn new(runner: Runner<'a>) -> io::Result<Self> {
        let known = KnownFailures::parse(&runner.suite.known_failures).map_err(io::Error::other)?;
        Ok(Self { runner, known })
    }

    /// The job that `bytes` stand for, unless it is too large to judge.
    pub fn read(&self, bytes: &[u8]) -> Option<input::Drawn> {
        input::read(self.runner.suite, self.runner.driver.abilities(), bytes)
    }

    pub fn examine(&self, bytes: &[u8]) -> io::Result<Outcome> {
        self.examine_unless(bytes, |_| false)
    }

    pub fn examine_unless(
        &self,
        bytes: &[u8],
        is_left_out: impl FnOnce(&Job) -> bool,
    ) -> io::Result<Outcome> {
        let Some(drawn) = self.read(bytes).filter(|it| !is_left_out(&it.job)) else {
            return Ok(Outcome::Pass { is_heavy: true });
        };
        let judged = self.runner.judge(&drawn.job)?;
        let is_warning = judged.failure.is_none();
        let Some(failure) = judged.failure.or(judged.warning) else {
            return Ok(Outcome::Pass { is_heavy: drawn.is_heavy() });
        };
        let mut outcome = self.finding(bytes, drawn, failure, is_warning);
        if let Outcome::Found(finding) = &mut outcome {
            finding.reproducer.output = judged.attempt.output.bytes;
        }
        Ok(outcome)
    }

    /// A known failure is no finding.
    pub fn finding(
        &self,
        bytes: &[u8],
        drawn: input::Drawn,
        failure: Failure,
        is_warning: bool,
    ) -> Outcome {
        let id = format!("fuzz/{:08x}.{}", crc32fast::hash(bytes), drawn.job.format);
        if self.known.covers_generated(&format!("{id}{}", drawn.job.parameters), &failure) {
            return Outcome::Pass { is_heavy: drawn.is_heavy() };
        }
        let mut reproducer = Reproducer::new(id, "A fuzzer's input.".into(), drawn.job, failure);
        reproducer.script = drawn.script;
        Outcome::Found(Finding { reproducer, is_warning }.into())
    }
}
