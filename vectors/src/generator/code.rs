//! Any complete prefix code (RFC 1951 3.2.2), however wasteful.

use super::Choices;

/// Lengths of at most `limit` bits, for every symbol that is `used` and perhaps for others.
pub(super) fn complete_code(used: &[bool], limit: u8, choices: &mut Choices) -> Vec<u8> {
    let (mut symbols, mut spare): (Vec<usize>, Vec<usize>) =
        (0..used.len()).partition(|&symbol| used[symbol]);
    let spare_count = choices.size(spare.len()).max(2usize.saturating_sub(symbols.len()));
    let (growth, order) = (choices.byte(), choices.byte());
    choices.in_bulk(|choices| {
        for _ in 0..spare_count {
            symbols.push(spare.swap_remove(choices.within(0..=spare.len() - 1)));
        }
        match order % 4 {
            // The used symbols are first, and so get the longest codewords.
            0 => {}
            // Neighbours get equal lengths, for the header to repeat.
            1 => symbols.sort_unstable(),
            2 => symbols.reverse(),
            _ => (1..symbols.len()).for_each(|last| symbols.swap(last, choices.within(0..=last))),
        }
        let mut lengths = vec![0; used.len()];
        let longest_first = leaf_depths(symbols.len(), limit, growth, choices);
        symbols.iter().zip(longest_first).for_each(|(&symbol, length)| lengths[symbol] = length);
        lengths
    })
}

/// Grows a tree to `count` leaves by splitting one at a time, which keeps the code complete.
/// `growth` says which kind of leaf is split.
fn leaf_depths(count: usize, limit: u8, growth: u8, choices: &mut Choices) -> Vec<u8> {
    let mut leaves = [0; 16];
    // Bit n is set while there is a leaf of depth n that can be split.
    let mut open = 1u32;
    leaves[0] = 1;
    for _ in 1..count {
        let shallowest = open.trailing_zeros();
        let depth = match if growth % 8 < 3 { growth % 8 } else { choices.byte() % 4 } {
            0 => shallowest,
            1 => open.ilog2(),
            _ => {
                let least = choices.within(shallowest as usize..=open.ilog2() as usize);
                (open >> least << least).trailing_zeros()
            }
        } as usize;
        leaves[depth] -= 1;
        leaves[depth + 1] += 2;
        open ^= u32::from(leaves[depth] == 0) << depth;
        open |= u32::from(depth + 1 < limit.into()) << (depth + 1);
    }
    let at = |depth: u8| std::iter::repeat_n(depth, leaves[usize::from(depth)]);
    (1..=limit).rev().flat_map(at).collect()
}
