//! The check value that each format keeps of its uncompressed data.

use crate::Format;

/// A running check value.
#[derive(Clone)]
pub(crate) enum Checksum {
    None,
    Adler32(simd_adler32::Adler32),
    Crc32(crc32fast::Hasher),
}

impl Checksum {
    pub fn new(format: Format) -> Self {
        match format {
            Format::Raw => Self::None,
            Format::Zlib => Self::Adler32(simd_adler32::Adler32::new()),
            Format::Gzip => Self::Crc32(crc32fast::Hasher::new()),
        }
    }

    pub fn update(&mut self, bytes: &[u8]) {
        match self {
            Self::None => {}
            Self::Adler32(sum) => sum.write(bytes),
            Self::Crc32(sum) => sum.update(bytes),
        }
    }

    pub fn value(&self) -> u32 {
        match self {
            Self::None => 0,
            Self::Adler32(sum) => sum.finish(),
            Self::Crc32(sum) => sum.clone().finalize(),
        }
    }
}

pub(crate) fn adler32(bytes: &[u8]) -> u32 {
    simd_adler32::adler32(&bytes)
}
