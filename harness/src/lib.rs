//! The harness.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[allow(dead_code)]
mod original;
#[allow(dead_code)]
mod plain_text;
