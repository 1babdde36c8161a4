//! The harness.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod html;
#[cfg(feature = "cli")]
mod input;
#[allow(dead_code)]
mod limits;
#[allow(dead_code)]
mod original;
#[cfg(feature = "peers")]
pub mod peers;
#[allow(dead_code)]
mod plain_text;
#[cfg(feature = "peers")]
#[doc(hidden)]
pub mod properties;
#[allow(dead_code)]
mod run;
#[allow(dead_code)]
mod subject;

pub use flatelab_engine as engine;
pub use flatelab_engine::{Expectation, Format};
pub use flatelab_vectors as vectors;
pub use subject::{Ability, Flush, Job, Outcome, Output, Piece, Reader, Subject};
