//! A command that is started for each job, with placeholders in its arguments.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use tempfile::TempDir;

use super::process::{Listener, Pause, Process, Then};
use super::{Attempt, Driver, Ending};
use crate::interrupt::{self, Registration};
use crate::subject::{Feed, Role};
use crate::{Ability, Job, Output};

/// `{chunk}` for input that may come whole, unless it is smaller.
const WHOLE_CHUNK: u64 = 16 << 20;

pub(crate) struct Command {
    words: Vec<OsString>,
    role: Role,
    abilities: Vec<Ability>,
    /// Present if a placeholder stands for a file.
    scratch: Option<(TempDir, Registration)>,
    jobs_begun: AtomicU64,
}

/// What `{in}`, `{out}` and `{dict}` stand for.
pub(crate) struct Files {
    pub input: PathBuf,
    pub output: PathBuf,
    pub dictionary: PathBuf,
}

impl Command {
    /// `words` is not empty.
    pub fn new(words: &[OsString], role: Role) -> io::Result<Self> {
        let (words, jobs_begun) = (words.to_vec(), AtomicU64::new(0));
        let mut command = Self { words, role, abilities: Vec::new(), scratch: None, jobs_begun };
        let is_taken =
            |ability: &Ability| ability.placeholder().is_some_and(|it| command.takes(it));
        command.abilities = Ability::ALL.iter().copied().filter(is_taken).collect();
        if ["{in}", "{out}", "{dict}"].iter().any(|it| command.takes(it)) {
            let _postponed = interrupt::postpone();
            let folder = TempDir::with_prefix("flatelab-")?;
            let path = folder.path().to_owned();
            // Other threads go on making files meanwhile, so it may take several tries.
            let remove = move || _ = (0..100).any(|_| fs::remove_dir_all(&path).is_ok());
            command.scratch = Some((folder, interrupt::on_interrupt(remove)));
        }
        Ok(command)
    }

    pub fn takes(&self, placeholder: &str) -> bool {
        self.words.iter().any(|word| word.to_string_lossy().contains(placeholder))
    }

    /// The words, with every placeholder replaced.
    pub fn words(&self, job: &Job, files: &Files) -> Vec<OsString> {
        let chunk = match job.parameters.feed {
            Feed::Chunks(size) => size as u64,
            _ => job.input.len().clamp(1, WHOLE_CHUNK),
        };
        let values: [(_, OsString); _] = [
            ("{in}", files.input.clone().into()),
            ("{out}", files.output.clone().into()),
            ("{dict}", files.dictionary.clone().into()),
            ("{chunk}", chunk.to_string().into()),
            ("{size}", job.output_size.to_string().into()),
            ("{level}", job.level().to_string().into()),
            ("{window}", job.window_bits().to_string().into()),
        ];
        self.words.iter().map(|word| replace(word, &values)).collect()
    }

    fn run(
        &self,
        job: &Job,
        files: &Files,
        mut output: Output,
        timeout: Duration,
    ) -> io::Result<Attempt> {
        let input: Box<dyn io::BufRead> = if self.takes("{in}") {
            let mut file = File::create(&files.input)?;
            job.input.chunks().try_for_each(|bytes| file.write_all(bytes))?;
            Box::new(io::empty())
        } else {
            Box::new(job.whole_reader())
        };
        if self.takes("{dict}") {
            fs::write(&files.dictionary, job.dictionary.as_deref().unwrap_or_default())?;
        }
        let mut process = Process::start(&self.words(job, files))?;
        let file = self.takes("{out}").then_some(&*files.output);
        let pause = process.exchange(
            input,
            Then::Close,
            &mut Collector { output: &mut output, file },
            timeout,
        )?;
        let ending = match (pause, process.end()?) {
            (Pause::Exited, ending) => ending,
            (Pause::Done, _) => Ending::Refused(None),
            (Pause::TimedOut, _) => Ending::TimedOut(timeout),
        };
        if let Some(file) = file.filter(|it| it.is_file()) {
            let copied = io::copy(&mut File::open(file)?, &mut output);
            copied
                .map(drop)
                .or_else(|error| if output.is_cut_off() { Ok(()) } else { Err(error) })?;
        }
        Ok(Attempt { ending, output, message: process.take_message() })
    }
}

impl Driver for Command {
    fn abilities(&self) -> &[Ability] {
        &self.abilities
    }

    fn advice(&self, ability: Ability) -> String {
        ability.placeholder().map_or("--server".into(), |it| format!("{it} in the command"))
    }

    fn attempt(&self, job: &Job, output: Output, timeout: Duration) -> io::Result<Attempt> {
        let Some((scratch, _)) = &self.scratch else {
            return self.run(job, &Files::inside(Path::new(""), self.role, job), output, timeout);
        };
        let folder =
            scratch.path().join(self.jobs_begun.fetch_add(1, Ordering::Relaxed).to_string());
        fs::create_dir(&folder)?;
        let mut attempt =
            self.run(job, &Files::inside(&folder, self.role, job), output, timeout)?;
        // What cannot be removed now goes with the whole scratch folder.
        let _ = fs::remove_dir_all(&folder);
        attempt.message = attempt.message.replace(&format!("{}/", folder.display()), "");
        Ok(attempt)
    }
}

impl Files {
    /// Streams get the usual suffix, on which some tools insist.
    pub fn inside(folder: &Path, role: Role, job: &Job) -> Self {
        let (suffix, plain) = (crate::export::suffix(job.format), "bin");
        let (input, output) = if role == Role::Decoder { (suffix, plain) } else { (plain, suffix) };
        Self {
            input: folder.join(format!("input.{input}")),
            output: folder.join(format!("output.{output}")),
            dictionary: folder.join("dictionary.bin"),
        }
    }
}

/// Where the output goes to a file, standard output is dropped and the file's size is watched.
struct Collector<'a> {
    output: &'a mut Output,
    file: Option<&'a Path>,
}

impl Listener for Collector<'_> {
    fn take(&mut self, bytes: &[u8]) {
        if self.file.is_none() {
            self.output.append(bytes);
        }
    }

    fn is_done(&self, _: bool) -> bool {
        let is_too_large =
            |file: &Path| file.metadata().is_ok_and(|it| it.len() > self.output.limit());
        self.output.is_cut_off() || self.file.is_some_and(is_too_large)
    }
}

fn replace(word: &OsStr, values: &[(&str, OsString)]) -> OsString {
    let (mut rest, mut replaced) = (word.as_bytes(), Vec::new());
    while !rest.is_empty() {
        let found = values.iter().find(|(name, _)| rest.starts_with(name.as_bytes()));
        let (taken, given) =
            found.map_or((1, &rest[..1]), |(name, value)| (name.len(), value.as_bytes()));
        replaced.extend(given);
        rest = &rest[taken..];
    }
    OsString::from_vec(replaced)
}
