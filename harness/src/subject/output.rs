//! Where a subject writes its result.

use std::io::{self, Read, Write};

use flatelab_vectors::Blob;

use crate::limits::KEPT_OUTPUT_BYTES;

/// Takes a subject's output. Writing fails once there is far too much, which cuts off a subject
/// that would never end.
#[derive(Debug, Default)]
pub struct Output {
    /// The start of it; all of it, but for huge cases.
    pub(crate) bytes: Vec<u8>,
    pub(crate) len: u64,
    limit: u64,
    /// Compared on the fly, since a huge output is not kept.
    expected: Option<Blob>,
    /// The offset of the first byte that is not the expected one.
    pub(crate) difference: Option<u64>,
    pub(crate) consumed: Option<u64>,
    /// The output's length after each flush.
    pub(crate) flushes: Vec<u64>,
}

impl Output {
    pub(crate) fn new(limit: u64, expected: Option<Blob>) -> Self {
        let likely = expected.as_ref().map_or(0, Blob::len).min(KEPT_OUTPUT_BYTES);
        Self { bytes: Vec::with_capacity(likely as usize), limit, expected, ..Self::default() }
    }

    pub(crate) fn append(&mut self, bytes: &[u8]) {
        if let (Some(expected), None) = (&self.expected, self.difference) {
            self.difference = expected.first_difference(self.len, bytes);
        }
        let room = KEPT_OUTPUT_BYTES.min(self.limit).saturating_sub(self.len);
        self.bytes.extend(&bytes[..room.min(bytes.len() as u64) as usize]);
        self.len += bytes.len() as u64;
    }

    pub(crate) fn is_cut_off(&self) -> bool {
        self.len > self.limit
    }

    pub(crate) fn limit(&self) -> u64 {
        self.limit
    }

    /// A decoder may say how many bytes of input belonged to the stream. That is then checked.
    pub fn consumed(&mut self, bytes: u64) {
        self.consumed = Some(bytes);
    }

    /// An encoder says that it has written all the output of a flush.
    pub fn flushed(&mut self) {
        self.flushes.push(self.len);
    }

    /// Takes all that `reader` gives, asking for `buffer_size` bytes at a time.
    pub fn read_from(&mut self, mut reader: impl Read, buffer_size: usize) -> io::Result<()> {
        let mut buffer = vec![0; buffer_size];
        loop {
            match reader.read(&mut buffer)? {
                0 => return Ok(()),
                count => self.write_all(&buffer[..count])?,
            }
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.append(bytes);
        if self.is_cut_off() {
            Err(io::Error::other("far too much output"))
        } else {
            Ok(bytes.len())
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
