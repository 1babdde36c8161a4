//! The harness.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
