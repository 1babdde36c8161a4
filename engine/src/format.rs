//! The three formats, the three block types, and the constants of the wrappers.

use std::fmt;

/// What surrounds the DEFLATE blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Format {
    /// Nothing (RFC 1951).
    Raw,
    /// A two-byte header and an Adler-32 (RFC 1950).
    Zlib,
    /// Members, each with a header, a CRC-32 and a size (RFC 1952).
    Gzip,
}

impl Format {
    /// Every format.
    pub const ALL: [Self; 3] = [Self::Raw, Self::Zlib, Self::Gzip];

    /// `raw`, `zlib` or `gzip`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Raw => "raw",
            Self::Zlib => "zlib",
            Self::Gzip => "gzip",
        }
    }

    /// The format with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.name() == name)
    }

    /// The wrapper whose intact header `bytes` start with; otherwise raw.
    pub fn sniff(bytes: &[u8]) -> Self {
        match *bytes {
            [gzip::ID1, gzip::ID2, ..] => Self::Gzip,
            [cmf, flg, ..] if cmf & 0x8f == CM_DEFLATE && zlib::fcheck_holds(cmf, flg) => {
                Self::Zlib
            }
            _ => Self::Raw,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// How a block holds its data. The discriminant is BTYPE (RFC 1951 3.2.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BlockType {
    /// Plain bytes.
    Stored = 0,
    /// Symbols, in the codes of RFC 1951 3.2.6.
    Fixed = 1,
    /// Symbols, in codes that the block describes.
    Dynamic = 2,
}

impl BlockType {
    /// Every block type, in the order of BTYPE.
    pub const ALL: [Self; 3] = [Self::Stored, Self::Fixed, Self::Dynamic];

    /// `stored`, `fixed` or `dynamic`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Stored => "stored",
            Self::Fixed => "fixed",
            Self::Dynamic => "dynamic",
        }
    }
}

impl fmt::Display for BlockType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The one compression method that either wrapper defines.
pub(crate) const CM_DEFLATE: u8 = 8;

/// RFC 1950 2.2.
pub(crate) mod zlib {
    /// CINFO is the window's base-2 logarithm less this.
    pub const CINFO_BIAS: u8 = 8;
    pub const MAX_CINFO: u8 = 7;
    pub const FDICT: u8 = 1 << 5;
    pub const FCHECK_MASK: u8 = 31;

    pub fn fcheck_holds(cmf: u8, flg: u8) -> bool {
        u16::from_be_bytes([cmf, flg]).is_multiple_of(31)
    }

    /// The FCHECK that goes with CMF and the other bits of FLG.
    pub fn fcheck(cmf: u8, flg: u8) -> u8 {
        ((31 - u16::from_be_bytes([cmf, flg & !FCHECK_MASK]) % 31) % 31) as u8
    }
}

/// RFC 1952 2.3.1.
pub(crate) mod gzip {
    pub const ID1: u8 = 0x1f;
    pub const ID2: u8 = 0x8b;
    pub const FTEXT: u8 = 1;
    pub const FHCRC: u8 = 1 << 1;
    pub const FEXTRA: u8 = 1 << 2;
    pub const FNAME: u8 = 1 << 3;
    pub const FCOMMENT: u8 = 1 << 4;
    pub const OS_UNKNOWN: u8 = 255;
}
