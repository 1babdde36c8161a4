//! What one look-up in a table yields.

use crate::alphabet::Span;

/// The longest match in a packet. One vector register holds it, where there is AVX2.
pub(super) const SHORT_MATCH: usize = 32;

/// The most input that a packet takes, so that two fit in one load.
pub(super) const MAX_PACKET_BITS: u8 = 23;

/// A packet of literals still copies, to no effect, since that is cheaper than a branch. It does
/// so from the room ahead, which is always there and waits for no recent store.
pub(super) const IDLE_DISTANCE: i16 = -128;

/// The meaning of the next bits of input, in 8 bytes. A packet is all there is to know about one
/// or two literals, or about a short match that does not overlap its own output.
///
/// | Kind              | Its index holds         | `base`            | `literal_count` | `size` |
/// | ----------------- | ----------------------- | ----------------- | --------------- | ------ |
/// | packet: literals  | one or two codewords    | [`IDLE_DISTANCE`] | 1 or 2          | same   |
/// | packet: match     | see below               | of the distance   | 0               | length |
/// | number            | one codeword            | of the number     | 0               | 0      |
/// | unknown           | anything else           | 0                 | 0               | 0      |
///
/// A number is a length or a distance. The bits of a match, in the order in which they are read:
///
/// ```text
/// length codeword | extra bits | distance codeword | extra bits
/// <----------------- index_width ----------------->
/// <-------------------------- width -------------------------->
/// ```
#[derive(Clone, Copy, Default)]
#[repr(C, align(8))]
pub(super) struct Entry {
    /// All the bits that it takes.
    pub width: u8,
    /// The bits that select it: all but the last extra bits.
    pub index_width: u8,
    /// What those extra bits are added to.
    pub base: i16,
    /// The first `literal_count` are output.
    pub literals: [u8; 2],
    pub literal_count: u8,
    /// The bytes that a packet outputs.
    pub size: u8,
}

impl Entry {
    /// The packet of one literal, whose codeword has `width` bits.
    pub fn literal(byte: u8, width: u8) -> Self {
        let (literals, base) = ([byte, 0], IDLE_DISTANCE);
        Self { width, index_width: width, base, literals, literal_count: 1, size: 1 }
    }

    /// A length or a distance, whose codeword has `index_width` bits.
    pub fn number(Span { base, extra_bits }: Span, index_width: u8) -> Self {
        Self { width: index_width + extra_bits, index_width, base: base as i16, ..Self::default() }
    }

    /// The packet of the literal `first` and then this one.
    pub fn after_literal(self, first: Self) -> Self {
        let literals = [first.literals[0], self.literals[0]];
        Self { literals, literal_count: 2, size: 2, ..self.after_bits(first.width) }
    }

    /// The packet of a `length` that takes `width` bits and then this distance, if they make one.
    pub fn after_length(self, length: i16, width: u8) -> Option<Self> {
        let is_short = length <= self.base.min(SHORT_MATCH as i16);
        (is_short && width + self.width <= MAX_PACKET_BITS)
            .then_some(Self { size: length as u8, ..self.after_bits(width) })
    }

    fn after_bits(self, width: u8) -> Self {
        Self { width: self.width + width, index_width: self.index_width + width, ..self }
    }

    pub fn is_unknown(&self) -> bool {
        self.base == 0
    }

    pub fn extra_bits(&self) -> u8 {
        self.width - self.index_width
    }

    /// The number, or the packet's distance, given the `bits` that selected this entry.
    #[inline(always)]
    pub fn value(&self, bits: u64) -> usize {
        let extra = (bits & ((1 << self.width) - 1)) >> self.index_width;
        (extra as usize).wrapping_add_signed(self.base.into())
    }
}
