//! One finding for each cause, shrunk and written as soon as it is met.

use std::collections::HashSet;
use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use crate::fuzz::Finding;
use crate::limits::FUZZ_FINDINGS;
use crate::lock::locked;
use crate::run::Runner;
use crate::{FailureKind, Reproducer};

/// Writes a finding's folder, and gives its path.
type Write<'a> = &'a (dyn Fn(&Finding) -> io::Result<PathBuf> + Sync);

pub(crate) struct Findings<'a> {
    write: Write<'a>,
    /// For each one.
    shrink_time: Duration,
    causes: Mutex<HashSet<(FailureKind, String, String)>>,
    kept: Mutex<Vec<Kept>>,
}

#[derive(Clone)]
pub(crate) struct Kept {
    pub reproducer: Reproducer,
    pub is_warning: bool,
    pub folder: PathBuf,
}

impl<'a> Findings<'a> {
    pub fn new(write: Write<'a>, shrink_time: Duration) -> Self {
        Self { write, shrink_time, causes: Mutex::default(), kept: Mutex::default() }
    }

    /// Says whether its cause is new.
    pub(super) fn add(&self, runner: Runner<'_>, mut finding: Finding) -> io::Result<bool> {
        let mut causes = locked(&self.causes);
        if causes.len() >= FUZZ_FINDINGS || !causes.insert(finding.reproducer.failure.owned_cause())
        {
            return Ok(false);
        }
        drop(causes);
        finding.reproducer.shrink(runner, self.shrink_time);
        let folder = (self.write)(&finding)?;
        let Finding { mut reproducer, is_warning } = finding;
        reproducer.output = Vec::new();
        self.kept().push(Kept { reproducer, is_warning, folder });
        Ok(true)
    }

    /// In the order in which they were written.
    pub fn kept(&self) -> MutexGuard<'_, Vec<Kept>> {
        locked(&self.kept)
    }
}
