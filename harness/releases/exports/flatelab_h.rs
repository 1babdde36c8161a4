//! The streaming half of `flatelab.h`, for a Rust crate.

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int};
use std::fmt::Debug;

pub const ZLIB: c_int = 1;
pub const GZIP: c_int = 2;

/// The first fields of a `flatelab_job`.
#[repr(C)]
pub struct Job {
    pub format: c_int,
    pub level: c_int,
    pub window_bits: c_int,
    pub strategy: c_int,
}

#[repr(C)]
pub enum Status {
    Done,
    More,
    Refused,
}

#[repr(C)]
pub struct Io {
    input: *const u8,
    input_size: usize,
    output: *mut u8,
    output_size: usize,
    pub consumed: usize,
    pub written: usize,
    message: *const c_char,
}

impl Io {
    pub fn buffers(&mut self) -> (&[u8], &mut [u8]) {
        // SAFETY: flatelab lends two buffers of these sizes, which are apart and never null.
        unsafe {
            let input = std::slice::from_raw_parts(self.input, self.input_size);
            (input, std::slice::from_raw_parts_mut(self.output, self.output_size))
        }
    }

    /// The message lasts until the next refusal.
    pub fn refuse(&mut self, error: impl Debug) -> Status {
        thread_local!(static MESSAGE: RefCell<CString> = RefCell::default());
        MESSAGE.set(CString::new(format!("{error:?}")).unwrap_or_default());
        self.message = MESSAGE.with_borrow(|message| message.as_ptr());
        Status::Refused
    }
}
