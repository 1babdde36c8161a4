//! Greedy parsing: take every match that turns up.

use std::ops::Range;

use super::Parser;
use crate::alphabet::MAX_DISTANCE;
use crate::deflate::matching::{Buckets, Input};
use crate::deflate::token::Tokens;

pub struct Greedy {
    buckets: Buckets,
    /// Where the last call ended.
    parsed: usize,
}

impl Greedy {
    pub fn new(size: usize) -> Self {
        Self { buckets: Buckets::new(size), parsed: 0 }
    }
}

impl Parser for Greedy {
    fn parse(&mut self, input: Input, range: Range<usize>, tokens: &mut Tokens) -> usize {
        let mut position = range.start;
        for history in self.parsed.max(position.saturating_sub(MAX_DISTANCE))..position {
            self.buckets.insert(input, history);
        }
        if position == 0 {
            tokens.push_literal(input.byte(0));
            position = 1;
        }
        while position < range.end {
            let Some(found) = self.buckets.find(input, position) else {
                tokens.push_literal(input.byte(position));
                position += 1;
                continue;
            };
            tokens.push_match(found);
            // Always as many positions: a loop over the whole match would be mispredicted.
            for offset in [1, 2, found.length - 1] {
                self.buckets.insert(input, position + offset);
            }
            position += found.length;
        }
        self.parsed = position;
        position
    }
}
