//! Where to end a block: where the statistics change by more than a new header costs.

use crate::deflate::token::{Histogram, Tokens};

/// Roughly what a dynamic header spends on each symbol in use.
const HEADER_BITS_PER_SYMBOL: f32 = 2.5;

/// Whether `block` and `next` would be smaller apart than together.
pub fn pays(block: &Tokens, next: &Tokens) -> bool {
    let mut joined = block.histogram.clone();
    joined.add(&next.histogram);
    estimated_bits(&block.histogram) + estimated_bits(&next.histogram) < estimated_bits(&joined)
}

fn estimated_bits(histogram: &Histogram) -> f32 {
    100.0 + code_bits(&histogram.litlen) + code_bits(&histogram.distance)
}

/// The entropy of the symbols, and their share of the header.
fn code_bits(counts: &[u32]) -> f32 {
    let total = log2(counts.iter().sum::<u32>() as f32);
    let used = counts.iter().filter(|&&count| count > 0).count();
    // Separate sums, so that they can be vectorised.
    let mut sums = [0.0; 8];
    for counts in counts.chunks(8) {
        for (sum, &count) in sums.iter_mut().zip(counts) {
            let count = count as i32 as f32;
            *sum += count * (total - log2(count));
        }
    }
    sums.iter().sum::<f32>() + HEADER_BITS_PER_SYMBOL * used as f32
}

/// Within 0.001. Unlike `f32::log2`, it is the same on every machine, and finite at 0.
fn log2(value: f32) -> f32 {
    const ONE: u32 = 1 << 23;
    let exponent = (value.to_bits() / ONE) as i32 - 127;
    let x = (value.to_bits() % ONE) as i32 as f32 / ONE as f32;
    exponent as f32 + x + x * (1.0 - x) * (0.4229 - 0.1565 * x)
}
