//! The command line: a file for each command.

mod asm;
mod check;
mod deflate;
mod diff;
mod dump;
mod fuzz;
mod inflate;
mod matrix;
mod new;
mod output_file;
mod reading;
mod rules;
mod selection;
mod stream_output;
mod style;
mod subject;
mod test;
mod values;
mod vectors;
mod verdict;
mod worker;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use flatelab_inspect::json;

use crate::fuzz::lab::worker::{self as fuzz_worker, LibFuzzer};

/// A conformance harness and fuzzing lab for DEFLATE, zlib and gzip
#[derive(Parser)]
#[command(
    name = "flatelab",
    version,
    after_help = "\
Exit status: 0 all is well, 1 the stream or the subject is at fault, 2 could not judge."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Inflate(inflate::Args),
    Deflate(deflate::Args),
    Dump(dump::Args),
    Diff(diff::Args),
    Asm(asm::Args),
    Rules(rules::Args),
    Test(Box<test::Args>),
    Fuzz(Box<fuzz::Args>),
    Matrix(matrix::Args),
    Vectors(vectors::Args),
    New(new::Args),
    #[command(hide = true)]
    Worker(worker::Args),
    /// Print a shell's completion script
    #[command(after_help = "Examples:\n  source <(flatelab completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// How a command ends. The discriminant is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Success = 0,
    /// The stream or the subject is at fault.
    Fault = 1,
    /// Usage, I/O or a limit.
    CannotJudge = 2,
    /// What a shell reports for a process that Ctrl-C ended.
    Interrupted = 130,
}

/// Runs the command that the process's arguments name.
pub fn main(libfuzzer: LibFuzzer) -> ExitCode {
    let result = match fuzz_worker::folder() {
        Some(folder) => work_for_the_fuzzer(&folder, libfuzzer),
        None => run(Cli::parse().command),
    };
    ExitCode::from(result.unwrap_or_else(|error| failed(&error)) as u8)
}

fn work_for_the_fuzzer(folder: &Path, libfuzzer: LibFuzzer) -> anyhow::Result<Exit> {
    match Cli::parse_from(fuzz_worker::arguments(folder)?).command {
        Command::Fuzz(args) => fuzz::work(&args, folder, libfuzzer),
        _ => anyhow::bail!("{} holds no work for a fuzzer", folder.display()),
    }
}

fn run(command: Command) -> anyhow::Result<Exit> {
    match command {
        Command::Check(args) => check::run(&args),
        Command::Inflate(args) => inflate::run(&args),
        Command::Deflate(args) => deflate::run(&args),
        Command::Dump(args) => dump::run(&args),
        Command::Diff(args) => diff::run(&args),
        Command::Asm(args) => asm::run(&args),
        Command::Rules(args) => rules::run(&args),
        Command::Test(args) => test::run(&args),
        Command::Fuzz(args) => fuzz::run(&args),
        Command::Matrix(args) => matrix::run(&args),
        Command::Vectors(args) => vectors::run(&args),
        Command::New(args) => new::run(&args),
        Command::Worker(args) => worker::run(&args),
        Command::Completions { shell } => completions(shell),
    }
}

fn completions(shell: clap_complete::Shell) -> anyhow::Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "flatelab", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Exit::Success)
}

/// An interruption and a closed pipe end quietly.
fn failed(error: &anyhow::Error) -> Exit {
    if crate::interrupt::check().is_err() {
        return Exit::Interrupted;
    }
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    if !causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
        let _ = writeln!(io::stderr(), "flatelab: {error:#}");
    }
    Exit::CannotJudge
}
