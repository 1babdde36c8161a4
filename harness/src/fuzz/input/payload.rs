//! A payload from a fuzzer's choices. It has the generator's parts, and long stretches of one kind
//! of token, which are what fills an encoder's buffers.

use flatelab_engine::alphabet::{MAX_DISTANCE, MAX_MATCH, MIN_MATCH};
use flatelab_engine::text::Data;
use flatelab_vectors::generator::{Choices, payload};

const MOST_STRETCHES: usize = 4;
const MOST_MATCHES: usize = 2048;
const MOST_BYTES: usize = 300_000;

pub(super) fn draw(choices: &mut Choices) -> Vec<u8> {
    let mut bytes = Vec::new();
    for _ in 0..MOST_STRETCHES {
        match choices.byte() % 8 {
            0..5 => break,
            5 => noise(&mut bytes, choices),
            _ => matches(&mut bytes, choices),
        }
    }
    bytes.extend(payload(choices));
    bytes
}

/// It ends near a power of two, as windows and buffers do. An encoder looks 262 bytes ahead.
fn noise(bytes: &mut Vec<u8>, choices: &mut Choices) {
    let (edge, margin) = (1 << choices.within(8..=16), choices.size(MAX_MATCH + 8));
    let end = if choices.one_in(2) { edge + margin } else { edge.saturating_sub(margin) };
    fill_to(bytes, end, choices);
}

/// Matches back to back, all of about one length and distance. The extremes are the dearest and
/// the cheapest tokens, so they come most often.
fn matches(bytes: &mut Vec<u8>, choices: &mut Choices) {
    let farthest = MAX_DISTANCE >> choices.edgy(0..=14);
    let longest = MAX_MATCH >> choices.edgy(0..=6);
    let count = MOST_MATCHES >> choices.within(0..=7);
    fill_to(bytes, farthest, choices);
    let dice = &mut Choices::seeded(choices.byte().into());
    for _ in 0..count.min(MOST_BYTES.saturating_sub(bytes.len()) / longest) {
        let start = bytes.len() - dice.within(farthest.div_ceil(2)..=farthest);
        let length = dice.within((longest / 2).max(MIN_MATCH)..=longest);
        (start..start + length).for_each(|index| bytes.push(bytes[index]));
    }
}

fn fill_to(bytes: &mut Vec<u8>, end: usize, choices: &mut Choices) {
    let (missing, seed) = (end.saturating_sub(bytes.len()), choices.byte());
    bytes.extend(Data::noise(missing as u64, seed.into()).to_vec());
}
