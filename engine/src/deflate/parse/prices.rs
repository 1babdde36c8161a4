//! Whether a match is worth taking. Prices are in eighths of a bit.

use crate::deflate::entropy::entropy;
use crate::deflate::matching::Match;
use crate::deflate::token::Histogram;

const BIT: isize = 8;
/// A match costs this, and a bit for each doubling of its distance.
const MATCH: isize = 6 * BIT + BIT / 2;
/// What a byte is taken to cost when one match is weighed against another.
const MATCHED_BYTE: isize = 4 * BIT;
/// By how much a later match must be better, to pay for the literal before it.
const DELAY: isize = 2 * BIT;

/// What a literal has cost of late. Where literals are cheap, as in text or in hexadecimal
/// numbers, short and far matches cost more than the bytes that they stand for.
#[derive(Clone, Copy)]
pub struct Prices {
    literal: isize,
}

impl Prices {
    pub const INITIAL: Self = Self { literal: 7 * BIT };

    /// Learns from the latest tokens, as far as they have literals to go by.
    pub fn update(&mut self, histogram: &Histogram) {
        // The old price counts as this many literals.
        const INERTIA: isize = 64;
        let literals = &histogram.litlen[..256];
        let count = literals.iter().sum::<u32>() as isize;
        let total = (entropy(literals) * BIT as f32) as isize + INERTIA * self.literal;
        let weight = count + INERTIA;
        // Any lower, and matches would stop for good: each one refused makes literals cheaper.
        self.literal = ((total + weight / 2) / weight).max(2 * BIT);
    }

    /// Whether matches of three bytes are worth looking for.
    pub fn favour_triples(self) -> bool {
        self.literal >= 6 * BIT
    }

    /// Whether `found` is cheaper than its bytes as literals.
    #[inline(always)]
    pub fn pays(self, found: Match) -> bool {
        saving(found, self.literal) >= 0
    }
}

/// Whether a literal and then `next` is better than `found`.
#[inline(always)]
pub fn delay_pays(found: Match, next: Match) -> bool {
    saving(next, MATCHED_BYTE) > saving(found, MATCHED_BYTE) + DELAY
}

#[inline(always)]
fn saving(found: Match, byte: isize) -> isize {
    byte * found.length as isize - MATCH - BIT * (found.distance | 1).ilog2() as isize
}
