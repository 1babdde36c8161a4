//! Giving a subject one job, and having it judged.

use std::io;
use std::time::Duration;

use super::judge::control;
use super::{FailureKind, Judged, Skip, Suite};
use crate::driver::{Driver, Ending};
use crate::limits::{
    DECODED_BYTES_PER_SECOND, ENCODED_BYTES_PER_SECOND, ENCODING_SECONDS, TIMEOUT,
    TINY_PAYLOAD_BYTES,
};
use crate::{Ability, Job};

/// What a byte of a stream and a call may cost a decoder, in bytes of output. A stream of tiny
/// blocks is slow for its size, and one fed in pieces slower.
const INPUT_BYTE_COST: u64 = 16;
const CALL_COST: u64 = 1024;

/// A suite, and the subject that it is run on.
#[derive(Clone, Copy)]
pub(crate) struct Runner<'a> {
    pub suite: &'a Suite,
    pub driver: &'a dyn Driver,
}

impl<'a> Runner<'a> {
    pub fn new(suite: &'a Suite, driver: &'a dyn Driver) -> Self {
        Self { suite, driver }
    }

    pub fn has(self, ability: Ability) -> bool {
        self.driver.abilities().contains(&ability)
    }

    /// The reason to skip a case with these needs, if the subject lacks one.
    pub fn lack(self, mut needs: impl Iterator<Item = Ability>) -> Option<Skip> {
        let skip =
            if self.driver.is_command() { Skip::NeedsPlaceholder } else { Skip::NeedsAbility };
        needs.find(|&ability| !self.has(ability)).map(skip)
    }

    /// Gives the subject the job, and judges what it does.
    pub fn judge(self, job: &Job) -> io::Result<Judged> {
        let job = self.fitted(job);
        let attempt = |job: &Job| self.driver.attempt(job, job.output(), self.timeout(job));
        let mut judged = self.suite.judge.judge(&job, self.driver.abilities(), attempt(&job)?);
        let has_stream = job.expected.is_none() && judged.attempt.ending == Ending::Accepted;
        if let Some(parameters) = has_stream.then(|| control::parameters(&job)).flatten() {
            let control = attempt(&Job { parameters, ..job.clone() })?;
            let outputs = [&control.output, &judged.attempt.output];
            let difference = control::difference(&job, outputs, control::headline(&job.parameters));
            if let Some(warning) = difference.filter(|_| control.ending == Ending::Accepted) {
                self.suite.judge.warn(&mut judged, warning);
            }
        }
        Ok(judged)
    }

    /// As [`Self::judge`], and an encoder that is right must then write the same again.
    pub fn judge_twice(self, job: &Job) -> io::Result<Judged> {
        let mut judged = self.judge(job)?;
        if judged.written(job).is_none() {
            return Ok(judged);
        }
        let again = self.judge(job)?;
        if again.failure.is_some() {
            return Ok(again);
        }
        let outputs = [&judged.attempt.output, &again.attempt.output];
        if let Some(warning) =
            control::difference(job, outputs, "writes two different streams for one job")
        {
            self.suite.judge.warn(&mut judged, warning);
        }
        Ok(judged)
    }

    /// Judges a job in the way that can show a failure of this kind.
    pub fn judge_for(self, kind: FailureKind, job: &Job) -> io::Result<Judged> {
        if kind == FailureKind::NotDeterministic { self.judge_twice(job) } else { self.judge(job) }
    }

    /// The job as this subject gets it. Where no level is set, it gets its nearest to the default.
    pub fn fitted(self, job: &Job) -> Job {
        let mut job = job.clone();
        let levels = self.suite.levels.iter().copied();
        let nearest = levels.min_by_key(|level| level.abs_diff(job.level()));
        job.parameters.level = job.parameters.level.or(nearest);
        if self.suite.judge.is_single_member { job.with_single_member() } else { job }
    }

    fn timeout(self, job: &Job) -> Duration {
        let seconds = match &job.expected {
            Some(_) => {
                let calls =
                    job.pieces().count() as u64 + job.output_size / job.buffer_size() as u64;
                let cost = job.output_size + job.input.len() * INPUT_BYTE_COST + calls * CALL_COST;
                cost / DECODED_BYTES_PER_SECOND
            }
            None if job.input.len() <= TINY_PAYLOAD_BYTES => 0,
            None => ENCODING_SECONDS + job.input.len() / ENCODED_BYTES_PER_SECOND,
        };
        self.suite.timeout.unwrap_or(TIMEOUT + Duration::from_secs(seconds))
    }
}
