//! The output, token by token: its start, and what surrounds the first findings after that.

use std::collections::VecDeque;

use flatelab_engine::{Event, Field, Finding, Item, Match, Part, Severity};

use super::heat;
use crate::cost::{is_mostly_text, output_of};
use crate::limits::{
    PICTURE_CONTEXT_TOKENS, PICTURE_CONTEXTS, PICTURE_OUTPUT_BYTES, PICTURE_TOKENS,
};

/// Stored data is cut into tokens of this size, so that the excerpt can end inside it.
const STORED_TOKEN_BYTES: usize = 64;

/// One thing in the excerpt.
pub(super) enum Shown {
    Token(Token),
    /// A block begins. It is counted through all members.
    Block(u64),
    /// The finding with this number, counted from 1.
    Finding(usize, Severity),
    /// So many bytes are not shown.
    Gap(u64),
}

/// A literal, a match, or some stored bytes.
pub(super) struct Token {
    pub offset: u64,
    pub bit: u64,
    width: u64,
    /// The first bit read is the least significant. Stored bytes have none.
    code: Option<u64>,
    pub copy: Option<Match>,
    bytes: Vec<u8>,
}

impl Token {
    pub fn heat(&self) -> usize {
        heat(self.width as f64 / self.bytes.len() as f64)
    }

    /// The bits as they are read, with a space between the four fields of a match.
    pub fn code(&self) -> Option<String> {
        let code = self.code?;
        let mut bits = (0..self.width).map(|at| if code >> at & 1 == 1 { '1' } else { '0' });
        let widths = match self.copy {
            Some(copy) => copy.widths.to_vec(),
            None => vec![self.width as u8],
        };
        let next_field = |width: u8| bits.by_ref().take(width.into()).collect();
        let fields: Vec<String> = widths.into_iter().map(next_field).collect();
        Some(fields.join(" "))
    }

    /// The script relies on every byte taking the same number of characters.
    pub fn text(&self, is_binary: bool) -> String {
        let glyph = |&byte: &u8| match byte {
            b'\n' => '↵',
            b'\t' => '→',
            b' '..=b'~' => byte.into(),
            _ => '·',
        };
        match is_binary {
            true => self.bytes.iter().map(|byte| format!("{byte:02x} ")).collect(),
            false => self.bytes.iter().map(glyph).collect(),
        }
    }
}

#[derive(Default)]
pub(super) struct Excerpt {
    pub entries: Vec<Shown>,
    /// The latest entries that are not shown, in case a finding follows.
    recent: VecDeque<Shown>,
    /// How many more entries are shown as the context of the latest finding.
    context_left: usize,
    /// How many findings past the start have been given a context.
    contexts: usize,
    findings: usize,
    blocks: u64,
    /// Where the last token that is shown ends.
    shown_until: u64,
    output: u64,
}

impl Excerpt {
    pub fn add(&mut self, event: &Event<'_>) {
        match event.item {
            Item::Field(Field::Bfinal, _) => {
                self.blocks += 1;
                self.offer(Shown::Block(self.blocks));
            }
            Item::Literal(_) => self.add_coded(event, None),
            Item::Match(copy, _) => self.add_coded(event, Some(copy)),
            Item::Bytes(Part::Stored, bytes) => self.add_stored(event.bit, bytes),
            _ => {}
        }
    }

    fn add_coded(&mut self, event: &Event<'_>, copy: Option<Match>) {
        self.offer(Shown::Token(Token {
            offset: self.output,
            bit: event.bit,
            width: event.width,
            code: Some(event.bits),
            copy,
            bytes: output_of(event).into(),
        }));
    }

    fn add_stored(&mut self, mut bit: u64, bytes: &[u8]) {
        for bytes in bytes.chunks(STORED_TOKEN_BYTES) {
            let width = bytes.len() as u64 * 8;
            let offset = self.output;
            let token = Token { offset, bit, width, code: None, copy: None, bytes: bytes.into() };
            self.offer(Shown::Token(token));
            bit += width;
        }
    }

    pub fn mark(&mut self, finding: &Finding) {
        if !self.is_at_start() && self.contexts < PICTURE_CONTEXTS {
            for entry in std::mem::take(&mut self.recent) {
                self.show(entry);
            }
            self.contexts += 1;
            self.context_left = PICTURE_CONTEXT_TOKENS;
        }
        self.findings += 1;
        self.skip_to(self.output);
        self.entries.push(Shown::Finding(self.findings, finding.severity()));
    }

    fn is_at_start(&self) -> bool {
        self.entries.len() < PICTURE_TOKENS && self.output < PICTURE_OUTPUT_BYTES
    }

    /// Shows an entry, or else holds it back in case a finding soon follows.
    fn offer(&mut self, entry: Shown) {
        let is_shown = self.is_at_start() || self.context_left > 0;
        if let Shown::Token(token) = &entry {
            self.output += token.bytes.len() as u64;
        }
        if is_shown {
            self.context_left = self.context_left.saturating_sub(1);
            return self.show(entry);
        }
        if self.recent.len() == PICTURE_CONTEXT_TOKENS {
            self.recent.pop_front();
        }
        self.recent.push_back(entry);
    }

    fn show(&mut self, entry: Shown) {
        if let Shown::Token(token) = &entry {
            self.skip_to(token.offset);
            self.shown_until += token.bytes.len() as u64;
        }
        self.entries.push(entry);
    }

    fn skip_to(&mut self, offset: u64) {
        if offset > self.shown_until {
            self.entries.push(Shown::Gap(offset - self.shown_until));
            self.shown_until = offset;
        }
    }

    /// How much output follows the last entry.
    pub fn rest(&self) -> u64 {
        self.output - self.shown_until
    }

    /// Whether the bytes are shown in hex.
    pub fn is_binary(&self) -> bool {
        let bytes = self.entries.iter().flat_map(|entry| match entry {
            Shown::Token(token) => &token.bytes[..],
            _ => &[],
        });
        !is_mostly_text(bytes)
    }
}
