//! `flatelab test`: the suite on one subject.

mod args;
mod json;
mod junit;
mod known;
mod page;
mod replay;
mod reproducers;
mod rerun;

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, anyhow, bail};

pub(super) use args::Args;

use super::output_file::OutputFile;
use super::{Exit, style};
use crate::driver::{Command, Driver, InProcess, Server};
use crate::limits::SERVER_START;
use crate::run::summary::Summary;
use crate::run::{Runner, Stop};
use crate::{Results, Status, plain_text};

pub(super) fn run(args: &Args) -> anyhow::Result<Exit> {
    let list = known_failures(args)?;
    let suite = args.suite().known_failures(&list);
    // A path that cannot be written is best found before the run.
    let junit = args.junit.as_ref().map(|path| OutputFile::create(path, &[])).transpose()?;
    let page = args.html.as_ref().map(|path| OutputFile::create(path, &[])).transpose()?;
    let new_list =
        args.write_known_failures.as_ref().map(|path| OutputFile::create(path, &[])).transpose()?;
    let driver = driver(args)?;
    let runner = Runner::new(&suite, &*driver);
    let mut results = match &args.replay {
        Some(path) => runner.run_one(replay::trial(path, args)?),
        None => run_suite(runner),
    };
    if let (Some(Stop::CannotJudge(why) | Stop::NothingRan(why)), []) =
        (&results.stop, &results.cases[..])
    {
        bail!("{}", plain_text::escape_lines(why));
    }
    if let Some(file) = new_list.filter(|_| results.stop.is_none()) {
        file.commit_text(&known::update(&list, &mut results))?;
    }
    junit.map_or(Ok(()), |file| file.commit_text(&junit::report(&results, args)?))?;
    page.map_or(Ok(()), |file| file.commit_text(&page::report(&results, args)))?;
    print(&results, args)?;
    if let Some(folder) = &args.out {
        reproducers::write(folder, runner, &results, args)?;
    }
    // Freeing thousands of cases takes a share of a quick run, and the process is about to end.
    let results = std::mem::ManuallyDrop::new(results);
    Ok(match results.stop {
        Some(Stop::CannotJudge(_) | Stop::NothingRan(_)) => Exit::CannotJudge,
        _ if results.is_success() => Exit::Success,
        _ => Exit::Fault,
    })
}

fn known_failures(args: &Args) -> anyhow::Result<String> {
    let updated = args.write_known_failures.as_ref().filter(|path| path.is_file());
    args.known_failures.as_ref().or(updated).map_or(Ok(String::new()), |path| read_text(path))
}

fn read(path: &Path) -> anyhow::Result<Vec<u8>> {
    use io::Read;
    let (limit, mut bytes) = (crate::limits::KEPT_OUTPUT_BYTES, Vec::new());
    let read = fs::File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes));
    if read.with_context(|| format!("cannot read {}", style::path_name(path)))? as u64 > limit {
        bail!("{} is over the limit of {limit} bytes", style::path_name(path));
    }
    Ok(bytes)
}

fn read_text(path: &Path) -> anyhow::Result<String> {
    plain_text::decode(&read(path)?)
        .with_context(|| format!("cannot read {}", style::path_name(path)))
}

fn driver(args: &Args) -> anyhow::Result<Box<dyn Driver>> {
    let Args { role, format, command, .. } = args;
    Ok(match args.peer {
        Some(peer) => {
            let lack = || anyhow!("{} has no {format} {}", peer.name(), role.name());
            Box::new(InProcess::new(peer.codec(*role, *format).ok_or_else(lack)?))
        }
        None if args.server => Box::new(Server::start(
            command,
            *role,
            args.timeout.unwrap_or_default().max(SERVER_START),
        )?),
        None => Box::new(Command::new(command, *role)?),
    })
}

fn run_suite(runner: Runner<'_>) -> Results {
    let bar = style::progress_bar(0);
    runner.run(&|_, total| {
        if bar.position() == 0 {
            bar.set_length(total as u64);
        }
        bar.inc(1);
    })
}

fn print(results: &Results, args: &Args) -> io::Result<()> {
    if args.json {
        results
            .stop
            .iter()
            .try_for_each(|stop| writeln!(io::stderr(), "flatelab: {}", stop.message()))?;
        return io::stdout().write_all(json::report(results).as_bytes());
    }
    let summary = Summary { results, rerun: &|id| rerun::case(args, id) }.to_string();
    let mut out = anstream::stdout().lock();
    summary.lines().try_for_each(|line| writeln!(out, "{}", coloured(line)))?;
    match (&args.write_known_failures, &results.stop) {
        (Some(path), None) => writeln!(
            out,
            "{} lists {}",
            style::path_name(path),
            style::counted(results.count(Status::Known) as u64, "failure")
        ),
        _ => Ok(()),
    }
}

fn coloured(line: &str) -> String {
    let (word, rest) = line.split_at(line.find([' ', ':']).unwrap_or(0));
    let style = match word {
        "FAIL" | "FAILED" | "STALE" => style::BAD,
        "WARN" => style::DOUBTFUL,
        "ok" => style::GOOD,
        _ => return line.into(),
    };
    style::paint(style, word) + &style::paint(style::STRONG, rest)
}
