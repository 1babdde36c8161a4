//! The header of a dynamic block (RFC 1951 3.2.7).

use std::ops::Range;

use super::Item;
use super::decoder::{Decoder, Step, words};
use super::symbols::Codes;
use crate::alphabet::{
    CLEN_ORDER, CLEN_SYMBOLS, DISTANCE_SYMBOLS, END_OF_BLOCK, FIRST_LENGTH_SYMBOL, LITLEN_SYMBOLS,
};
use crate::huffman::{Code, Shape};
use crate::{Field, Rule, Run};

/// The most code lengths that HLIT and HDIST can declare, validly or not.
const MAX_LENGTHS: usize = 288 + 32;
/// Only zeros come in longer runs than this.
const SHORT_RUN: usize = 8;

/// The single sequence of code lengths, and the bits that gave its landmarks.
struct Lengths {
    all: [u8; MAX_LENGTHS + SHORT_RUN],
    litlen_bits: Range<u64>,
    end_of_block_bits: Range<u64>,
    distance_bits: Range<u64>,
}

impl Decoder<'_> {
    pub(super) fn dynamic_header(&mut self) -> Step<Codes> {
        let (litlen_count, distance_count) = (self.hlit()?, self.hdist()?);
        let clen_code = self.clen_code()?;
        let lengths = self.code_lengths(&clen_code, litlen_count, distance_count)?;
        let (litlen, distance) =
            lengths.all[..litlen_count + distance_count].split_at(litlen_count);
        self.emit(Item::CodeLengths { litlen, distance })?;

        if litlen[END_OF_BLOCK] == 0 {
            let words = words("symbol 256 has a code length of 0", "1 to 15");
            return Err(self.halt(Rule::MissingEndOfBlock, lengths.end_of_block_bits, words));
        }
        let mut codes = Codes::new(litlen, distance);
        self.judge_litlen_code(&codes, lengths.litlen_bits)?;
        self.judge_distance_code(&codes, lengths.distance_bits)?;
        if !self.uses_lane() {
            codes.tabulate();
        }
        Ok(codes)
    }

    fn hlit(&mut self) -> Step<usize> {
        let hlit = self.field(Field::Hlit, 5)?;
        let count = hlit.value as usize + FIRST_LENGTH_SYMBOL;
        if count > LITLEN_SYMBOLS {
            let message = || format!("HLIT is {}, for {count} literal/length codes", hlit.value);
            self.note(Rule::TooManyLitlenCodes, hlit.bits, || words(message(), "0 to 29"))?;
        }
        Ok(count)
    }

    fn hdist(&mut self) -> Step<usize> {
        let hdist = self.field(Field::Hdist, 5)?;
        let count = hdist.value as usize + 1;
        if count > DISTANCE_SYMBOLS {
            let message = || format!("HDIST is {}, for {count} distance codes", hdist.value);
            let words = || words(message(), "0 to 31, but only 0 to 29 are portable");
            self.note(Rule::ReservedDistanceCodes, hdist.bits, words)?;
        }
        Ok(count)
    }

    /// Reads HCLEN and the code that the other two codes' lengths are written in.
    fn clen_code(&mut self) -> Step<Code<CLEN_SYMBOLS>> {
        let count = self.field(Field::Hclen, 4)?.value as usize + 4;
        let start = self.input.position();
        let mut lengths = [0; CLEN_SYMBOLS];
        for &symbol in &CLEN_ORDER[..count] {
            let length = self.bits(3, "a length of the code-length code")? as u8;
            lengths[usize::from(symbol)] = length;
            self.emit(Item::ClenLength { symbol, length })?;
        }
        let mut code = Code::new(&lengths);
        self.demand_complete("code-length", &code, self.since(start))?;
        code.tabulate();
        if code.shape() == Shape::Empty { Err(super::Stop::Fault) } else { Ok(code) }
    }

    /// Repeats can cross from one alphabet into the other: all lengths form one sequence.
    fn code_lengths(
        &mut self,
        clen_code: &Code<CLEN_SYMBOLS>,
        litlen_count: usize,
        distance_count: usize,
    ) -> Step<Lengths> {
        let (first, total) = (self.input.position(), litlen_count + distance_count);
        let (mut all, mut filled, mut previous) = ([0; _], 0, None);
        let (mut end_of_block_bits, mut distance_start) = (0..0, 0);
        while filled < total {
            let start = self.input.position();
            let run = self.run(clen_code)?;
            let Some(length) = run.length(previous) else {
                let words = words("the first code length is a repeat (16)", "0 to 15, 17 or 18");
                return Err(self.halt(Rule::RepeatWithoutLength, self.since(start), words));
            };
            let symbols = filled..filled + run.count();
            if symbols.end > total {
                let message = format!("symbol {} gives {} more lengths", run.symbol, run.count());
                let words = words(message, format!("{} more, for {total} in all", total - filled));
                return Err(self.halt(Rule::RepeatPastEnd, self.since(start), words));
            }
            if symbols.contains(&END_OF_BLOCK) {
                end_of_block_bits = self.since(start);
            }
            if symbols.contains(&litlen_count) {
                distance_start = start;
            }
            (filled, previous) = (symbols.end, Some(length));
            // One size is fastest. The next run overwrites any excess, and the rest is zeros.
            all[symbols.start..][..SHORT_RUN].fill(length);
        }
        let (litlen_bits, distance_bits) = (first..distance_start, self.since(distance_start));
        Ok(Lengths { all, litlen_bits, end_of_block_bits, distance_bits })
    }

    fn run(&mut self, clen_code: &Code<CLEN_SYMBOLS>) -> Step<Run> {
        let symbol = self.symbol(clen_code, "code-length")? as u8;
        let extra = match Run::span(symbol).extra_bits {
            0 => 0,
            width => self.bits(width.into(), "a repeat count")? as u8,
        };
        let run = Run { symbol, extra };
        self.emit(Item::Run(run))?;
        Ok(run)
    }

    fn judge_litlen_code(&mut self, codes: &Codes, bits: Range<u64>) -> Step {
        if codes.litlen.shape() != Shape::Lone {
            return self.demand_complete("literal/length", &codes.litlen, bits);
        }
        let message = "end-of-block is the only literal/length code";
        self.note(Rule::LoneEndOfBlock, bits, || words(message, "portably, two codes or more"))
    }

    fn judge_distance_code(&mut self, codes: &Codes, bits: Range<u64>) -> Step {
        let (rule, message) = match codes.distance.shape() {
            Shape::Empty => (Rule::NoDistanceCode, "the block has no distance code"),
            Shape::Lone => (Rule::LoneDistanceCode, "the block has only one distance code"),
            _ => return self.demand_complete("distance", &codes.distance, bits),
        };
        self.note(rule, bits, || words(message, "this, but two codes or more are portable"))
    }

    /// An incomplete code can still be decoded with. An over-subscribed one cannot.
    fn demand_complete<const N: usize>(
        &mut self,
        name: &str,
        code: &Code<N>,
        bits: Range<u64>,
    ) -> Step {
        let words = || {
            let reduction = (code.used() | Code::<N>::SPACE).trailing_zeros();
            let (used, space) = (code.used() >> reduction, Code::<N>::SPACE >> reduction);
            let message = format!("the {name} code takes {used}/{space} of all bit sequences");
            words(message, "lengths for which 2^-length adds up to exactly 1")
        };
        match code.shape() {
            Shape::Complete => Ok(()),
            Shape::Oversubscribed => Err(self.halt(Rule::OversubscribedCode, bits, words())),
            _ => self.note(Rule::IncompleteCode, bits, words),
        }
    }
}
