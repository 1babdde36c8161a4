//! A run of `flatelab fuzz`: the search, its findings, and the corpus that outlives it.

mod blind;
mod corpus;
mod findings;
mod guided;
mod hazards;
mod status;
pub(crate) mod worker;

use std::ffi::OsString;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};
use std::{fs, io, thread};

pub(crate) use corpus::{Corpus, Intake};
pub(crate) use findings::{Findings, Kept};
pub(crate) use guided::Guide;
pub(crate) use hazards::Hazards;

use super::Examiner;
use crate::interrupt;
use crate::report::files;
use crate::subject::Files;

/// How often progress is shown, and how often new inputs are stored.
const TICK: Duration = Duration::from_millis(100);
const SAVE_EVERY: Duration = Duration::from_secs(30);

pub(crate) struct Lab<'a> {
    pub examiner: &'a Examiner<'a>,
    pub corpus: &'a Corpus,
    pub findings: &'a Findings<'a>,
    /// Present if the subject tells its coverage.
    pub guide: Option<Guide>,
    pub hazards: Hazards,
    pub seed: u64,
    pub deadline: Instant,
    pub progress: Progress,
}

#[derive(Default)]
pub(crate) struct Progress {
    pub executions: AtomicU64,
    pub edges: AtomicU64,
    /// A thread has ended, so the others should.
    is_stopped: AtomicBool,
}

impl Lab<'_> {
    /// Searches until the deadline or an interruption, and then stores the corpus.
    pub fn run(&self, show: &dyn Fn(&Progress)) -> io::Result<()> {
        let searched = thread::scope(|scope| {
            let jobs = 0..self.examiner.runner.suite.jobs;
            let threads: Vec<_> =
                jobs.map(|number| scope.spawn(move || self.search(number))).collect();
            let watched = self.watch(show, || threads.iter().all(|it| it.is_finished()));
            self.progress.is_stopped.store(true, Relaxed);
            let ends = threads
                .into_iter()
                .map(|it| it.join().unwrap_or_else(|it| std::panic::resume_unwind(it)));
            ends.fold(watched, io::Result::and)
        });
        self.corpus.save()?;
        match (searched, &self.guide) {
            (Err(error), _) if error.kind() != io::ErrorKind::Interrupted => Err(error),
            (Ok(()), Some(guide)) => self.corpus.minimise(|from, to| guide.merge(from, to)),
            _ => Ok(()),
        }
    }

    /// Writes the stream or the payload of each input, for a fuzzer that takes plain bytes.
    pub fn export(&self, folder: &Path) -> io::Result<()> {
        let suite = self.examiner.runner.suite;
        let ending = Files::inside(Path::new(""), suite.role, suite.format).input;
        for path in self.corpus.inputs()? {
            let drawn = self.examiner.read(&fs::read(path)?);
            let Some(job) = drawn.map(|it| it.job).filter(|it| it.dictionary.is_none()) else {
                continue;
            };
            let name = format!("{}-{}", corpus::digest(&job.input.bytes()), ending.display());
            files::write(&folder.join(name), &job.input)?;
        }
        Ok(())
    }

    fn search(&self, number: usize) -> io::Result<()> {
        let searched = match &self.guide {
            Some(guide) => guide.search(self, number),
            None => blind::search(self, number),
        };
        self.progress.is_stopped.store(true, Relaxed);
        searched.and(interrupt::check())
    }

    fn watch(&self, show: &dyn Fn(&Progress), is_over: impl Fn() -> bool) -> io::Result<()> {
        let mut saved = Instant::now();
        while !is_over() {
            show(&self.progress);
            thread::sleep(TICK);
            if saved.elapsed() > SAVE_EVERY {
                self.corpus.save()?;
                saved = Instant::now();
            }
        }
        Ok(())
    }

    fn goes_on(&self) -> bool {
        Instant::now() < self.deadline
            && !self.progress.is_stopped.load(Relaxed)
            && interrupt::check().is_ok()
    }

    /// Judges an input with the subject's own driver, which survives a crash. Says whether
    /// anything is wrong with it that is not known to be.
    fn examine(&self, input: &[u8]) -> io::Result<bool> {
        match self.examiner.examine(input)? {
            super::Outcome::Found(finding) => self.keep(input, *finding).map(|()| true),
            super::Outcome::Pass { .. } => Ok(false),
        }
    }

    /// The input of a finding stays in the corpus, to be tried again every night.
    fn keep(&self, input: &[u8], finding: super::Finding) -> io::Result<()> {
        if self.findings.add(self.examiner.runner, finding)? {
            self.corpus.pin(input)?;
        }
        Ok(())
    }
}

/// Words as a file holds them.
fn joined(words: &[OsString]) -> Vec<u8> {
    words.iter().flat_map(|word| [word.as_encoded_bytes(), b"\0"]).flatten().copied().collect()
}

/// The files in a folder, in order.
fn files_in(folder: &Path) -> io::Result<Vec<std::path::PathBuf>> {
    let mut paths =
        folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
