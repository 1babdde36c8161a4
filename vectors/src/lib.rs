//! What flatelab tests with: streams for decoders, and payloads for encoders.

mod blob;
mod case;
mod suite;

pub use blob::Blob;
pub use case::{Case, Vector};
pub use suite::{TOPICS, example, huge, suite};
