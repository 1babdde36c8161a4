//! `--out`: a folder for each distinct failure, with its case made as small as time allows.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use flatelab_engine::Inflater;
use flatelab_engine::text::{View, dump};
use flatelab_vectors::Blob;

use super::{Args, rerun};
use crate::cli::style;
use crate::driver::{Command, Files};
use crate::limits::KEPT_OUTPUT_BYTES;
use crate::plain_text::escape;
use crate::run::summary::groups;
use crate::run::{Runner, Specimen};
use crate::shrink::{Reproducer, shrink};
use crate::subject::Role;
use crate::{CaseResult, Job, Output, Results, Status, export};

pub(super) fn write(
    folder: &Path,
    runner: Runner<'_>,
    results: &Results,
    args: &Args,
) -> io::Result<()> {
    let groups = groups(results.cases.iter().filter(|case| case.status == Status::Fail));
    let (start, bar) =
        (Instant::now(), style::progress_bar(groups.len() as u64).with_message("shrinking"));
    for (index, group) in bar.wrap_iter(groups.iter().enumerate()) {
        let budget =
            args.shrink_time.saturating_sub(start.elapsed()) / (groups.len() - index) as u32;
        let (case, failure) = (group.smallest(), group.failure());
        let line = match shrink(runner, &case.trial, failure, budget)? {
            Some(reproducer) => {
                let folder = folder.join(format!("{}-{}", failure.kind, case.id.replace('/', "-")));
                Folder {
                    path: &folder,
                    case,
                    reproducer: &reproducer,
                    job: runner.job(&reproducer.specimen),
                    args,
                }
                .write()?;
                format!(
                    "wrote {} ({})",
                    style::path_name(&folder),
                    style::counted(reproducer.specimen.job.input.len(), "byte")
                )
            }
            None => format!("no reproducer for {}: it did not fail in the same way again", case.id),
        };
        let mut out: Box<dyn Write> =
            if args.json { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
        bar.suspend(|| writeln!(out, "{line}"))?;
    }
    Ok(())
}

struct Folder<'a> {
    path: &'a Path,
    case: &'a CaseResult,
    reproducer: &'a Reproducer,
    /// As the subject got it.
    job: Job,
    args: &'a Args,
}

impl Folder<'_> {
    fn write(&self) -> io::Result<()> {
        let (job, files) = (&self.job, Files::inside(self.path, self.args.role, &self.job));
        let put = |name: &str, bytes: Vec<u8>| export::write(&self.path.join(name), &bytes.into());
        let written = &self.reproducer.judged.attempt.output.bytes;
        export::write(&files.input, &job.input)?;
        export::write(&files.dictionary, &job.dictionary.clone().unwrap_or_default().into())?;
        put("stream.flate", self.stream_text()?)?;
        put("command.sh", self.command(&files)?.into())?;
        put("README.txt", self.account().into())?;
        let Specimen { expected: Some(expected), .. } = &self.reproducer.specimen else {
            put(&format!("actual.{}", export::suffix(job.format)), written.clone())?;
            export::write(&self.path.join("expected.bin"), &job.input)?;
            return put("actual.bin", decoded(job, written));
        };
        let right = expected.output.iter().filter(|it| it.len() <= KEPT_OUTPUT_BYTES);
        right
            .into_iter()
            .try_for_each(|it: &Blob| export::write(&self.path.join("expected.bin"), it))?;
        put("actual.bin", written.clone())
    }

    /// Of a decoder's input, or of an encoder's output.
    fn stream_text(&self) -> io::Result<Vec<u8>> {
        if let Some(script) = &self.reproducer.script {
            return Ok(script.to_string().into());
        }
        let stream: Box<dyn io::Read> = match self.args.role {
            Role::Decoder => Box::new(self.job.whole_reader()),
            Role::Encoder => Box::new(&self.reproducer.judged.attempt.output.bytes[..]),
        };
        let mut text = Output::new(KEPT_OUTPUT_BYTES, None);
        // Text past the limit is of no use to a reader, and is cut off.
        let _ = dump(stream, &self.job.inflate_options(), View::Text, &mut text);
        Ok(text.bytes)
    }

    fn command(&self, files: &Files) -> io::Result<String> {
        let dictionary = self.job.dictionary.as_ref().map(|_| files.dictionary.as_ref());
        let parameters = &self.reproducer.specimen.job.parameters;
        let mut script =
            format!("#!/bin/sh\ncd {} || exit 2\n", rerun::line([std::env::current_dir()?]));
        if self.args.peer.is_none() && !self.args.server {
            let command = Command::new(&self.args.command, self.args.role)?;
            let input: Option<OsString> =
                (!command.takes("{in}")).then(|| files.input.clone().into());
            let redirection =
                input.map(|path| format!(" < {}", rerun::line([path]))).unwrap_or_default();
            let line = rerun::line(command.words(&self.job, files)) + &redirection;
            script += &format!("# Without flatelab:\n#   {}\n", line.replace('\n', "\n#   "));
        }
        Ok(script + &rerun::replay(self.args, files.input.as_ref(), dictionary, parameters) + "\n")
    }

    fn account(&self) -> String {
        let mut text = format!("Shrunk from {}: {}\n", self.case.id, self.case.trial.description());
        if let Some(expected) = &self.reproducer.specimen.expected {
            text += &format!("Expected: {}\n", expected.verdict);
        }
        if let Some(failure) = &self.reproducer.judged.failure {
            text += &format!("\n{}: {}\n{}\n", failure.kind, failure.headline, failure.detail);
            text.extend(failure.message.lines().map(|line| format!("> {}\n", escape(line))));
        }
        text + "\nTo see it again: sh command.sh\n"
    }
}

/// As much as can be made of an encoder's stream.
fn decoded(job: &Job, stream: &[u8]) -> Vec<u8> {
    let mut output = Output::new(KEPT_OUTPUT_BYTES, None);
    let _ = Inflater::new(stream, &job.inflate_options()).copy_to(&mut output);
    output.bytes
}
