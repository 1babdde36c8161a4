//! The search with coverage: libFuzzer in a worker, which is started again after each crash.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};
use std::{fs, io};

use super::status::StatusFile;
use super::worker::{ARGUMENTS, AVOIDED, FOLDER_VARIABLE, SUSPECTS};
use super::{Lab, files_in, joined};
use crate::driver::library::{runtime, worker::read_library};
use crate::driver::{Attempt, Background, CrashRules};
use crate::fuzz::Outcome;
use crate::run::judge;

/// The exit status of a worker that cannot go on, through no fault of the library's.
pub(super) const OWN_ERROR: i32 = 2;
/// libFuzzer's, when it has used too much memory. The library's own is counted for each job.
const OUT_OF_MEMORY: i32 = 71;

const TICK: Duration = Duration::from_millis(200);
const MERGE_TIME: Duration = Duration::from_secs(300);

/// A library built with `-fsanitize=fuzzer-no-link` calls this as it is loaded.
const INSTRUMENTED: &[u8] = b"__sanitizer_cov_8bit_counters_init";

/// The lab watches for crashes and hangs itself. Slow inputs are mutated less, and every length
/// is tried from the start, since the parameters alone take dozens of bytes.
const FLAGS: [&str; 11] = [
    "-handle_segv=0",
    "-handle_bus=0",
    "-handle_abrt=0",
    "-handle_ill=0",
    "-handle_fpe=0",
    "-detect_leaks=0",
    "-report_slow_units=1000",
    "-print_funcs=0",
    "-close_fd_mask=1",
    "-entropic_scale_per_exec_time=1",
    "-len_control=0",
];

/// How libFuzzer is started on a library.
pub(crate) struct Guide {
    /// Those of `flatelab fuzz`, from which a worker learns how to judge.
    arguments: Vec<OsString>,
    preload: Option<OsString>,
    rules: CrashRules,
    /// For one input.
    timeout: Duration,
    scratch: PathBuf,
    longest_input: usize,
}

impl Guide {
    /// `None` for a library that was built without coverage.
    pub fn new(
        library: &Path,
        corpus: &super::Corpus,
        rules: CrashRules,
        timeout: Duration,
    ) -> io::Result<Option<Self>> {
        let file = read_library(library)?;
        if !file.windows(INSTRUMENTED.len()).any(|it| it == INSTRUMENTED) {
            return Ok(None);
        }
        Ok(Some(Self {
            arguments: std::env::args_os().collect(),
            preload: runtime::preload(&file).map_err(io::Error::other)?,
            rules,
            timeout,
            scratch: corpus.scratch().into(),
            longest_input: corpus.longest_input(),
        }))
    }

    pub(super) fn search(&self, lab: &Lab<'_>, number: usize) -> io::Result<()> {
        let folder = self.scratch.join(format!("worker-{number}"));
        for round in 0_u64.. {
            // Zero would ask libFuzzer for any seed.
            let seed = crc32fast::hash(format!("{} {number} {round}", lab.seed).as_bytes()).max(1);
            let flags =
                ["-timeout=0".into(), format!("-seed={seed}").into(), lab.corpus.working().into()];
            let mut worker = self.start(&folder, &flags, &lab.hazards.avoided())?;
            let mut watch =
                Watch { lab, folder: &folder, status: StatusFile::open(&folder)?, counted: 0 };
            match watch.until_it_ends(&mut worker, self.timeout)? {
                Some(end) => watch.blame(&end)?,
                None => break,
            }
        }
        Ok(())
    }

    /// Copies the fewest inputs that reach all that those in `from` do.
    pub(super) fn merge(&self, from: &Path, to: &Path) -> io::Result<bool> {
        let timeout = format!("-timeout={}", self.timeout.as_secs().max(1));
        let flags = ["-set_cover_merge=1".into(), timeout.into(), to.into(), from.into()];
        let end = self.start(&self.scratch.join("merge"), &flags, &[])?.wait(MERGE_TIME)?;
        Ok(end.status == Some(0))
    }

