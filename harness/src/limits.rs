//! Every limit that the harness sets. The engine's are in [`flatelab_engine::limits`].

/// How far a subject's output may run past the most that can be right, before it is cut off.
pub(crate) const OUTPUT_SLACK_BYTES: u64 = 1 << 20;

/// How much of a subject's output is kept. The rest is compared, and dropped.
pub(crate) const KEPT_OUTPUT_BYTES: u64 = 64 << 20;

/// How much of a subject's standard error, or of its message, is kept for one case.
pub(crate) const MESSAGE_BYTES: usize = 4096;

/// After this many timeouts in one sweep, the rest of it is skipped.
pub(crate) const TIMEOUTS_PER_SWEEP: usize = 3;
