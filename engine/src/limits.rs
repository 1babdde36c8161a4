//! Every limit that the engine sets itself. The formats' own are in [`alphabet`](crate::alphabet).

/// Findings kept per rule and stream. The rest are counted.
pub const FINDINGS_PER_RULE: usize = 10;

/// How deep braces nest in stream text.
pub const TEXT_NESTING: usize = 32;

/// The largest stream that stream text assembles to, in bytes. It is built in memory.
pub const ASSEMBLED_BYTES: u64 = 1 << 30;

/// The most that an assembled stream decodes to, in bytes. It is checksummed, not kept.
pub const ASSEMBLED_OUTPUT_BYTES: u64 = 1 << 34;
