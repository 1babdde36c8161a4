//! Testing decoders and encoders: from Rust, as commands and as servers.

mod commands;
mod compliance;
mod encoders;
mod library;
mod manual;
mod outside;
mod reports;
#[path = "../running/mod.rs"]
mod running;
mod servers;
mod unruly;
mod vectors;
