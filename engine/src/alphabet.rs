//! The three alphabets of DEFLATE and their limits (RFC 1951 3.2.5 to 3.2.7).

/// The shortest match.
pub const MIN_MATCH: usize = 3;
/// The longest match.
pub const MAX_MATCH: usize = 258;
/// The farthest that a match reaches back: the largest window.
pub const MAX_DISTANCE: usize = 32_768;
/// The most bytes in a stored block.
pub const MAX_STORED: usize = 65_535;
/// The longest literal/length or distance codeword, in bits.
pub const MAX_CODE_BITS: u8 = 15;
/// The longest codeword of the code-length code, in bits.
pub const MAX_CLEN_BITS: u8 = 7;

/// The literal/length symbol that ends a block.
pub const END_OF_BLOCK: usize = 256;
/// The literal/length symbol of `LENGTHS[0]`.
pub const FIRST_LENGTH_SYMBOL: usize = 257;
/// Literal/length symbols that have a meaning. Two more can have a code.
pub const LITLEN_SYMBOLS: usize = 286;
/// Distance symbols that have a meaning. Two more can have a code.
pub const DISTANCE_SYMBOLS: usize = 30;
/// Symbols of the code-length alphabet.
pub const CLEN_SYMBOLS: usize = 19;

/// The order in which a dynamic header gives the lengths of the code-length code.
pub const CLEN_ORDER: [u8; CLEN_SYMBOLS] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/// The values that one symbol stands for: `base`, plus the number in its extra bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The smallest value.
    pub base: u16,
    /// How many extra bits follow the symbol.
    pub extra_bits: u8,
}

impl Span {
    /// The largest number that the extra bits hold.
    pub const fn max_extra(self) -> u16 {
        (1 << self.extra_bits) - 1
    }
}

/// Match lengths, for symbols 257 to 285.
pub const LENGTHS: [Span; 29] = {
    let mut lengths = spans(MIN_MATCH as u16, 4);
    lengths[28] = Span { base: MAX_MATCH as u16, extra_bits: 0 };
    lengths
};

/// Match distances, for symbols 0 to 29.
pub const DISTANCES: [Span; DISTANCE_SYMBOLS] = spans(1, 2);

/// The code-length symbol that repeats the previous length. The next two repeat zero.
pub const REPEAT_PREVIOUS: u8 = 16;

/// Repeat counts, for code-length symbols 16 to 18.
pub const REPEATS: [Span; 3] = [
    Span { base: 3, extra_bits: 2 },
    Span { base: 3, extra_bits: 3 },
    Span { base: 11, extra_bits: 7 },
];

/// The lengths of the fixed literal/length code (3.2.6).
pub const FIXED_LITLEN_LENGTHS: [u8; 288] = {
    let mut lengths = [8; 288];
    let mut symbol = 144;
    while symbol < 280 {
        lengths[symbol] = if symbol < 256 { 9 } else { 7 };
        symbol += 1;
    }
    lengths
};

/// The lengths of the fixed distance code (3.2.6).
pub const FIXED_DISTANCE_LENGTHS: [u8; 32] = [5; 32];

/// Both tables of 3.2.5: two groups of symbols without extra bits, then one bit more per group.
const fn spans<const N: usize>(mut base: u16, group: usize) -> [Span; N] {
    let mut table = [Span { base, extra_bits: 0 }; N];
    let mut index = 0;
    while index < N {
        table[index] = Span { base, extra_bits: (index / group).saturating_sub(1) as u8 };
        base += 1 << table[index].extra_bits;
        index += 1;
    }
    table
}

/// The index into [`LENGTHS`] for a length of 3 to 258.
#[inline]
pub const fn length_index(length: usize) -> usize {
    match length - MIN_MATCH {
        255 => 28,
        offset => span_index(offset, 2),
    }
}

/// The index into [`DISTANCES`], which is the symbol, for a distance of 1 to 32,768.
#[inline]
pub const fn distance_index(distance: usize) -> usize {
    span_index(distance - 1, 1)
}

/// The inverse of [`spans`], for groups of `1 << group_bits` symbols.
#[inline]
const fn span_index(offset: usize, group_bits: u32) -> usize {
    let extra_bits = (offset | 1 << group_bits).ilog2() - group_bits;
    ((extra_bits as usize) << group_bits) + (offset >> extra_bits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_are_those_of_the_rfc() {
        let lengths = [
            3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 15, 17, 19, 23, 27, 31, 35, 43, 51, 59, 67, 83, 99,
            115, 131, 163, 195, 227, 258,
        ];
        let distances = [
            1, 2, 3, 4, 5, 7, 9, 13, 17, 25, 33, 49, 65, 97, 129, 193, 257, 385, 513, 769, 1025,
            1537, 2049, 3073, 4097, 6145, 8193, 12289, 16385, 24577,
        ];
        assert_eq!(LENGTHS.map(|span| span.base), lengths);
        assert_eq!(DISTANCES.map(|span| span.base), distances);
    }

    #[test]
    fn every_value_falls_in_its_span() {
        let holds = |span: Span, value: usize| {
            (span.base..=span.base + span.max_extra()).contains(&(value as u16))
        };
        assert!((MIN_MATCH..=MAX_MATCH).all(|n| holds(LENGTHS[length_index(n)], n)));
        assert!((1..=MAX_DISTANCE).all(|n| holds(DISTANCES[distance_index(n)], n)));
        assert_eq!(FIRST_LENGTH_SYMBOL + length_index(258), 285);
    }
}
