//! A conformance harness for DEFLATE (RFC 1951), zlib (RFC 1950) and gzip (RFC 1952).
//!
//! Add it as a dev-dependency with `default-features = false`, which needs no C compiler, and
//! give a [`Suite`] your decoder or encoder:
//!
//! ```
//! use flatelab::{Format, Suite};
//! # fn my_inflate(stream: &[u8]) -> Result<Vec<u8>, impl std::fmt::Debug + use<>> {
//! #     flatelab::engine::inflate(stream, &flatelab::engine::InflateOptions::new(Format::Raw))
//! # }
//!
//! Suite::decoder(Format::Raw).test(my_inflate).assert_success();
//! ```
//!
//! For a `Read` or a `Write` wrapper, see [`wrap`]. Anything else that streams, or takes a level,
//! a window or a dictionary, implements [`Subject`].

#![cfg_attr(
    feature = "library",
    allow(clippy::incompatible_msrv, reason = "only the plain library promises an older Rust")
)]

#[cfg(feature = "library")]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "shared with the commands"))]
mod calls;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod driver;
#[cfg(feature = "cli")]
mod export;
mod fuzz;
#[cfg(feature = "cli")]
mod html;
mod interrupt;
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "shared with the commands"))]
mod limits;
mod lock;
#[cfg(feature = "cli")]
mod matrix;
#[cfg(feature = "peers")]
pub mod peers;
mod pool;
#[cfg(feature = "peers")]
#[doc(hidden)]
pub mod properties;
#[cfg(feature = "cli")]
mod reach;
mod report;
mod run;
mod shrink;
mod subject;
mod testing;

pub use flatelab_engine as engine;
pub use flatelab_engine::{Expectation, Format};
pub use flatelab_inspect as inspect;
use flatelab_inspect::comparison::original;
use flatelab_inspect::plain_text;
pub use flatelab_vectors as vectors;
pub use run::{CaseResult, Failure, FailureKind, Profile, Results, Status, Suite};
pub use shrink::Reproducer;
pub use subject::{
    Ability, Call, DecoderFlush, Flush, Job, Keep, OutOfRoom, Outcome, Output, Piece, Reader,
    Reuse, Subject, Way, wrap,
};
