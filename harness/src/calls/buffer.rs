//! The buffers that a library is lent.

use std::ops::{Deref, DerefMut};

use super::memory::{Block, Placement};

/// What replaces input that was consumed and output that was taken, since a library may keep
/// neither.
const SPOILT: u8 = 0xdb;

/// glibc serves up to 32 MiB from a thread's heap, which it then clears and keeps. More is mapped
/// afresh, and takes memory only where it is touched. An ample buffer mostly never is.
const AMPLE_BYTES: usize = 4 << 20;
const MAPPED_BYTES: usize = 33 << 20;

/// Where buffers come from.
#[derive(Clone, Copy)]
pub(crate) enum Memory {
    Plain,
    Guarded(Placement),
}

pub(crate) enum Buffer {
    Plain(Vec<u8>),
    Guarded(Block),
}

impl Memory {
    /// `name` is for the report of a crash, such as "the output buffer".
    pub fn buffer(self, name: &'static str, size: usize) -> Buffer {
        match self {
            Self::Plain => Buffer::Plain(zeros(size)),
            Self::Guarded(placement) => Buffer::Guarded(Block::new(name, size, placement)),
        }
    }

    pub fn copy(self, name: &'static str, bytes: &[u8]) -> Buffer {
        let mut buffer = self.buffer(name, bytes.len());
        buffer.copy_from_slice(bytes);
        buffer
    }

    pub fn input(self, bytes: &[u8]) -> Buffer {
        self.copy("the input buffer", bytes)
    }

    pub fn output(self, size: usize) -> Buffer {
        self.buffer("the output buffer", size)
    }
}

fn zeros(size: usize) -> Vec<u8> {
    let mut bytes = vec![0; if size < AMPLE_BYTES { size } else { size.max(MAPPED_BYTES) }];
    bytes.truncate(size);
    bytes
}

impl Buffer {
    pub fn spoil(&mut self, range: std::ops::Range<usize>) {
        self[range].fill(SPOILT);
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Plain(bytes) => bytes,
            Self::Guarded(block) => block,
        }
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Plain(bytes) => bytes,
            Self::Guarded(block) => block,
        }
    }
}
