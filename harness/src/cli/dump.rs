//! `flatelab dump`: shows what a stream is made of.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};
use flatelab_engine::text::{View, dump};
use flatelab_engine::{Format, InflateError};

use super::Exit;
use super::output_file::OutputFile;
use super::reading::{self, ReadingArgs, input_name};
use super::verdict::subject;
use crate::input::{Input, Kind, Settings, Stream, Verdict};
use crate::plain_text::escape;

/// Print a stream as text, with its findings where they occur
///
/// All that can be read is printed, even of a stream that fails. `flatelab asm` turns the text
/// back into the same bytes.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  flatelab dump data.gz | less
  echo 4b 04 02 00 | flatelab dump --bits
  flatelab dump picture.png --stats
  flatelab dump app.jar --entry META-INF/MANIFEST.MF")]
pub(super) struct Args {
    /// The stream, in any form that `check` takes; - is standard input
    #[arg(default_value = "-")]
    path: PathBuf,
    /// Where the dump goes
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Line up each field's position, bits and meaning
    #[arg(long, group = "view")]
    bits: bool,
    /// Give each block's sizes and counts, and the bits that an optimal code would save
    #[arg(long, group = "view")]
    stats: bool,
    #[command(flatten)]
    reading: ReadingArgs,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Exit> {
    let inputs: Vec<&Path> =
        [args.path.as_path()].into_iter().chain(args.reading.dict.as_deref()).collect();
    reading::claim_stdin(inputs.iter().copied())?;
    let settings = args.reading.settings()?;
    let input = reading::open_input(&args.path, &settings)?;
    let view = match (args.bits, args.stats) {
        (true, _) => View::Bits,
        (_, true) => View::Stats,
        _ => View::Text,
    };
    // Whatever a file is, its text must assemble to it. So it is refused only afterwards.
    let refusal = match &input.kind {
        Kind::Foreign(reason) | Kind::Unreadable(reason) if view == View::Text => Some(reason),
        _ => None,
    };
    let (entry, stream) = match refusal {
        Some(_) => (None, input.whole(settings.format.unwrap_or(Format::Raw))),
        None => {
            input.pick(args.reading.entry.as_deref()).with_context(|| input_name(&args.path))?
        }
    };
    let (entry, mut output) = (entry.as_deref(), OutputFile::create(&args.output, &inputs)?);
    output.write_all(heading(&input, entry).as_bytes())?;
    let verdict = print(&stream, &settings, view, &mut output);
    let verdict = verdict.map_err(reading::unjudged).with_context(|| subject(&args.path, entry))?;
    output.write_all(footing(&input, &verdict).as_bytes())?;
    output.commit()?;
    match refusal {
        Some(reason) => Err(anyhow!("{}: {reason}", input_name(&args.path))),
        None if verdict.passes(args.reading.failing()) => Ok(Exit::Success),
        None => Ok(Exit::Fault),
    }
}

fn print(
    stream: &Stream<'_>,
    settings: &Settings,
    view: View,
    output: &mut OutputFile,
) -> Result<Verdict, InflateError> {
    let report = dump(stream.reader(), &stream.options(settings), view, &mut *output)?;
    if !stream.has_records() {
        return stream.verdict(report).map_err(InflateError::Read);
    }
    let verdict = stream.judge(settings, None::<io::Empty>, io::sink())?;
    for finding in verdict.report.findings.iter().skip(report.findings.len()) {
        writeln!(output, "# {}[{}]: {}", finding.severity(), finding.rule, finding.message)
            .map_err(InflateError::Write)?;
    }
    Ok(verdict)
}

/// How the stream was found, as a comment.
fn heading(input: &Input, entry: Option<&str>) -> String {
    let entry = entry.map(|name| format!("entry {}", escape(name)));
    let steps: Vec<_> = input.reading.steps().chain(entry).collect();
    if steps.is_empty() { String::new() } else { format!("# read as {}\n", steps.join(", ")) }
}

/// What is known only at the end, as comments.
fn footing(input: &Input, verdict: &Verdict) -> String {
    let span = verdict.span.as_ref();
    let span = span.map(|it| format!("the stream runs from offset {} to {}", it.start, it.end));
    let is_bare = matches!(input.kind, Kind::Bare(_));
    let notes = input.reading.remarks().filter(|_| is_bare && !verdict.report.is_valid());
    span.into_iter().chain(notes).map(|line| format!("# {line}\n")).collect()
}
