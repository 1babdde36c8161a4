//! The formats.

#![forbid(unsafe_code)]

pub mod alphabet;
mod bits;
mod checksum;
mod deflate;
mod format;
mod huffman;

pub use deflate::{DeflateOptions, Deflater, GzipHeader, OptionsError, deflate};
pub use format::{BlockType, Format};
