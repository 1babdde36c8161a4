//! How a search changes an input.
//!
//! Left to itself, libFuzzer inserts and erases bytes anywhere, which shifts every later parameter,
//! and it seldom sets several parameters at once. But many faults need three or four of them, and
//! no edge leads there step by step.

use flatelab_vectors::generator::Choices;

use super::input::head_bytes;
use crate::Suite;
use crate::subject::Role;

/// Enough choices for a stream of several blocks.
const MOST_FRESH_BYTES: usize = 600;

/// libFuzzer's own mutation, from a buffer, the input's length in it, and the most that this may be.
type Mutation = fn(&mut [u8], usize, usize) -> usize;

impl Suite {
    /// Changes the input in the first `len` bytes of `buffer` as `flatelab fuzz` does, and gives
    /// its new length. A [target](Self::fuzz) that has this as its mutator finds the faults that
    /// need several parameters at once much sooner:
    ///
    /// ```text
    /// libfuzzer_sys::fuzz_mutator!(|buffer: &mut [u8], len: usize, most: usize, seed: u32| {
    ///     Suite::encoder(Format::Zlib).mutate(buffer, len, most, seed, libfuzzer_sys::fuzzer_mutate)
    /// });
    /// ```
    ///
    /// # Panics
    /// If `buffer` has fewer than `most` bytes.
    pub fn mutate(
        &self,
        buffer: &mut [u8],
        len: usize,
        most: usize,
        seed: u32,
        usual: Mutation,
    ) -> usize {
        // Such limits come when libFuzzer shrinks a crash.
        if len > most || most <= head_bytes(self.role) + MOST_FRESH_BYTES {
            return usual(buffer, len, most);
        }
        mutate(self.role, &mut buffer[..most], len, &mut Choices::seeded(seed.into()), usual)
    }
}

/// An input that owes nothing to the corpus.
pub(super) fn fresh(role: Role, dice: &mut Choices) -> Vec<u8> {
    let len = head_bytes(role) + dice.within(0..=MOST_FRESH_BYTES);
    (0..len).map(|_| dice.byte()).collect()
}

fn mutate(role: Role, buffer: &mut [u8], len: usize, dice: &mut Choices, usual: Mutation) -> usize {
    let (head, data) = buffer.split_at_mut(head_bytes(role));
    head.iter_mut().skip(len).for_each(|byte| *byte = 0);
    let (place, mut data_len) = (dice.within(0..=head.len() - 1), len.saturating_sub(head.len()));
    match dice.byte() % 32 {
        0..16 => data_len = usual(data, data_len, data.len()),
        16..26 => head[place] = dice.byte(),
        26..29 => head[place] = 0,
        // The first byte stays, since it says what the data is.
        29..31 => head[1..].fill_with(|| dice.byte()),
        _ => {
            let fresh = fresh(role, dice);
            buffer[..fresh.len()].copy_from_slice(&fresh);
            return fresh.len();
        }
    }
    head.len() + data_len
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mutation_changes_the_parameters_or_the_data_and_seldom_both() {
        let (role, dice) = (Role::Encoder, &mut Choices::seeded(1));
        let insert: Mutation = |buffer, len, _| {
            buffer.copy_within(..len, 1);
            len + 1
        };
        let input: Vec<u8> = (1..=100).collect();
        let mut counts = [[0; 2]; 2];
        for _ in 0..1000 {
            let mut buffer = [&input[..], &[0; 1000]].concat();
            let len = mutate(role, &mut buffer, input.len(), dice, insert);
            let [before, after] = [&input, &buffer[..len]].map(|it| it.split_at(head_bytes(role)));
            counts[usize::from(before.0 != after.0)][usize::from(before.1 != after.1)] += 1;
        }
        let [[_, data_only], [parameters_only, both]] = counts;
        assert!(data_only > 400 && parameters_only > 400 && (10..60).contains(&both), "{counts:?}");
    }
}
