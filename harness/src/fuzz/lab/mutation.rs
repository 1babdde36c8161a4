//! How the search changes an input.
//!
//! Left to itself, libFuzzer inserts and erases bytes anywhere, which shifts every later parameter,
//! and it seldom sets several parameters at once. But many faults need three or four of them, and
//! no edge leads there step by step.

use flatelab_vectors::generator::Choices;

use crate::fuzz::input::head_bytes;
use crate::subject::Role;

/// Enough choices for a stream of several blocks.
const MOST_FRESH_BYTES: usize = 600;

/// libFuzzer's own mutation of the first so many bytes of a buffer. It gives their new number.
pub type Mutation = fn(&mut [u8], usize) -> usize;

/// An input that owes nothing to the corpus.
pub(super) fn fresh(role: Role, dice: &mut Choices) -> Vec<u8> {
    let len = head_bytes(role) + dice.within(0..=MOST_FRESH_BYTES);
    (0..len).map(|_| dice.byte()).collect()
}

/// Changes the input in the first `len` bytes of `buffer`, and gives its new length.
pub(super) fn mutate(
    role: Role,
    buffer: &mut [u8],
    len: usize,
    dice: &mut Choices,
    usual: Mutation,
) -> usize {
    if buffer.len() <= head_bytes(role) + MOST_FRESH_BYTES {
        return usual(buffer, len);
    }
    let (head, data) = buffer.split_at_mut(head_bytes(role));
    head.iter_mut().skip(len).for_each(|byte| *byte = 0);
    let (place, mut data_len) = (dice.within(0..=head.len() - 1), len.saturating_sub(head.len()));
    match dice.byte() % 32 {
        0..16 => data_len = usual(data, data_len),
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
        let insert: Mutation = |buffer, len| {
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
