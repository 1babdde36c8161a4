//! The search without coverage: the corpus, and then random inputs.

use std::sync::atomic::Ordering::Relaxed;
use std::{fs, io};

use flatelab_vectors::generator::Choices;

use super::Lab;
use crate::fuzz::mutation;

/// Thread `number` takes its share of the stored inputs, with a random one after each.
pub(super) fn search(lab: &Lab<'_>, number: usize) -> io::Result<()> {
    let suite = lab.examiner.runner.suite;
    let mut stored = lab.corpus.inputs()?.into_iter().skip(number).step_by(suite.jobs);
    let dice = &mut Choices::seeded(lab.seed.wrapping_mul(1 << 16).wrapping_add(number as u64));
    while lab.goes_on() {
        let random = mutation::fresh(suite.role, dice);
        for input in stored.next().map(fs::read).transpose()?.into_iter().chain([random]) {
            lab.examine(&input)?;
            lab.progress.executions.fetch_add(1, Relaxed);
        }
    }
    Ok(())
}
