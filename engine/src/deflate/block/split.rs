//! Where to end a block: where the statistics change by more than a new header costs.

use crate::deflate::entropy::entropy;
use crate::deflate::token::Histogram;

/// Roughly what a dynamic header takes: this much, and more for each symbol in use.
const HEADER_BITS: f32 = 100.0;
const HEADER_BITS_PER_SYMBOL: f32 = 2.5;

/// Whether `block` and `next` would be smaller apart than together.
pub fn pays(block: &Histogram, next: &Histogram) -> bool {
    let mut joined = block.clone();
    joined.add(next);
    estimated_bits(block) + estimated_bits(next) < estimated_bits(&joined)
}

fn estimated_bits(histogram: &Histogram) -> f32 {
    HEADER_BITS + code_bits(&histogram.litlen) + code_bits(&histogram.distance)
}

/// The entropy of the symbols, and their share of the header.
fn code_bits(counts: &[u32]) -> f32 {
    let used = counts.iter().filter(|&&count| count > 0).count();
    entropy(counts) + HEADER_BITS_PER_SYMBOL * used as f32
}
