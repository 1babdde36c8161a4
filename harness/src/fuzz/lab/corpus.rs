//! The inputs of a run: a working folder for libFuzzer, and the user's folder that keeps them.
//!
//! Under the user's folder, ours are `ROLE-FORMAT/*.job`. Any other file is a stream or a payload
//! of the user's, which is read and never changed.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{fs, io};

use tempfile::TempDir;

use super::files_in;
use crate::Suite;
use crate::driver::command::scratch_folder;
use crate::fuzz::input::{self, file, head_bytes};
use crate::interrupt::Registration;
use crate::limits::{FUZZ_INPUT_BYTES, FUZZ_OWN_STREAM_BYTES};
use crate::lock::locked;
use crate::report::files;
use crate::run::replay;
use crate::subject::Role;

const SUFFIX: &str = "job";

pub(crate) struct Corpus {
    scratch: (TempDir, Registration),
    /// Where this role and format keep their inputs, if anywhere.
    home: Option<PathBuf>,
    longest_input: usize,
    /// The names of the sound files that were at home, or that this run has put there.
    stored: Mutex<HashSet<String>>,
    /// The names of those that minimising must leave.
    pinned: Mutex<HashSet<String>>,
}

/// What a corpus began with.
#[derive(Default)]
pub(crate) struct Intake {
    pub stored: usize,
    pub own: usize,
    pub seeds: usize,
    /// Each with the reason.
    pub passed_over: Vec<(PathBuf, String)>,
}

impl Corpus {
    /// The suite gives the seeds, if they are wanted and no inputs are stored yet.
    pub fn open(
        folder: Option<&Path>,
        suite: &Suite,
        wants_seeds: bool,
    ) -> io::Result<(Self, Intake)> {
        let mut corpus = Self {
            scratch: scratch_folder()?,
            home: folder.map(|it| it.join(format!("{}-{}", suite.role.name(), suite.format))),
            longest_input: head_bytes(suite.role) + FUZZ_INPUT_BYTES,
            stored: Mutex::default(),
            pinned: Mutex::default(),
        };
        let mut intake = Intake::default();
        for folder in [corpus.working()].iter().chain(&corpus.home) {
            let unmade =
                |error| io::Error::other(format!("cannot make {}: {error}", folder.display()));
            fs::create_dir_all(folder).map_err(unmade)?;
        }
        for path in folder.map(replay::files_under).transpose()?.unwrap_or_default() {
            if let Err(why) = corpus.take_in(&path, suite, &mut intake) {
                intake.passed_over.push((path, why.to_string()));
            }
        }
        if wants_seeds && intake.stored == 0 {
            let seeds = seeds(suite);
            intake.seeds = seeds.len();
            seeds.iter().try_for_each(|data| corpus.add(&input::plain(suite.role, data)))?;
        }
        Ok((corpus, intake))
    }

    fn take_in(&mut self, path: &Path, suite: &Suite, intake: &mut Intake) -> io::Result<()> {
        let is_job = path.extension().is_some_and(|it| it == SUFFIX);
        if is_job && path.parent() != self.home.as_deref() {
            return Ok(());
        } else if path.metadata()?.len() > FUZZ_OWN_STREAM_BYTES + 1024 {
            return Err(io::Error::other(format!(
                "it is over {} KiB",
                FUZZ_OWN_STREAM_BYTES >> 10
            )));
        }
        if is_job {
            self.add(file::open(&fs::read(path)?).map_err(io::Error::other)?)?;
            locked(&self.stored).extend(path.file_name().and_then(|it| Some(it.to_str()?.into())));
            intake.stored += 1;
        } else {
            self.add(&input::plain(suite.role, &replay::read(suite, path, true)?.input.bytes()))?;
            intake.own += 1;
        }
        Ok(())
    }

    fn add(&mut self, input: &[u8]) -> io::Result<()> {
        self.longest_input = self.longest_input.max(input.len());
        fs::write(self.working().join(name(input)), input)
    }

