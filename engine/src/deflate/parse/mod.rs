//! Choosing the tokens: one strategy to a file, and which level uses which.

mod greedy;
mod lazy;

use std::ops::Range;

use super::matching::{Effort, Input};
use super::token::Tokens;
use greedy::Greedy;
use lazy::Lazy;

/// A strategy, with what it remembers of the input.
pub trait Parser: Send + Sync {
    /// Pushes tokens for `range`, which is not empty, and returns where they end: a last match
    /// can go past the range. All input before the range is history.
    fn parse(&mut self, input: Input, range: Range<usize>, tokens: &mut Tokens) -> usize;
}

/// The parser of `level`, for an input of up to `size` bytes, a power of two.
pub fn parser(level: u8, size: usize) -> Box<dyn Parser> {
    let (candidates, enough) = match level {
        0 => return Box::new(Literals),
        1 => return Box::new(Greedy::new(size)),
        2 => (2, 8),
        3 => (4, 16),
        4 => (8, 32),
        5 => (16, 48),
        6 => (35, 65),
        7 => (80, 130),
        8 => (200, 258),
        _ => (600, 258),
    };
    Box::new(Lazy::new(size, Effort { candidates, enough }))
}

/// Looks for no matches.
struct Literals;

impl Parser for Literals {
    fn parse(&mut self, input: Input, range: Range<usize>, tokens: &mut Tokens) -> usize {
        range.clone().for_each(|position| tokens.push_literal(input.byte(position)));
        range.end
    }
}
