//! The process in which libFuzzer runs a library.
//!
//! It is told its work through a folder that a variable names, since its arguments are
//! libFuzzer's, which starts the same command again to merge corpora.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::{fs, io};

use flatelab_vectors::generator::Choices;

use super::mutation::{Mutation, mutate};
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
pub type LibFuzzer = fn(Test, Mutator);
/// Says whether an input may be kept.
pub type Test = Box<dyn FnMut(&[u8]) -> bool>;
/// Changes the first so many bytes of a buffer, by a seed, and gives their new number.
pub type Mutator = Box<dyn Fn(&mut [u8], usize, u32, Mutation) -> usize>;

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
    let role = suite.role;
    let examiner = Examiner::new(Runner::new(for_good(suite), driver))?;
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
    let mutator: Mutator = Box::new(move |buffer, len, seed, usual| {
        mutate(role, buffer, len, &mut Choices::seeded(seed.into()), usual)
    });
    libfuzzer(test, mutator);
    Ok(())
}

/// libFuzzer ends the process, and never returns.
fn for_good<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}