    pub(super) fn scratch(&self) -> &Path {
        self.scratch.0.path()
    }

    pub(super) fn working(&self) -> PathBuf {
        self.scratch().join("corpus")
    }

    pub(super) fn longest_input(&self) -> usize {
        self.longest_input
    }

    /// The files that hold the inputs, as libFuzzer takes them.
    pub fn inputs(&self) -> io::Result<Vec<PathBuf>> {
        files_in(&self.working())
    }

    /// Keeps an input from libFuzzer for the rest of this run.
    pub(super) fn withhold(&self, input: &[u8]) -> io::Result<()> {
        let input = input.to_vec().into();
        for path in self.inputs()?.iter().filter(|path| files::holds(path, &input)) {
            // Another worker's lab may have been quicker.
            let _ = fs::remove_file(path);
        }
        Ok(())
    }

    /// Stores an input for good.
    pub(super) fn pin(&self, input: &[u8]) -> io::Result<()> {
        locked(&self.pinned).insert(name(input));
        self.store(input)
    }

    /// Stores every input that is not yet stored.
    pub(super) fn save(&self) -> io::Result<()> {
        let paths = if self.home.is_some() { self.inputs()? } else { Vec::new() };
        // libFuzzer removes an input when it finds a shorter one that reaches the same.
        paths.iter().filter_map(|path| fs::read(path).ok()).try_for_each(|input| self.store(&input))
    }

    fn store(&self, input: &[u8]) -> io::Result<()> {
        let Some(home) = self.home.as_ref().filter(|_| locked(&self.stored).insert(name(input)))
        else {
            return Ok(());
        };
        // It appears whole or not at all. The name is hidden, so that it is never taken in.
        let unfinished = home.join(format!(".{}", name(input)));
        files::write(&unfinished, &file::seal(input).into())?;
        fs::rename(unfinished, home.join(name(input)))
    }

    /// Keeps only what `merge` copies from one folder to another, if it says that it succeeded.
    pub(super) fn minimise(
        &self,
        merge: impl FnOnce(&Path, &Path) -> io::Result<bool>,
    ) -> io::Result<()> {
        let Some(home) = &self.home else { return Ok(()) };
        let fewer = self.scratch().join("minimised");
        fs::create_dir(&fewer)?;
        if !merge(&self.working(), &fewer)? || files_in(&fewer)?.is_empty() {
            return Ok(());
        }
        let mut needed = locked(&self.pinned).clone();
        for path in files_in(&fewer)? {
            needed.insert(name(&fs::read(path)?));
        }
        locked(&self.stored)
            .difference(&needed)
            .try_for_each(|it| fs::remove_file(home.join(it)))?;
        fs::remove_dir_all(self.working())?;
        fs::rename(fewer, self.working())
    }
}

fn name(input: &[u8]) -> String {
    format!("{}.{SUFFIX}", digest(input))
}

/// Two checksums and the length, so that no two inputs of a corpus are likely to share one.
pub(super) fn digest(input: &[u8]) -> String {
    let (crc, adler) = (crc32fast::hash(input), simd_adler32::adler32(&input));
    format!("{crc:08x}{adler:08x}-{}", input.len())
}

/// The suite's streams or payloads, as far as they are small and need no dictionary.
fn seeds(suite: &Suite) -> Vec<Vec<u8>> {
    let all: Vec<_> = match suite.role {
        Role::Decoder => {
            let cases = flatelab_vectors::suite(suite.format).into_iter();
            let vectors = cases.filter(|case| !case.id.contains("/many/")).map(|case| case.build());
            vectors.filter(|it| it.dictionary.is_none()).map(|it| it.stream).collect()
        }
        Role::Encoder => flatelab_vectors::payloads().into_iter().map(|it| it.data).collect(),
    };
    let small = all.iter().filter(|it| it.len() <= FUZZ_INPUT_BYTES as u64);
    small.map(|it| it.bytes().into_owned()).collect()
}
