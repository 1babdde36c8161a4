//! Lazy parsing: take a match only if the next position has no better one (RFC 1951 4).

use std::ops::Range;

use super::Parser;
use crate::alphabet::MIN_MATCH;
use crate::deflate::matching::{Chains, Effort, Input, Match};
use crate::deflate::token::Tokens;

pub struct Lazy {
    chains: Chains,
    effort: Effort,
}

impl Lazy {
    pub fn new(size: usize, effort: Effort) -> Self {
        Self { chains: Chains::new(size), effort }
    }
}

impl Parser for Lazy {
    fn parse(&mut self, input: Input, range: Range<usize>, tokens: &mut Tokens) -> usize {
        let effort = self.effort;
        let second_effort = Effort { candidates: effort.candidates / 2, ..effort };
        let mut position = range.start;
        if position == 0 {
            tokens.push_literal(input.byte(0));
            position = 1;
        }
        while position < range.end {
            let Some(mut found) = self.chains.find(input, position, MIN_MATCH - 1, effort) else {
                tokens.push_literal(input.byte(position));
                position += 1;
                continue;
            };
            while found.length < effort.enough
                && let Some(next) =
                    self.chains.find(input, position + 1, found.length - 1, second_effort)
                && worth(next) > worth(found) + 2
            {
                tokens.push_literal(input.byte(position));
                position += 1;
                found = next;
            }
            tokens.push_match(found);
            position += found.length;
        }
        position
    }
}

/// Roughly how many bits a match saves, but for a constant.
fn worth(found: Match) -> isize {
    4 * found.length as isize - found.distance.ilog2() as isize
}
