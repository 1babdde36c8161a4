//! Parameters that crash a library so often that the search would do little but start again.

use std::collections::{BTreeSet, HashMap};
use std::io;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::lock::locked;
use crate::run::Runner;
use crate::{FailureKind, Job};

/// A parameter may cause this many crashes, and one more in each interval of the search.
const FREE_CRASHES: u32 = 5;
const INTERVAL: Duration = Duration::from_secs(10);

pub(crate) struct Hazards {
    start: Instant,
    /// By the parameter as it is spelt, such as `way=callback`.
    crashes: Mutex<HashMap<String, u32>>,
    avoided: Mutex<BTreeSet<String>>,
}

impl Hazards {
    pub fn new() -> Self {
        Self { start: Instant::now(), crashes: Mutex::default(), avoided: Mutex::default() }
    }

    /// What the rest of the search leaves out.
    pub fn avoided(&self) -> Vec<String> {
        locked(&self.avoided).iter().cloned().collect()
    }

    /// Counts a job's crash against the last of its parameters without which there is none. The
    /// later ones are the rarer, so leaving one of those out costs least.
    pub(super) fn note_crash(&self, runner: Runner<'_>, job: &Job) -> io::Result<()> {
        for part in job.parameters.parts().iter().rev() {
            let Some(parameters) = job.parameters.without(part) else { continue };
            let failure = runner.judge(&Job { parameters, ..job.clone() })?.failure;
            if failure.is_none_or(|it| it.kind != FailureKind::Crash) {
                self.count(part);
                break;
            }
        }
        Ok(())
    }

    fn count(&self, part: &str) {
        let mut crashes = locked(&self.crashes);
        let count = crashes.entry(part.into()).or_default();
        *count += 1;
        if INTERVAL * count.saturating_sub(FREE_CRASHES) > self.start.elapsed() {
            locked(&self.avoided).insert(part.into());
        }
    }
}
