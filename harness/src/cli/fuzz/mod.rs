//! `flatelab fuzz`: a search for failures of one subject.

mod report;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant, UNIX_EPOCH};

use anyhow::{Context, bail};
use clap::Parser;

use super::style::{self, counted, path_name};
use super::subject::SubjectArgs;
use super::{Cli, Exit, test, values};
use crate::fuzz::lab::worker::{self, LibFuzzer};
use crate::fuzz::lab::{Corpus, Findings, Guide, Hazards, Intake, Lab, Progress};
use crate::fuzz::{Examiner, Finding};
use crate::limits::FUZZ_TIMEOUT;
use crate::plain_text::{escape, escape_lines};
use crate::run::{self, Runner};
use crate::{Suite, interrupt};

/// Search for failures of a decoder or an encoder, guided by a library's coverage
#[derive(clap::Args)]
#[command(after_help = "\
Build the library with `clang -fsanitize=fuzzer-no-link`, and best with AddressSanitizer too. Any
other subject is fuzzed unguided.

Examples:
  flatelab fuzz decoder --format zlib --duration 10m --library ./libz.so
  flatelab fuzz encoder --format gzip --duration 1h --corpus corpus --library ./libz.so
  flatelab fuzz decoder --format gzip --duration 60 -- gzip -dc")]
#[command(override_usage = "\
flatelab fuzz <ROLE> --format <FORMAT> [OPTIONS] --library <LIB>
       flatelab fuzz <ROLE> --format <FORMAT> [OPTIONS] [--server] -- <COMMAND>...")]
pub(super) struct Args {
    #[command(flatten)]
    subject: SubjectArgs,
    /// How long to search: seconds, or such as 10m
    #[arg(long, help_heading = "Searching", value_name = "TIME", default_value = "60", value_parser = values::duration)]
    duration: Duration,
    /// Keep the inputs here from run to run. Your own streams or payloads in it are taken in
    #[arg(long, help_heading = "Searching", value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// Do not seed an empty corpus from the suite
    #[arg(long, help_heading = "Searching")]
    no_seeds: bool,
    /// The seed of the search [default: from the time]
    #[arg(long, help_heading = "Searching", value_name = "S")]
    seed: Option<u64>,
    /// Run a finding's folder again, or a folder of them, in place of a search
    #[arg(long, help_heading = "Searching", value_name = "DIR", conflicts_with_all = ["corpus", "export"])]
    replay: Option<PathBuf>,

    /// Write each finding's reproducer under this folder
    #[arg(long, help_heading = "Reports", value_name = "DIR", default_value = "findings")]
    out: PathBuf,
    /// The time for shrinking each finding
    #[arg(long, help_heading = "Reports", value_name = "TIME", default_value = "10s", value_parser = values::duration)]
    shrink_time: Duration,
    /// At the end, write the corpus here as plain streams or payloads, for another fuzzer
    #[arg(long, help_heading = "Reports", value_name = "DIR")]
    export: Option<PathBuf>,
    /// Print one JSON document in place of the summary
    #[arg(long, help_heading = "Reports")]
    json: bool,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Exit> {
    if let Some(path) = &args.replay {
        return replay(args, path);
    }
    let suite = args.suite()?;
    let driver = args.subject.start()?;
    let runner = Runner::new(&suite, &*driver);
    let examiner = Examiner::new(runner)?;
    if let Some(why) = run::reason_not_to_start(runner)? {
        bail!("{}", escape_lines(&why));
    }
    let (corpus, intake) = Corpus::open(args.corpus.as_deref(), &suite, !args.no_seeds)?;
    let guide = args.guide(&corpus)?;
    announce(args, &intake, guide.is_some())?;

    let write =
        |it: &Finding| test::write_reproducer(&args.out, runner, &it.reproducer, &args.subject);
    let findings = Findings::new(&write, args.shrink_time);
    let start = Instant::now();
    let lab = Lab {
        examiner: &examiner,
        corpus: &corpus,
        findings: &findings,
        guide,
        hazards: Hazards::new(),
        seed: args
            .seed
            .unwrap_or_else(|| UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64),
        deadline: start.checked_add(args.duration).context("the duration is too long")?,
        progress: Progress::default(),
    };
    interrupt::wind_down_on_signal();
    let stop = search(&lab, args.duration).err();
    let time = start.elapsed().min(args.duration);
    if let Some(folder) = &args.export {
        lab.export(folder)?;
    }
    let report = report::Report::new(&lab, &intake, time, stop.as_ref())?;
    if args.json { report.print_json() } else { report.print() }?;
    interrupt::check()?;
    Ok(report.exit())
}

/// It is `flatelab test --replay`, with the same subject.
fn replay(args: &Args, path: &Path) -> anyhow::Result<Exit> {
    let mut choice = vec!["--replay".into(), path.into()];
    choice.extend(
        args.subject.known_failures.iter().flat_map(|it| ["--known-failures".into(), it.into()]),
    );
    choice.extend(args.json.then(|| "--json".into()));
    super::run(
        Cli::parse_from(["flatelab".into()].into_iter().chain(args.subject.words(choice))).command,
    )
}

/// The work of a process that [`Guide`] has started, with the arguments of the lab that did.
pub(super) fn work(args: &Args, folder: &Path, libfuzzer: LibFuzzer) -> anyhow::Result<Exit> {
    let library = args.subject.library.as_ref().context("a worker needs a library")?;
    worker::work(folder, args.suite()?, library, libfuzzer)?;
    Ok(Exit::Success)
}

impl Args {
    fn suite(&self) -> anyhow::Result<Suite> {
        let mut suite = self.subject.suite();
        let list = self.subject.known_failures.as_deref().map(test::read_list).transpose()?;
        suite.known_failures = list.unwrap_or_default().into();
        Ok(suite)
    }

    fn guide(&self, corpus: &Corpus) -> io::Result<Option<Guide>> {
        let Some(library) = &self.subject.library else { return Ok(None) };
        let timeout = self.subject.timeout.unwrap_or(FUZZ_TIMEOUT);
        Guide::new(library, corpus, self.subject.crash_rules(), timeout)
    }
}

/// What the user should know before the search takes its time.
fn announce(args: &Args, intake: &Intake, is_guided: bool) -> io::Result<()> {
    let mut errors = io::stderr();
    for (path, why) in &intake.passed_over {
        writeln!(errors, "flatelab: passed over {}: {}", path_name(path), escape(why))?;
    }
    let flag = "clang -fsanitize=fuzzer-no-link";
    let advice = match &args.subject.library {
        _ if is_guided => return Ok(()),
        Some(path) => {
            format!("{} has no coverage instrumentation. Build it with {flag}", path_name(path))
        }
        None => format!("only a --library that is built with {flag} tells its coverage"),
    };
    writeln!(errors, "flatelab: the search is unguided: {advice}")
}

fn search(lab: &Lab<'_>, duration: Duration) -> io::Result<()> {
    let (bar, start) = (style::progress_bar(duration.as_secs()), Instant::now());
    lab.run(&|progress| {
        let executions = counted(progress.executions.load(Relaxed), "execution");
        let edges = lab.guide.as_ref().map(|_| format!(", {} edges", progress.edges.load(Relaxed)));
        let findings = counted(lab.findings.kept().len(), "finding");
        bar.set_position(start.elapsed().min(duration).as_secs());
        bar.set_message(format!("s: {executions}{}, {findings}", edges.unwrap_or_default()));
    })
}
