//! The header of a dynamic block (RFC 1951 3.2.7).

use super::codes::{Codes, token_bits};
use crate::alphabet::{
    CLEN_SYMBOLS, DISTANCE_SYMBOLS, END_OF_BLOCK, FIRST_LENGTH_SYMBOL, LITLEN_SYMBOLS,
    MAX_CLEN_BITS, MAX_CODE_BITS,
};
use crate::bits::BitWriter;
use crate::deflate::token::Histogram;
use crate::huffman::{
    Run, codewords, complete_lengths, declared_count, hclen_count, runs, write_runs,
};

/// The best codes for a histogram, and their description. All three codes are complete, even
/// where the RFC allows less, because some decoders refuse anything else.
pub struct DynamicHeader {
    litlen_lengths: [u8; LITLEN_SYMBOLS],
    distance_lengths: [u8; DISTANCE_SYMBOLS],
    clen_lengths: [u8; CLEN_SYMBOLS],
    litlen_count: usize,
    distance_count: usize,
    runs: Vec<Run>,
}

impl DynamicHeader {
    pub fn new(histogram: &Histogram) -> Self {
        let mut litlen_frequencies = histogram.litlen.map(u64::from);
        litlen_frequencies[END_OF_BLOCK] = 1;
        let litlen_lengths = complete_lengths(&litlen_frequencies, MAX_CODE_BITS);
        let distance_lengths = complete_lengths(&histogram.distance.map(u64::from), MAX_CODE_BITS);
        let litlen_count = declared_count(&litlen_lengths, FIRST_LENGTH_SYMBOL);
        let distance_count = declared_count(&distance_lengths, 1);

        let declared = [&litlen_lengths[..litlen_count], &distance_lengths[..distance_count]];
        let runs = runs(&declared.concat());
        let mut clen_frequencies = [0; CLEN_SYMBOLS];
        runs.iter().for_each(|run| clen_frequencies[usize::from(run.symbol)] += 1);
        let clen_lengths = complete_lengths(&clen_frequencies, MAX_CLEN_BITS);
        Self { litlen_lengths, distance_lengths, clen_lengths, litlen_count, distance_count, runs }
    }

    /// The size of this header and of the tokens after it.
    pub fn block_bits(&self, histogram: &Histogram) -> u64 {
        let run_bits = |run: &Run| {
            u64::from(self.clen_lengths[usize::from(run.symbol)] + Run::span(run.symbol).extra_bits)
        };
        (5 + 5 + 4 + 3 * hclen_count(&self.clen_lengths) as u64)
            + self.runs.iter().map(run_bits).sum::<u64>()
            + token_bits(histogram, &self.litlen_lengths, &self.distance_lengths)
    }

    pub fn write(&self, output: &mut BitWriter) {
        let clen_count = hclen_count(&self.clen_lengths);
        output.write((self.litlen_count - FIRST_LENGTH_SYMBOL) as u64, 5);
        output.write((self.distance_count - 1) as u64, 5);
        output.write((clen_count - 4) as u64, 4);
        write_runs(output, &codewords(&self.clen_lengths), clen_count, &self.runs);
    }

    pub fn codes(&self) -> Codes {
        Codes::new(&self.litlen_lengths, &self.distance_lengths)
    }
}
