//! One breach of one rule, and its diagnostic.

use std::fmt;

use super::{Rule, Severity};
use crate::BlockType;

/// Where in a stream's structure something is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The gzip member, counted from 1. Other formats have one.
    pub member: u64,
    /// The block within the member, counted from 1. `None` in a header or trailer.
    pub block: Option<u64>,
    /// That block's type, once it is known.
    pub block_type: Option<BlockType>,
    /// How many bytes of output come before.
    pub output_offset: u64,
}

/// A rule that a stream breaks, at one field. Displays as a whole diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The rule.
    pub rule: Rule,
    /// The field's first bit, counted from the start of the stream, wrapper included.
    pub bit: u64,
    /// How many of the field's bits `bytes` shows.
    pub width: u32,
    /// The stream's bytes that hold those bits.
    pub bytes: Vec<u8>,
    /// The member and block.
    pub place: Place,
    /// What was read, and what it meant.
    pub message: String,
    /// What could have stood there.
    pub allowed: Option<String>,
    /// The cause, where the stream itself shows it.
    pub cause: Option<String>,
}

impl Finding {
    /// A finding that shows no bits, and has no place but `bit`.
    pub fn new(rule: Rule, bit: u64, message: impl Into<String>) -> Self {
        let (message, place) = (message.into(), Place::default());
        Self { rule, bit, width: 0, bytes: Vec::new(), place, message, allowed: None, cause: None }
    }

    /// The rule's severity.
    pub fn severity(&self) -> Severity {
        self.rule.severity()
    }

    /// The field's bits in the order in which they are read.
    pub fn bits_read(&self) -> String {
        let bit = |at: usize| self.bytes.get(at / 8).map(|byte| byte >> (at % 8) & 1);
        self.field_bits().map_while(bit).map(|bit| char::from(b'0' + bit)).collect()
    }

    /// The field's place among the bits of `bytes`.
    fn field_bits(&self) -> std::ops::Range<usize> {
        let first = (self.bit % 8) as usize;
        first..first + self.width as usize
    }

    fn write_place(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "  --> bit {} (byte {}, bit {})", self.bit, self.bit / 8, self.bit % 8)?;
        if self.place.member > 1 {
            write!(f, ", member {}", self.place.member)?;
        }
        if let Some(block) = self.place.block {
            write!(f, ", block {block}")?;
        }
        if let Some(block_type) = self.place.block_type {
            write!(f, " ({block_type})")?;
        }
        if self.place.output_offset > 0 {
            write!(f, ", at output byte {}", self.place.output_offset)?;
        }
        writeln!(f)
    }

    /// The bytes in hex and in binary, with the field marked.
    fn write_bits(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut hex, mut binary, mut marks) = (String::new(), String::new(), String::new());
        for (index, byte) in self.bytes.iter().enumerate() {
            hex += &format!(" {:<8}", format!("{byte:02x}"));
            binary += &format!(" {byte:08b}");
            let in_field = |bit| self.field_bits().contains(&(index * 8 + bit));
            marks.push(' ');
            marks.extend((0..8).rev().map(|bit| if in_field(bit) { '^' } else { ' ' }));
        }
        writeln!(f, "   |{}\n   |{binary}", hex.trim_end())?;
        writeln!(f, "   |{marks}  read as {}", self.bits_read())
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}[{}]: {}", self.severity(), self.rule, self.message)?;
        self.write_place(f)?;
        if !self.bytes.is_empty() {
            self.write_bits(f)?;
        }
        if let Some(allowed) = &self.allowed {
            writeln!(f, "   = allowed: {allowed}")?;
        }
        writeln!(f, "   = RFC {}: {}", self.rule.rfc(), self.rule.explanation())?;
        match &self.cause {
            Some(cause) => write!(f, "   = cause: {cause}"),
            None => write!(f, "   = likely cause: {}", self.rule.likely_cause()),
        }
    }
}
