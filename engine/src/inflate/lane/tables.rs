//! Look-up tables that grow by one index bit at a time.
//!
//! To grow, a table is doubled, which keeps every entry right, and then given the entries whose
//! index takes exactly the new number of bits. Those replace what was known from fewer bits.

use super::entry::Entry;
use crate::alphabet::{DISTANCES, FIRST_LENGTH_SYMBOL, LENGTHS};
use crate::inflate::symbols::Codes;

/// A larger table holds more packets, but takes longer to build and crowds the cache.
pub(super) const MAX_INDEX_BITS: u8 = 11;
const MAX_SIZE: usize = 1 << MAX_INDEX_BITS;
/// There are only 30 distance symbols, so longer codewords are rare.
const MAX_DISTANCE_INDEX_BITS: u8 = 9;
const MAX_DISTANCE_SIZE: usize = 1 << MAX_DISTANCE_INDEX_BITS;

/// Stands in for the width of an entry that is no packet.
const NO_PACKET: u8 = u8::MAX;

/// Both tables are indexed by the next bits of input.
pub(super) struct Tables {
    index_bits: u8,
    litlen: [Entry; MAX_SIZE],
    /// The widths of the packets in `litlen`. Each look-up waits for the last one's width, so
    /// these are kept apart, where they take few cache lines.
    packet_widths: [u8; MAX_SIZE],
    distance: [Entry; MAX_DISTANCE_SIZE],
    /// The symbols in the tables so far, which packets are put together from.
    literals: Symbols,
    lengths: Symbols,
    distances: Symbols,
}

impl Tables {
    pub fn new() -> Box<Self> {
        Box::new(Self {
            index_bits: 0,
            litlen: [Entry::default(); _],
            packet_widths: [NO_PACKET; _],
            distance: [Entry::default(); _],
            literals: Symbols::with_capacity(256),
            lengths: Symbols::with_capacity(LENGTHS.len()),
            distances: Symbols::with_capacity(DISTANCES.len()),
        })
    }

    /// Shrinks both tables to one unknown entry.
    pub fn clear(&mut self) {
        self.index_bits = 0;
        (self.litlen[0], self.distance[0]) = Default::default();
        self.packet_widths[0] = NO_PACKET;
        for symbols in [&mut self.literals, &mut self.lengths, &mut self.distances] {
            symbols.all.clear();
        }
    }

    /// Picks an index out of the next bits.
    #[inline(always)]
    pub fn mask(&self) -> usize {
        ((1 << self.index_bits) - 1) % MAX_SIZE
    }

    /// The entry, if it is a packet.
    #[inline(always)]
    pub fn packet(&self, index: usize) -> Option<Entry> {
        let width = self.packet_widths[index];
        // Tested like this, the width needs no masking before it is shifted by.
        (u32::from(width) < u64::BITS).then(|| Entry { width, ..self.litlen[index] })
    }

    /// The entry, which is no packet, if it is known.
    #[inline(always)]
    pub fn length(&self, index: usize) -> Option<&Entry> {
        Some(&self.litlen[index]).filter(|entry| !entry.is_unknown())
    }

    #[inline(always)]
    pub fn distance(&self, index: usize) -> Option<&Entry> {
        Some(&self.distance[index % MAX_DISTANCE_SIZE]).filter(|entry| !entry.is_unknown())
    }

    /// Symbols for distances beyond `window_size` stay unknown.
    pub fn grow_to(&mut self, index_bits: u8, codes: &Codes, window_size: usize) {
        while self.index_bits < index_bits {
            let size = 1 << self.index_bits;
            self.index_bits += 1;
            self.litlen.copy_within(..size, size);
            self.packet_widths.copy_within(..size, size);
            if self.index_bits <= MAX_DISTANCE_INDEX_BITS {
                self.distance.copy_within(..size, size);
                self.add_distances(codes, window_size);
            }
            self.add_literals_and_lengths(codes);
            self.add_literal_pairs();
            self.add_matches();
        }
    }

    fn add_distances(&mut self, codes: &Codes, window_size: usize) {
        for (symbol, index) in codes.distance.codewords_of_length(self.index_bits) {
            if let Some(&span) = DISTANCES.get(symbol)
                && usize::from(span.base + span.max_extra()) <= window_size
            {
                self.distance[index] = Entry::number(span, self.index_bits);
                self.distances.all.push((index, self.distance[index]));
            }
        }
        self.distances.close(self.index_bits);
    }

    fn add_literals_and_lengths(&mut self, codes: &Codes) {
        let width = self.index_bits;
        for (symbol, index) in codes.litlen.codewords_of_length(width) {
            if let Ok(byte) = u8::try_from(symbol) {
                (self.litlen[index], self.packet_widths[index]) =
                    (Entry::literal(byte, width), width);
                self.literals.all.push((index, self.litlen[index]));
            } else if let Some(&span) = LENGTHS.get(symbol.wrapping_sub(FIRST_LENGTH_SYMBOL)) {
                self.litlen[index] = Entry::number(span, width);
                self.lengths.all.push((index, self.litlen[index]));
            }
        }
        self.literals.close(width);
    }

    fn add_literal_pairs(&mut self) {
        for width in 1..self.index_bits {
            for &(second_index, second) in self.literals.of_width(self.index_bits - width) {
                for &(index, first) in self.literals.of_width(width) {
                    let (index, packet) =
                        (index | second_index << width, second.after_literal(first));
                    (self.litlen[index], self.packet_widths[index]) = (packet, packet.width);
                }
            }
        }
    }

    fn add_matches(&mut self) {
        for &(index, length) in &self.lengths.all {
            let rest = self.index_bits.saturating_sub(length.width);
            if !(1..=MAX_DISTANCE_INDEX_BITS).contains(&rest) {
                continue;
            }
            for &(distance_index, distance) in self.distances.of_width(rest) {
                for extra in 0..1 << length.extra_bits() {
                    let Some(packet) = distance.after_length(length.base + extra, length.width)
                    else {
                        break;
                    };
                    let extra = usize::from(extra) << length.index_width;
                    let index = index | extra | distance_index << length.width;
                    (self.litlen[index], self.packet_widths[index]) = (packet, packet.width);
                }
            }
        }
    }
}

/// Symbols with their codewords, the shortest first.
struct Symbols {
    all: Vec<(usize, Entry)>,
    /// Where those of each width end.
    ends: [usize; MAX_INDEX_BITS as usize + 1],
}

impl Symbols {
    fn with_capacity(capacity: usize) -> Self {
        Self { all: Vec::with_capacity(capacity), ends: [0; _] }
    }

    /// All those of `width` bits have been added.
    fn close(&mut self, width: u8) {
        self.ends[usize::from(width)] = self.all.len();
    }

    fn of_width(&self, width: u8) -> &[(usize, Entry)] {
        &self.all[self.ends[usize::from(width) - 1]..self.ends[usize::from(width)]]
    }
}
