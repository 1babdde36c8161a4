//! The formats.

#![forbid(unsafe_code)]

pub mod alphabet;
mod bits;
mod checksum;
mod format;
mod huffman;

pub use format::{BlockType, Format};
