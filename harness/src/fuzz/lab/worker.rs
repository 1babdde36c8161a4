//! The process in which libFuzzer runs a library.
//!
//! It is told its work through a folder that a variable names, since its arguments are
//! libFuzzer's, which starts the same command again to merge corpora.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::status::StatusFile;
use crate::driver::Direct;
use crate::driver::library::Library;
use crate::fuzz::{Examiner, Outcome};
use crate::limits::FUZZ_FINDINGS;
use crate::run::Runner;
use crate::{Job, Output, Subject, Suite};

pub(super) const FOLDER_VARIABLE: &str = "FLATELAB_FUZZ_WORKER";
/// In that folder: the arguments of `flatelab fuzz`, the parameters to leave out, and a file for
/// each input that fails.
pub(super) const ARGUMENTS: &str = "arguments";
pub(super) const AVOIDED: &str = "avoided";
pub(super) const SUSPECTS: &str = "suspects";

/// Runs libFuzzer on this process's arguments.
pub type LibFuzzer = fn(&'static Suite, Test);
/// Says whether an input may be kept.
type Test = Box<dyn FnMut(&[u8]) -> bool>;

/// This process's folder, if it is a worker.
pub(crate) fn folder() -> Option<PathBuf> {
    std::env::var_os(FOLDER_VARIABLE).map(PathBuf::from)
}

pub(crate) fn arguments(folder: &Path) -> io::Result<Vec<OsString>> {
    let joined = fs::read(folder.join(ARGUMENTS))?;
    let words = joined.strip_suffix(b"\0").unwrap_or_default().split(|&byte| byte == 0);
    Ok(words.map(|word| OsStr::from_bytes(word).into()).collect())
}

pub(crate) fn work(
    folder: &Path,
    suite: Suite,
    path: &Path,
    libfuzzer: LibFuzzer,
) -> io::Result<()> {
    // SAFETY: this process exists to run the library, and its crash is expected.
    let library =
        unsafe { Library::load(path, suite.role, suite.format) }.map_err(io::Error::other)?;
    let library = for_good(library);
    let run = for_good(|job: &Job, output: &mut Output| library.run(job, output));
    let driver = for_good(Direct { abilities: library.abilities(), run });
    let suite = for_good(suite);
    let examiner = Examiner::new(Runner::new(suite, driver))?;
    let avoided: Vec<_> =
        fs::read_to_string(folder.join(AVOIDED))?.lines().map(String::from).collect();
    let is_avoided = move |job: &Job| {
        !avoided.is_empty() && job.parameters.parts().iter().any(|part| avoided.contains(part))
    };
    let (status, folder) = (StatusFile::open(folder)?, folder.to_owned());
    let (mut executions, mut causes) = (0, HashSet::new());
    let mut try_input = move |input: &[u8]| {
        executions += 1;
        status.write(executions, input)?;
        let finding = match examiner.examine_unless(input, &is_avoided)? {
            Outcome::Pass { is_heavy } => return Ok(!is_heavy),
            Outcome::Found(finding) => finding,
        };
        if causes.len() < FUZZ_FINDINGS && causes.insert(finding.reproducer.failure.owned_cause()) {
            // It appears whole, since the lab may look at any moment.
            fs::write(folder.join("suspect"), input)?;
            fs::rename(folder.join("suspect"), folder.join(SUSPECTS).join(executions.to_string()))?;
        }
        io::Result::Ok(finding.is_warning)
    };
    let test: Test = Box::new(move |input| {
        try_input(input).unwrap_or_else(|error| {
            eprintln!("flatelab: {error}");
            std::process::exit(super::guided::OWN_ERROR)
        })
    });
    libfuzzer(suite, test);
    Ok(())
}

/// libFuzzer ends the process, and never returns.
fn for_good<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}
