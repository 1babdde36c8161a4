//! From buffered data to blocks.

use super::DeflateOptions;
use super::block::{Block, Finality, write_stored};
use super::matching::{Input, PADDING};
use super::parse::{self, BATCH_SIZE, Parser};
use super::token::Tokens;
use crate::BlockType;
use crate::bits::BitWriter;

/// How much is compressed at a time, history included. Blocks and matches stop at the end of the
/// buffer and the history is indexed anew after it, which at this size costs very little.
const BUFFER_SIZE: usize = 512 * 1024;

/// Writes the blocks of one stream.
pub struct Compressor {
    level: u8,
    window: usize,
    block_type: Option<BlockType>,
    /// History, then data that waits to be compressed.
    buffer: Vec<u8>,
    history_len: usize,
    /// Made when it is needed, with tables for the data at hand, so that small streams are cheap.
    parser: Option<Box<dyn Parser>>,
    /// Whether a flush was the last thing to happen.
    flushed: bool,
}

impl Compressor {
    pub fn new(options: &DeflateOptions) -> Self {
        let window = 1 << options.window_bits;
        let history = &options.dictionary[options.dictionary.len().saturating_sub(window)..];
        Self {
            level: options.level,
            window,
            block_type: options.block_type.or((options.level == 0).then_some(BlockType::Stored)),
            buffer: history.to_vec(),
            history_len: history.len(),
            parser: None,
            flushed: false,
        }
    }

    /// How many bytes can be pushed.
    pub fn room(&self) -> usize {
        BUFFER_SIZE - self.buffer.len()
    }

    pub fn push(&mut self, data: &[u8]) {
        self.buffer.reserve(data.len() + PADDING);
        self.buffer.extend_from_slice(data);
        self.flushed &= data.is_empty();
    }

    /// Compresses what waits, and keeps only the history that is within reach.
    pub fn make_room(&mut self, output: &mut BitWriter) {
        self.compress(Finality::More, output);
        self.keep_history(self.window);
    }

    /// Compresses what waits, and gets to a byte boundary by an empty stored block.
    pub fn sync(&mut self, output: &mut BitWriter) {
        if !self.flushed {
            self.compress(Finality::More, output);
            write_stored(&[], Finality::More, output);
            self.flushed = true;
        }
    }

    /// Puts all that was compressed out of the reach of later matches.
    pub fn forget_history(&mut self) {
        self.keep_history(0);
    }

    /// Compresses what waits, up to the final block and its padding.
    pub fn finish(&mut self, output: &mut BitWriter) {
        self.compress(Finality::Final, output);
        output.align();
    }

    fn keep_history(&mut self, length: usize) {
        self.buffer.drain(..self.history_len - length);
        self.history_len = length;
        self.parser = None;
    }

    fn compress(&mut self, finality: Finality, output: &mut BitWriter) {
        let end = self.buffer.len();
        if self.history_len == end && finality == Finality::More {
            return;
        }
        if self.block_type == Some(BlockType::Stored) {
            write_stored(&self.buffer[self.history_len..], finality, output);
        } else {
            self.buffer.resize(end + PADDING, 0);
            self.parse_into_blocks(finality, output);
            self.buffer.truncate(end);
        }
        self.history_len = end;
    }

    fn parse_into_blocks(&mut self, finality: Finality, output: &mut BitWriter) {
        let input = Input::new(&self.buffer, self.window);
        if parse::is_outgrown(self.history_len, input.end()) {
            self.parser = None;
        }
        let parser = self.parser.get_or_insert_with(|| parse::parser(self.level, input.end()));

        let mut block = Block::new(self.block_type);
        let mut batch = Tokens::default();
        let (mut block_start, mut position) = (self.history_len, self.history_len);
        while position < input.end() {
            let stop = input.end().min(position + BATCH_SIZE);
            batch.clear(stop - position);
            let next = parser.parse(input, position..stop, &mut batch);
            if block.should_end_before(&batch) {
                block.write(&self.buffer[block_start..position], Finality::More, output);
                block_start = position;
            }
            block.append(&batch);
            position = next;
        }
        block.write(&self.buffer[block_start..position], finality, output);
    }
}
