//! libz-rs-sys has zlib's interface already.

pub use libz_rs_sys::*;
