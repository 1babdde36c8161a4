//! The decoding loop.
//!
//! Whether a literal or a match comes next is hard to predict, so the loop does not ask. Most
//! look-ups yield a packet, and every packet takes the same steps: store two literals, copy a
//! short match, and move on by as much of that as was meant.
//!
//! All of it is inlined into the caller, which compiles it once for each instruction set.

use super::copy::{self, CHUNK};
use super::entry::{Entry, SHORT_MATCH};
use super::tables::{MAX_INDEX_BITS, Tables};
use crate::alphabet::{DISTANCES, LENGTHS, MAX_MATCH};

/// The most that one turn of the loop writes. As this is no less than the plain path asks for,
/// the window fills to the same point with the lane and without.
const ROOM: usize = MAX_MATCH + CHUNK;

/// Eight bytes, less the bits of the first that may have been read.
const PEEK_BITS: u8 = 57;
/// Two codewords from the tables, each with the most extra bits.
const MAX_TOKEN_BITS: u8 = 2 * MAX_INDEX_BITS + LENGTHS[27].extra_bits + DISTANCES[29].extra_bits;
// What a token leaves of a peek is enough for the next look-up, which so waits for no load.
const _: () = assert!(MAX_TOKEN_BITS + MAX_INDEX_BITS <= PEEK_BITS);

/// A place between two tokens.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    /// In the input.
    pub bit: usize,
    /// In the output.
    pub end: usize,
}

/// Decodes from `at` up to the first token that is left to the plain path. Matches may reach
/// back to the start of `output`.
#[inline(always)]
pub(super) fn tokens(tables: &Tables, input: &[u8], output: &mut [u8], at: Cursor) -> Cursor {
    let mut run = Run { tables, mask: tables.mask(), input, output, at };
    run.until_stopped();
    run.at
}

/// Its methods give `None` to stop, and `at` moves only over whole tokens.
struct Run<'a> {
    tables: &'a Tables,
    mask: usize,
    input: &'a [u8],
    output: &'a mut [u8],
    at: Cursor,
}

impl Run<'_> {
    #[inline(always)]
    fn until_stopped(&mut self) -> Option<()> {
        let last_end = self.output.len().checked_sub(ROOM)?;
        let mut left = self.peek()?;
        while self.at.end <= last_end {
            let (index, bits) = (left as usize & self.mask, self.peek()?);
            left = if let Some(packet) = self.tables.packet(index) {
                self.packet(packet, bits)?
            } else {
                std::hint::cold_path();
                self.any_match(self.tables.length(index)?, bits)?
            };
        }
        None
    }

    /// The next [`PEEK_BITS`] or more.
    #[inline(always)]
    fn peek(&self) -> Option<u64> {
        let byte = self.at.bit / 8;
        let bytes = self.input.get(byte..byte + 8)?.first_chunk()?;
        Some(u64::from_le_bytes(*bytes) >> (self.at.bit % 8))
    }

    /// Outputs the packet that `bits` start with, and gives what is left of them.
    #[inline(always)]
    fn packet(&mut self, packet: Entry, bits: u64) -> Option<u64> {
        let (end, to) = (self.at.end, self.at.end + usize::from(packet.literal_count));
        let from = to.checked_sub(packet.value(bits))?;
        let output = self.output.get_mut(..to + SHORT_MATCH)?;
        *output[end..].first_chunk_mut()? = packet.literals;
        let copied: [u8; SHORT_MATCH] = *output[from..from + SHORT_MATCH].first_chunk()?;
        *output[to..].first_chunk_mut()? = copied;
        self.advance(packet.width, packet.size.into());
        Some(bits >> packet.width)
    }

    /// Outputs the match that `bits` start with, and gives what is left of them.
    #[inline(always)]
    fn any_match(&mut self, head: &Entry, bits: u64) -> Option<u64> {
        let length = head.value(bits);
        if length == MAX_MATCH && head.extra_bits() > 0 {
            return None;
        }
        let bits = bits >> head.width;
        let tail = self.tables.distance(bits as usize & self.mask)?;
        let from = self.at.end.checked_sub(tail.value(bits))?;
        copy::any_match(self.output, from, self.at.end, length);
        self.advance(head.width + tail.width, length);
        Some(bits >> tail.width)
    }

    #[inline(always)]
    fn advance(&mut self, width: u8, size: usize) {
        self.at.bit += usize::from(width);
        self.at.end += size;
    }
}
