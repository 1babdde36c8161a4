//! The run-length coding of code lengths in a dynamic header (RFC 1951 3.2.7).

use super::Codeword;
use crate::alphabet::{CLEN_ORDER, CLEN_SYMBOLS, REPEAT_PREVIOUS, REPEATS, Span};
use crate::bits::BitWriter;

/// One symbol of the code-length alphabet, with its extra bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    /// 0 to 15: that length. 16: the previous length, repeated. 17 and 18: zeros.
    pub symbol: u8,
    /// The number in the extra bits.
    pub extra: u8,
}

impl Run {
    #[inline]
    pub(crate) fn span(symbol: u8) -> Span {
        let repeat = REPEATS.get(usize::from(symbol.wrapping_sub(REPEAT_PREVIOUS)));
        repeat.copied().unwrap_or(Span { base: 1, extra_bits: 0 })
    }

    /// How many code lengths it stands for.
    #[inline]
    pub fn count(self) -> usize {
        usize::from(Self::span(self.symbol).base) + usize::from(self.extra)
    }

    /// The code length that it stands for, after the length `previous`.
    #[inline]
    pub(crate) fn length(self, previous: Option<u8>) -> Option<u8> {
        match self.symbol {
            ..REPEAT_PREVIOUS => Some(self.symbol),
            REPEAT_PREVIOUS => previous,
            _ => Some(0),
        }
    }
}

/// Codes `lengths` with the longest repeats that fit.
pub(crate) fn runs(lengths: &[u8]) -> Vec<Run> {
    let mut runs = Vec::with_capacity(lengths.len());
    for same in lengths.chunk_by(|a, b| a == b) {
        let plain = Run { symbol: same[0], extra: 0 };
        let mut left = same.len();
        let repeats: &[u8] = if same[0] == 0 { &[18, 17] } else { &[REPEAT_PREVIOUS] };
        if same[0] != 0 {
            runs.push(plain);
            left -= 1;
        }
        for &symbol in repeats {
            let span = Run::span(symbol);
            while let Some(spare) = left.checked_sub(span.base.into()) {
                let run = Run { symbol, extra: spare.min(span.max_extra().into()) as u8 };
                runs.push(run);
                left -= run.count();
            }
        }
        runs.extend(std::iter::repeat_n(plain, left));
    }
    runs
}

/// How many of `lengths` a header must declare: up to the last code, and `least` or more.
pub(crate) fn declared_count(lengths: &[u8], least: usize) -> usize {
    lengths.iter().rposition(|&length| length > 0).map_or(0, |last| last + 1).max(least)
}

/// How many lengths of the code-length code a header must give: HCLEN + 4.
pub(crate) fn hclen_count(clen_lengths: &[u8; CLEN_SYMBOLS]) -> usize {
    declared_count(&CLEN_ORDER.map(|symbol| clen_lengths[usize::from(symbol)]), 4)
}

/// Writes the part of a dynamic header that follows HCLEN.
pub(crate) fn write_runs(
    writer: &mut BitWriter,
    clen_code: &[Codeword; CLEN_SYMBOLS],
    hclen_count: usize,
    runs: &[Run],
) {
    let codeword = |symbol: u8| clen_code[usize::from(symbol)];
    writer.write_each(&CLEN_ORDER[..hclen_count], |symbol| (codeword(symbol).length.into(), 3));
    writer.write_each(runs, |Run { symbol, extra }| {
        codeword(symbol).followed_by(extra.into(), Run::span(symbol).extra_bits)
    });
}