    fn start(
        &self,
        folder: &Path,
        own_flags: &[OsString],
        avoided: &[String],
    ) -> io::Result<Background> {
        fs::create_dir_all(folder.join(SUSPECTS))?;
        fs::write(folder.join(ARGUMENTS), joined(&self.arguments))?;
        fs::write(folder.join(AVOIDED), avoided.join("\n"))?;
        StatusFile::open(folder)?.write(0, &[])?;
        let mut words = vec![std::env::current_exe()?.into()];
        words.extend(FLAGS.map(OsString::from));
        words.push(format!("-max_len={}", self.longest_input).into());
        words.push(["-artifact_prefix=".as_ref(), folder.join("").as_os_str()].join("".as_ref()));
        words.extend_from_slice(own_flags);
        let mut variables = vec![(FOLDER_VARIABLE, folder.into()), ("TMPDIR", folder.into())];
        variables.extend(self.preload.clone().map(|runtime| ("LD_PRELOAD", runtime)));
        Background::start(&words, variables, &self.rules)
    }
}

/// One worker, as the lab sees it.
struct Watch<'a> {
    lab: &'a Lab<'a>,
    folder: &'a Path,
    status: StatusFile,
    /// Of its executions.
    counted: u64,
}

impl Watch<'_> {
    /// How it crashed or hung. `None` once the time is up.
    fn until_it_ends(
        &mut self,
        worker: &mut Background,
        timeout: Duration,
    ) -> io::Result<Option<Attempt>> {
        let mut moved = Instant::now();
        while self.lab.goes_on() {
            let attempt = worker.wait(TICK)?;
            let has_moved = self.count(&attempt.message)?;
            // A worker may wait for its messages to be read, while the lab shrinks a finding.
            if self.take_suspects()? > 0 || has_moved {
                moved = Instant::now();
            }
            if worker.has_ended() || moved.elapsed() > timeout {
                worker.end()?;
                return Ok(Some(attempt));
            }
        }
        worker.end()?;
        self.take_suspects().map(|_| None)
    }

    /// Says whether it has begun another input.
    fn count(&mut self, log: &str) -> io::Result<bool> {
        let edges =
            log.rsplit_once(" cov: ").and_then(|(_, rest)| rest.split(' ').next()?.parse().ok());
        self.lab.progress.edges.fetch_max(edges.unwrap_or(0), Relaxed);
        let new = self.status.read()?.executions.saturating_sub(self.counted);
        self.counted += new;
        self.lab.progress.executions.fetch_add(new, Relaxed);
        Ok(new > 0)
    }

    fn take_suspects(&self) -> io::Result<usize> {
        let paths = files_in(&self.folder.join(SUSPECTS))?;
        for path in &paths {
            self.lab.examine(&fs::read(path)?)?;
            fs::remove_file(path)?;
        }
        Ok(paths.len())
    }

    /// Holds the last input to account for the worker's end.
    fn blame(&mut self, end: &Attempt) -> io::Result<()> {
        let status = self.status.read()?;
        if status.executions == 0
            || end.status == Some(OWN_ERROR) && end.message.contains("flatelab: ")
        {
            return Err(io::Error::other(format!(
                "libFuzzer cannot run the library:\n{}",
                end.message
            )));
        }
        // The next worker would begin with it, and end in the same way.
        self.lab.corpus.withhold(&status.input)?;
        let examiner = self.lab.examiner;
        let Some(drawn) = examiner.read(&status.input) else { return Ok(()) };
        // A slow input that passes alone met a busy machine. A crash needs no second witness.
        let is_crash = end.ending.is_crash() && end.status != Some(OUT_OF_MEMORY);
        if examiner.runner.judge(&drawn.job)?.failure.is_some() {
            self.lab.examine(&status.input)?;
            if is_crash {
                self.lab.hazards.note_crash(examiner.runner, &drawn.job)?;
            }
        } else if let Some(mut failure) = judge::misconduct(end).filter(|_| is_crash) {
            failure.detail = "it passes alone: an earlier job left something behind".into();
            if let Outcome::Found(finding) = examiner.finding(&status.input, drawn, failure, false)
            {
                self.lab.keep(&status.input, *finding)?;
            }
        }
        Ok(())
    }
}
