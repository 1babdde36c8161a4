//! The view with a row for each block: what it holds, and how well it is coded.

use std::fmt::Display;
use std::io::{self, Write};

use super::{Out, Printer, comment};
use crate::alphabet::{DISTANCE_SYMBOLS, END_OF_BLOCK, LITLEN_SYMBOLS, MAX_CODE_BITS};
use crate::huffman::optimal_lengths;
use crate::{BlockType, Event, Field, Finding, Item, Observer, Part};

const COLUMNS: [&str; 6] = ["bits", "header bits", "output", "literals", "matches", "bits lost"];

/// The counts of one block.
struct Block {
    start: u64,
    block_type: Option<BlockType>,
    bits: u64,
    header_bits: u64,
    /// The bits of all codewords, or of stored bytes. Extra bits are the same in any code.
    codeword_bits: u64,
    output: u64,
    litlen: [u64; LITLEN_SYMBOLS],
    distance: [u64; DISTANCE_SYMBOLS],
}

impl Block {
    fn new(start: u64) -> Self {
        let (litlen, distance) = ([0; LITLEN_SYMBOLS], [0; DISTANCE_SYMBOLS]);
        Self {
            start,
            block_type: None,
            bits: 0,
            header_bits: 0,
            codeword_bits: 0,
            output: 0,
            litlen,
            distance,
        }
    }

    fn literals(&mut self, bytes: &[u8], bits: u64) {
        bytes.iter().for_each(|&byte| self.litlen[usize::from(byte)] += 1);
        self.output += bytes.len() as u64;
        self.codeword_bits += bits;
    }

    fn add(&mut self, event: &Event<'_>) {
        match event.item {
            Item::Literal(byte) => self.literals(&[byte], event.width),
            Item::Bytes(Part::Stored, bytes) => self.literals(bytes, event.width),
            Item::Match(token, _) => {
                self.litlen[usize::from(token.length_symbol)] += 1;
                self.distance[usize::from(token.distance_symbol)] += 1;
                self.codeword_bits += u64::from(token.widths[0] + token.widths[2]);
                self.output += u64::from(token.length);
            }
            Item::EndOfBlock => {
                self.litlen[END_OF_BLOCK] += 1;
                self.codeword_bits += event.width;
            }
            Item::Field(Field::Btype, btype) => {
                self.block_type = BlockType::ALL.get(btype as usize).copied();
                self.header_bits += event.width;
            }
            Item::Stopped | Item::Bytes(..) => return,
            // Padding after the data belongs to no block.
            Item::Field(Field::Padding, _) if self.block_type != Some(BlockType::Stored) => return,
            _ => self.header_bits += event.width,
        }
        self.bits += event.width;
    }

    fn figures(&self) -> [u64; 6] {
        let lost = self.codeword_bits - optimal_bits(&self.litlen) - optimal_bits(&self.distance);
        let (literals, matches) =
            (self.litlen[..END_OF_BLOCK].iter().sum(), self.distance.iter().sum());
        [self.bits, self.header_bits, self.output, literals, matches, lost]
    }
}

fn optimal_bits<const N: usize>(frequencies: &[u64; N]) -> u64 {
    let lengths = optimal_lengths(frequencies, MAX_CODE_BITS);
    frequencies.iter().zip(lengths).map(|(count, length)| count * u64::from(length)).sum()
}

pub(super) struct StatsView<'a> {
    out: Out<'a>,
    block: Option<Block>,
    blocks: u64,
    totals: [u64; 6],
    /// Findings wait for their block's row.
    comments: Vec<String>,
}

impl<'a> StatsView<'a> {
    pub fn new(out: Out<'a>) -> io::Result<Self> {
        let mut view = Self { out, block: None, blocks: 0, totals: [0; 6], comments: Vec::new() };
        view.row("block", "type", "at bit", COLUMNS)?;
        Ok(view)
    }

    fn row(
        &mut self,
        number: impl Display,
        block_type: &str,
        start: impl Display,
        cells: [impl Display; 6],
    ) -> io::Result<()> {
        write!(self.out, "{number:>6}  {block_type:<8} {start:>11}")?;
        cells.iter().try_for_each(|cell| write!(self.out, " {cell:>11}"))?;
        writeln!(self.out)
    }

    fn end_block(&mut self) -> io::Result<()> {
        if let Some(block) = self.block.take() {
            let figures = block.figures();
            self.blocks += 1;
            self.totals.iter_mut().zip(figures).for_each(|(total, figure)| *total += figure);
            let block_type = block.block_type.map_or("reserved", BlockType::name);
            self.row(self.blocks, block_type, block.start, figures)?;
        }
        self.comments.drain(..).try_for_each(|comment| writeln!(self.out, "{comment}"))
    }
}

impl Observer for StatsView<'_> {
    fn event(&mut self, event: &Event<'_>) -> io::Result<()> {
        if let Item::Field(Field::Bfinal, _) = event.item {
            self.end_block()?;
            self.block = Some(Block::new(event.bit));
        }
        if let Some(block) = self.block.as_mut().filter(|_| event.place.block.is_some()) {
            block.add(event);
        }
        Ok(())
    }

    fn finding(&mut self, finding: &Finding) -> io::Result<()> {
        self.comments.push(comment(finding));
        Ok(())
    }
}

impl Printer for StatsView<'_> {
    fn finish(&mut self) -> io::Result<()> {
        self.end_block()?;
        self.row("total", "", "", self.totals)?;
        self.out.flush()
    }
}
