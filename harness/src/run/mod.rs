//! A run of the suite on one subject: plan the cases, try the simplest, run the rest, judge each.

mod execute;
pub(crate) mod judge;
pub(crate) mod known;
pub(crate) mod patterns;
mod plan;
mod probe;
mod results;
pub(crate) mod summary;
mod trial;

use std::io::Write;
use std::time::Duration;

use flatelab_engine::{Expectation, Format};

#[cfg(feature = "cli")]
pub(crate) use execute::Judged;
pub(crate) use execute::Runner;
pub use judge::Profile;
#[cfg(feature = "cli")]
pub(crate) use plan::seed_of_random_case;
pub(crate) use results::Stop;
pub use results::{CaseResult, Failure, FailureKind, Results, Status};
pub(crate) use trial::{Expected, Source, Specimen, Trial};

use crate::driver::InProcess;
use crate::subject::Role;
use crate::{Job, Outcome, Output, Subject};

/// Which cases to run, and how to judge them.
///
/// ```
/// use flatelab::engine::{InflateOptions, inflate};
/// use flatelab::{Format, Suite};
///
/// Suite::decoder(Format::Zlib)
///     .only("stored")
///     .test(|stream| inflate(stream, &InflateOptions::new(Format::Zlib)))
///     .assert_success();
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Suite {
    pub(crate) role: Role,
    pub(crate) format: Format,
    only: Vec<String>,
    skip: Vec<String>,
    expectations: Vec<Expectation>,
    profile: Profile,
    is_strict: bool,
    /// How many cases, and the seed.
    random: Option<(u64, u64)>,
    has_huge: bool,
    /// Which part, counted from 1, and of how many.
    shard: (usize, usize),
    /// Of the points of sweeps, and the cases with parameters, about one in so many is run.
    pub(crate) sample: u32,
    known_failures: String,
    timeout: Option<Duration>,
    jobs: usize,
    levels: Vec<u8>,
}

impl Suite {
    /// Every case for a decoder of `format`.
    pub fn decoder(format: Format) -> Self {
        Self::new(Role::Decoder, format)
    }

    /// Every case for an encoder of `format`.
    pub fn encoder(format: Format) -> Self {
        Self::new(Role::Encoder, format)
    }

    pub(crate) fn new(role: Role, format: Format) -> Self {
        Self {
            role,
            format,
            only: Vec::new(),
            skip: Vec::new(),
            expectations: Vec::new(),
            profile: Profile::Standard,
            is_strict: false,
            random: None,
            has_huge: false,
            shard: (1, 1),
            sample: 1,
            known_failures: String::new(),
            timeout: None,
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
            levels: (0..=9).collect(),
        }
    }

    /// Runs only the cases that match this glob or an earlier one. A glob matches a whole id, or
    /// its topic, sweep or name: `stored`, `match/*`, `basic/fixed`.
    pub fn only(mut self, glob: &str) -> Self {
        self.only.push(glob.into());
        self
    }

    /// Leaves out the cases that match this glob.
    pub fn skip(mut self, glob: &str) -> Self {
        self.skip.push(glob.into());
        self
    }

    /// Runs only the cases with this expectation or an earlier one. An encoder must accept all.
    pub fn expecting(mut self, expectation: Expectation) -> Self {
        self.expectations.push(expectation);
        self
    }

    /// What fails a decoder.
    pub fn profile(self, profile: Profile) -> Self {
        Self { profile, ..self }
    }

    /// Fails an encoder on warnings too: streams that are valid, but not portable.
    pub fn strict(self) -> Self {
        Self { is_strict: true, ..self }
    }

    /// Runs `count` generated cases in place of the fixed ones.
    pub fn random(self, count: u64, seed: u64) -> Self {
        Self { random: Some((count, seed)), ..self }
    }

    /// Adds a decoder's cases with gigabytes of output or millions of blocks.
    pub fn huge(self) -> Self {
        Self { has_huge: true, ..self }
    }

    /// Runs one part in `parts`, counted from 1.
    pub fn shard(self, part: usize, parts: usize) -> Self {
        Self { shard: (part, parts), ..self }
    }

    /// The text of a list of cases that are expected to fail: a glob on each line, and `#` before
    /// a comment. An entry whose cases all pass fails the run.
    pub fn known_failures(self, list: &str) -> Self {
        Self { known_failures: list.into(), ..self }
    }

    /// How long a case may take. The default is five seconds, and more for a large case.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// How many cases run at once. The default is one for each core.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs: jobs.max(1), ..self }
    }

    /// The levels that an encoder has, if not 0 to 9.
    pub fn levels(self, levels: impl IntoIterator<Item = u8>) -> Self {
        let levels = std::collections::BTreeSet::from_iter(levels);
        Self { levels: levels.into_iter().collect(), ..self }
    }

    /// Tests a function from the whole input to the whole output. An error is a refusal, and a
    /// panic a crash.
    pub fn test<E: std::fmt::Debug>(
        &self,
        function: impl Fn(&[u8]) -> Result<Vec<u8>, E> + Send + Sync + 'static,
    ) -> Results {
        self.test_subject(OneShot(function))
    }

    /// Tests a subject that can stream, or takes parameters.
    pub fn test_subject(&self, subject: impl Subject) -> Results {
        Runner::new(self, &InProcess::new(subject)).run(&|_, _| {})
    }
}

struct OneShot<F>(F);

impl<F, E> Subject for OneShot<F>
where
    F: Fn(&[u8]) -> Result<Vec<u8>, E> + Send + Sync + 'static,
    E: std::fmt::Debug,
{
    fn run(&self, job: &Job, output: &mut Output) -> Outcome {
        let bytes = self.0(&job.input.bytes()).map_err(|error| format!("{error:?}"))?;
        Ok(output.write_all(&bytes)?)
    }
}
