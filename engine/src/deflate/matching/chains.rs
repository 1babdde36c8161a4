//! The thorough match finder: all positions with one hash, linked from newest to oldest.

use super::{HashTable, Input, Match, zero_bytes};
use crate::alphabet::{MAX_DISTANCE, MIN_MATCH};

/// How many bytes are hashed for the chains.
const CHAINED_LENGTH: usize = 4;

/// When to stop searching. The bound on candidates keeps the time linear in the input.
#[derive(Clone, Copy)]
pub struct Effort {
    /// How many candidates to try.
    pub candidates: u32,
    /// A match this long is good enough.
    pub enough: usize,
}

pub struct Chains {
    /// The low bits of the last position for each hash of three bytes.
    triples: HashTable<u16>,
    /// The last position of each chain.
    heads: HashTable<u32>,
    /// For each position in the window, how far back the next of its chain is.
    links: Box<[u16]>,
    /// The first position that is not recorded yet.
    next: usize,
}

impl Chains {
    pub fn new(size: usize) -> Self {
        Self {
            triples: HashTable::new(size, 14),
            heads: HashTable::new(size, 16),
            links: vec![0; size.min(MAX_DISTANCE)].into(),
            next: 0,
        }
    }

    /// Records `position`. Returns its candidate of three bytes, and the distance to its chain.
    #[inline(always)]
    fn insert(&mut self, input: Input, position: usize) -> (u16, usize) {
        let word = input.word(position);
        let triple = std::mem::replace(self.triples.entry::<MIN_MATCH>(word), position as u16);
        let mark = (position + MAX_DISTANCE + 1) as u32;
        let head = std::mem::replace(self.heads.entry::<CHAINED_LENGTH>(word), mark);
        let distance = (mark - head).min(u16::MAX.into());
        self.links[position % MAX_DISTANCE] = distance as u16;
        (triple, distance as usize)
    }

    /// The longest match at `position` that is longer than `longer_than`, and of those the
    /// nearest. Positions must ascend from call to call, starting above 0.
    #[inline(always)]
    pub fn find(
        &mut self,
        input: Input,
        position: usize,
        longer_than: usize,
        effort: Effort,
    ) -> Option<Match> {
        for skipped in self.next.max(input.window_start(position))..position {
            self.insert(input, skipped);
        }
        self.next = position + 1;
        let (triple, mut distance) = self.insert(input, position);

        let max_length = input.max_length(position);
        let enough = effort.enough.min(max_length);
        let mut best = Match { length: longer_than.max(MIN_MATCH), distance: 0 };
        let mut tail = input.quad(position + best.length - 3);
        for _ in 0..effort.candidates {
            if distance > input.window {
                break;
            }
            let candidate = position - distance;
            if input.quad(candidate + best.length - 3) == tail {
                let length = input.agreeing(candidate, position, 0).min(max_length);
                if length > best.length {
                    best = Match { length, distance };
                    if length >= enough {
                        break;
                    }
                    tail = input.quad(position + length - 3);
                }
            }
            distance += usize::from(self.links[candidate % MAX_DISTANCE]);
        }
        if best.distance > 0 {
            return Some(best);
        }
        if longer_than >= MIN_MATCH || max_length < MIN_MATCH {
            return None;
        }
        let distance = input.distance_to(triple, position);
        let length = zero_bytes(input.word(position - distance) ^ input.word(position));
        (length >= MIN_MATCH && distance < 4096).then_some(Match { length: MIN_MATCH, distance })
    }
}
