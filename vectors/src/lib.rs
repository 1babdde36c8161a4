//! What flatelab tests with: streams for decoders, and payloads for encoders.

mod blob;
mod case;

pub use blob::Blob;
pub use case::{Case, Vector};
