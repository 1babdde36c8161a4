//! Whether an encoder writes the same stream twice.

use crate::run::sizes::Written;
use crate::run::{Failure, FailureKind};
use crate::subject::{Feed, Parameters};
use crate::{Call, Job, Output};

/// The same calls on a fresh state, with no copy and in the usual memory, if the job's are not.
/// An encoder should write the same stream for both.
pub(in crate::run) fn parameters(job: &Job) -> Option<Parameters> {
    let mut control = Parameters { reuse: None, fill: None, ..job.parameters.clone() };
    if let Feed::Steps(steps) = &mut control.feed {
        steps.iter_mut().for_each(|step| _ = step.1.take_if(|it| matches!(it, Call::Copy(_))));
    }
    if control == job.parameters {
        return None;
    }
    // A piece that a copy follows cannot come with the call that finishes.
    control.finishes_with_data &= job.pieces().last().is_none_or(|piece| piece.call.is_none());
    Some(control)
}

/// What it means if the stream differs from that of the [control](parameters).
pub(in crate::run) fn headline(parameters: &Parameters) -> &'static str {
    if parameters.reuse.is_some() {
        "writes another stream after a reset"
    } else if parameters.fill.is_some() {
        "writes a stream that depends on what its memory held"
    } else {
        "writes another stream after its state is copied"
    }
}

pub(in crate::run) fn difference(
    job: &Job,
    outputs: [&Output; 2],
    headline: &str,
) -> Option<Failure> {
    let [first, second] = outputs.map(|output| Written::of(&output.bytes, job.format));
    if first == second {
        return None;
    }
    let pairs = outputs[0].bytes.iter().zip(&outputs[1].bytes);
    let same = pairs.take_while(|(one, other)| one == other).count();
    let detail =
        format!("{} bytes, and then {}; they part at byte {same}", first.bytes, second.bytes);
    Some(Failure::new(FailureKind::NotDeterministic, headline, detail))
}
