//! Input for encoders, with the structure that their match finders and code builders react to.

use flatelab_engine::alphabet::{MAX_DISTANCE, MAX_MATCH, MIN_MATCH};

use super::Choices;

/// Any payload. One in eight may pass the largest window, and one in thirty-two several times.
pub fn payload(choices: &mut Choices) -> Vec<u8> {
    let budget = match choices.byte() {
        0..128 => 600,
        128..224 => 6000,
        224..248 => 70_000,
        _ => 300_000,
    };
    let mut payload = Vec::new();
    while payload.len() < budget && choices.goes_on(16) {
        let room = budget - payload.len();
        let size = if choices.one_in(8) { choices.edgy(1..=room) } else { choices.size(room) };
        match choices.byte() % 8 {
            0 => payload.push(choices.byte()),
            1 => payload.resize(payload.len() + size, choices.pick(&[0, 0xff, b'a'])),
            2 => payload.extend(choices.noise(size).to_vec()),
            3 => skewed(&mut payload, size, choices),
            4 => short_repeats(&mut payload, size, choices),
            5 => repeat(&mut payload, size, choices),
            _ => repeat(&mut payload, choices.edgy(MIN_MATCH..=MAX_MATCH + 1), choices),
        }
    }
    payload
}

/// Repeats earlier bytes, often from just inside or outside a window.
fn repeat(payload: &mut Vec<u8>, size: usize, choices: &mut Choices) {
    let distance = choices.size(MAX_DISTANCE) + choices.within(0..=1);
    let start = payload.len().saturating_sub(distance.max(1));
    if !payload.is_empty() {
        (start..start + size).for_each(|index| payload.push(payload[index]));
    }
}

/// Like text: short matches that overlap and compete, with a few new bytes between them.
fn short_repeats(payload: &mut Vec<u8>, size: usize, choices: &mut Choices) {
    let end = payload.len() + size;
    choices.in_bulk(|choices| {
        while payload.len() < end {
            payload.push(b'a' + choices.byte() % 26);
            repeat(payload, choices.within(2..=12), choices);
        }
    });
}

/// Each group of byte values is half as frequent as the one before, which asks for long codes.
fn skewed(payload: &mut Vec<u8>, size: usize, choices: &mut Choices) {
    let (first, group) = (choices.byte(), choices.within(1..=15));
    choices.in_bulk(|choices| {
        payload.extend((0..size).map(|_| {
            let rank = (choices.within(0..=0xffff) as u16).trailing_zeros() as usize;
            first.wrapping_add((rank * group + choices.within(0..=group - 1)) as u8)
        }));
    });
}
