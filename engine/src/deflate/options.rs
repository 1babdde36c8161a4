//! What a caller can ask of the deflater.

use std::ops::RangeInclusive;

use crate::format::gzip;
use crate::{BlockType, Format};

const MAX_LEVEL: u8 = 9;
const WINDOW_BITS: RangeInclusive<u8> = 8..=15;

/// How to compress.
///
/// ```
/// use flatelab_engine::{BlockType, DeflateOptions, Format};
///
/// let options = DeflateOptions::new(Format::Zlib).level(9).block_type(BlockType::Fixed);
/// assert!(flatelab_engine::deflate(b"text", &options).is_ok());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct DeflateOptions {
    pub(super) format: Format,
    pub(super) level: u8,
    pub(super) window_bits: u8,
    pub(super) dictionary: Vec<u8>,
    pub(super) block_type: Option<BlockType>,
    pub(super) gzip_header: Option<GzipHeader>,
}

impl DeflateOptions {
    /// Level 6, the largest window, no dictionary, and the cheapest type for each block.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            level: 6,
            window_bits: *WINDOW_BITS.end(),
            dictionary: Vec::new(),
            block_type: None,
            gzip_header: None,
        }
    }

    /// How hard to look for matches, from 1 (fastest) to 9 (smallest).
    /// Level 0 looks for none, and stores the data unless another block type is forced.
    pub fn level(self, level: u8) -> Self {
        Self { level, ..self }
    }

    /// Keeps every distance within 2<sup>`window_bits`</sup> bytes: 8 to 15.
    pub fn window_bits(self, window_bits: u8) -> Self {
        Self { window_bits, ..self }
    }

    /// Bytes that matches can refer to as if they came before the data. An empty dictionary is
    /// the same as none. The gzip format cannot have one.
    pub fn dictionary(self, dictionary: &[u8]) -> Self {
        Self { dictionary: dictionary.to_vec(), ..self }
    }

    /// Gives every block this type, but for the empty stored block that marks a flush.
    pub fn block_type(self, block_type: BlockType) -> Self {
        Self { block_type: Some(block_type), ..self }
    }

    /// The header's fields, for the gzip format only.
    pub fn gzip_header(self, header: GzipHeader) -> Self {
        Self { gzip_header: Some(header), ..self }
    }

    pub(super) fn validate(&self) -> Result<(), OptionsError> {
        if self.level > MAX_LEVEL {
            return Err(OptionsError::Level(self.level));
        }
        if !WINDOW_BITS.contains(&self.window_bits) {
            return Err(OptionsError::WindowBits(self.window_bits));
        }
        match (self.format, &self.gzip_header) {
            (Format::Gzip, _) if !self.dictionary.is_empty() => Err(OptionsError::GzipDictionary),
            (Format::Gzip, Some(header)) => header.validate(),
            (format, Some(_)) => Err(OptionsError::NotGzip(format)),
            (_, None) => Ok(()),
        }
    }
}

/// The fields of a gzip header (RFC 1952 2.3.1). The default tells nothing about the data or
/// the machine, so that output is reproducible.
///
/// ```
/// use flatelab_engine::{DeflateOptions, Format, GzipHeader};
///
/// let mut header = GzipHeader::default();
/// header.name = Some(b"a.txt".to_vec());
/// let options = DeflateOptions::new(Format::Gzip).gzip_header(header);
/// assert_eq!(&flatelab_engine::deflate(b"", &options)?[10..16], b"a.txt\0");
/// # Ok::<(), flatelab_engine::OptionsError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GzipHeader {
    /// FTEXT: the data is probably text.
    pub text: bool,
    /// MTIME: seconds since 1970, or 0 for no time.
    pub mtime: u32,
    /// XFL. `None` follows the level: 4 for level 1, 2 for level 9, otherwise 0.
    pub xfl: Option<u8>,
    /// OS. The default is 255, unknown.
    pub os: u8,
    /// FEXTRA, written as given: at most 65,535 bytes, which should be a series of subfields.
    pub extra: Option<Vec<u8>>,
    /// FNAME, in ISO 8859-1, with no zero byte.
    pub name: Option<Vec<u8>>,
    /// FCOMMENT, in ISO 8859-1, with no zero byte.
    pub comment: Option<Vec<u8>>,
    /// FHCRC: the header ends with a check value of its own.
    pub header_crc: bool,
}

impl Default for GzipHeader {
    fn default() -> Self {
        Self {
            text: false,
            mtime: 0,
            xfl: None,
            os: gzip::OS_UNKNOWN,
            extra: None,
            name: None,
            comment: None,
            header_crc: false,
        }
    }
}

impl GzipHeader {
    fn validate(&self) -> Result<(), OptionsError> {
        let holds_zero = |text: &Option<Vec<u8>>| text.as_ref().is_some_and(|t| t.contains(&0));
        match self.extra.as_ref().map_or(0, Vec::len) {
            length if length > u16::MAX.into() => Err(OptionsError::ExtraTooLong(length)),
            _ if holds_zero(&self.name) => Err(OptionsError::ZeroInName),
            _ if holds_zero(&self.comment) => Err(OptionsError::ZeroInComment),
            _ => Ok(()),
        }
    }
}

/// Why no stream can be written with some [`DeflateOptions`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OptionsError {
    /// The level is over 9.
    #[error("the level must be 0 to 9, not {0}")]
    Level(u8),
    /// The window is not of 8 to 15 bits.
    #[error("the window must be 8 to 15 bits, not {0}")]
    WindowBits(u8),
    /// A dictionary was given for the gzip format.
    #[error("a gzip stream cannot have a preset dictionary; raw and zlib streams can")]
    GzipDictionary,
    /// A gzip header was given for this other format.
    #[error("a {0} stream has no gzip header fields")]
    NotGzip(Format),
    /// The extra field has this many bytes, more than XLEN can count.
    #[error("the gzip extra field holds at most 65535 bytes, not {0}")]
    ExtraTooLong(usize),
    /// The file name holds a zero byte.
    #[error("the gzip file name cannot hold a zero byte, which would end it")]
    ZeroInName,
    /// The comment holds a zero byte.
    #[error("the gzip comment cannot hold a zero byte, which would end it")]
    ZeroInComment,
}
