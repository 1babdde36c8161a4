//! From symbol frequencies to optimal code lengths under a limit.
//!
//! Stream text leaves codes to be computed here, so the way that ties are broken is part of
//! that format: a change would change what stored text assembles to.

/// The lengths of a cheapest prefix code with no codeword over `limit` bits.
/// An unused symbol gets no code, and a lone symbol one bit.
pub(crate) fn optimal_lengths<const N: usize>(frequencies: &[u64; N], limit: u8) -> [u8; N] {
    // Frequency above symbol in one integer: rarest first, and cheap to sort.
    const SYMBOL_BITS: u32 = 9;
    let mut keys = [0u64; N];
    let mut used = 0;
    for (symbol, &frequency) in frequencies.iter().enumerate() {
        keys[used] = frequency << SYMBOL_BITS | symbol as u64;
        used += usize::from(frequency > 0);
    }
    keys[..used].sort_unstable();
    let weights = &keys.map(|key| key >> SYMBOL_BITS)[..used];

    let mut depths = [1; N];
    if used > 2 {
        huffman::<N>(weights, &mut depths);
        if depths[0] > limit {
            package_merge(weights, limit, &mut depths);
        }
    }
    let mut lengths = [0; N];
    for (key, depth) in keys[..used].iter().zip(depths) {
        lengths[(key % (1 << SYMBOL_BITS)) as usize] = depth;
    }
    lengths
}

/// As [`optimal_lengths`], but with two codewords or more: the code is complete, and so every
/// decoder takes it.
pub(crate) fn complete_lengths<const N: usize>(frequencies: &[u64; N], limit: u8) -> [u8; N] {
    let mut lengths = optimal_lengths(frequencies, limit);
    let used = lengths.iter().filter(|&&length| length > 0).count();
    let unused = lengths.iter_mut().filter(|length| **length == 0);
    unused.take(2usize.saturating_sub(used)).for_each(|length| *length = 1);
    lengths
}

/// Huffman's algorithm on ascending `weights`. Joined nodes arise in ascending order too, so
/// two queues do the work of a heap.
fn huffman<const N: usize>(weights: &[u64], depths: &mut [u8]) {
    let nodes = weights.len() - 1;
    let mut node_weights = [0u64; N];
    let (mut leaf_parents, mut node_parents) = ([0u16; N], [0u16; N]);
    let (mut leaf, mut node) = (0, 0);
    for parent in 0..nodes {
        for _child in 0..2 {
            if leaf < weights.len() && (node == parent || weights[leaf] <= node_weights[node]) {
                node_weights[parent] += weights[leaf];
                leaf_parents[leaf] = parent as u16;
                leaf += 1;
            } else {
                node_weights[parent] += node_weights[node];
                node_parents[node] = parent as u16;
                node += 1;
            }
        }
    }
    let mut node_depths = [0u8; N];
    for node in (0..nodes - 1).rev() {
        node_depths[node] = node_depths[usize::from(node_parents[node])] + 1;
    }
    for (depth, &parent) in depths.iter_mut().zip(&leaf_parents[..weights.len()]) {
        *depth = node_depths[usize::from(parent)] + 1;
    }
}

/// The package-merge algorithm of Larmore and Hirschberg, on ascending `weights`.
fn package_merge(weights: &[u64], limit: u8, depths: &mut [u8]) {
    // Each level is the leaves merged with the pairs of the level before. Bit 0 marks a pair.
    let mut levels: Vec<Vec<u64>> = Vec::new();
    for _ in 0..limit {
        let before = levels.last().map_or(&[][..], Vec::as_slice);
        let pairs = before.chunks_exact(2).map(|pair| ((pair[0] & !1) + (pair[1] & !1)) | 1);
        let mut level: Vec<u64> = weights.iter().map(|weight| weight << 1).chain(pairs).collect();
        level.sort();
        levels.push(level);
    }
    // A leaf's depth is the number of levels at which it is among the items chosen.
    depths.fill(0);
    let mut chosen = 2 * weights.len() - 2;
    for level in levels.iter().rev() {
        let pairs = level[..chosen].iter().filter(|&item| item & 1 == 1).count();
        depths[..chosen - pairs].iter_mut().for_each(|depth| *depth += 1);
        chosen = 2 * pairs;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    /// The least cost of any lengths that fit in `room`, in units of 2^-limit, by trying all.
    fn least_cost(frequencies: &[u64], limit: u8, room: u32) -> Option<u64> {
        let Some((&first, rest)) = frequencies.split_first() else { return Some(0) };
        let cost_with = |length: u8| {
            let room = room.checked_sub(1 << (limit - length))?;
            Some(first * u64::from(length) + least_cost(rest, limit, room)?)
        };
        (1..=limit).filter_map(cost_with).min()
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1951),
            ..ProptestConfig::default()
        })]

        #[test]
        fn no_code_is_cheaper(draws in any::<[(u8, u8); 7]>(), limit in 3..=6u8) {
            let frequencies = draws.map(|(value, shift)| 1 + (u64::from(value) << (shift % 12)));
            let lengths = optimal_lengths(&frequencies, limit);
            let cost = frequencies.iter().zip(lengths).map(|(f, n)| f * u64::from(n)).sum();
            prop_assert_eq!(Some(cost), least_cost(&frequencies, limit, 1 << limit));
            prop_assert_eq!(lengths.iter().map(|n| 1 << (limit - n)).sum::<u32>(), 1 << limit);
        }
    }

    #[test]
    fn few_symbols() {
        assert_eq!(optimal_lengths(&[0, 0, 5], 15), [0, 0, 1]);
        assert_eq!(complete_lengths(&[0, 0, 5], 15), [1, 0, 1]);
        assert_eq!(complete_lengths(&[0, 0, 0], 15), [1, 1, 0]);
    }
}
