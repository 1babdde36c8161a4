//! From code lengths to codewords (RFC 1951 3.2.2).

use crate::bits::BitWriter;

/// One symbol's bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Codeword {
    /// Reversed, since a codeword is packed most significant bit first (3.1.1).
    pub bits: u16,
    /// Zero for a symbol that has no code.
    pub length: u8,
}

impl Codeword {
    pub fn write(self, writer: &mut BitWriter) {
        writer.write(self.bits.into(), self.length.into());
    }

    /// Its bits and then `extra_bits` of `extra`, as one value and its width.
    #[inline]
    pub fn followed_by(self, extra: u16, extra_bits: u8) -> (u64, u32) {
        (u64::from(self.bits) | u64::from(extra) << self.length, (self.length + extra_bits).into())
    }
}

/// The canonical codewords for at most `N` lengths of 0 to 15.
/// Those of an over-subscribed code wrap around.
pub(crate) fn codewords<const N: usize>(lengths: &[u8]) -> [Codeword; N] {
    let mut bl_count = [0u32; 16];
    lengths.iter().for_each(|&length| bl_count[usize::from(length)] += 1);
    let mut next_code = [0u32; 16];
    for bits in 2..16 {
        next_code[bits] = (next_code[bits - 1] + bl_count[bits - 1]) << 1;
    }
    let mut codewords = [Codeword::default(); N];
    for (codeword, &length) in codewords.iter_mut().zip(lengths).filter(|(_, n)| **n > 0) {
        let code = &mut next_code[usize::from(length)];
        *codeword = Codeword { bits: (code.reverse_bits() >> (32 - length)) as u16, length };
        *code += 1;
    }
    codewords
}
