//! Copying a match of any length in chunks of one size, which may write past the match's end.

/// Enough for most of the matches that are too long for a packet.
pub(super) const CHUNK: usize = 64;

/// Copies `length` bytes within `output`, as if one at a time. Needs room for another chunk.
#[inline(always)]
pub(super) fn any_match(output: &mut [u8], from: usize, to: usize, length: usize) {
    let (distance, end) = (to - from, to + length);
    if distance < length.min(CHUNK) {
        return repeat(output, from, to, end);
    }
    store(output, to, load(output, from));
    let mut to = to + CHUNK;
    while to < end {
        store(output, to, load(output, to - distance));
        to += CHUNK;
    }
}

/// Repeats `output[from..to]`, which is shorter than a chunk, up to `end`.
#[inline(always)]
fn repeat(output: &mut [u8], from: usize, mut to: usize, end: usize) {
    let (pattern, step) = if to - from == 1 {
        ([output[from]; CHUNK], CHUNK)
    } else {
        // Each copy doubles the repeats that are there, until they fill over half a chunk.
        while to - from <= CHUNK / 2 && to < end {
            store(output, to, load(output, from));
            to += to - from;
        }
        (load(output, from), to - from)
    };
    while to < end {
        store(output, to, pattern);
        to += step;
    }
}

#[inline(always)]
fn load(output: &[u8], from: usize) -> [u8; CHUNK] {
    let mut chunk = [0; CHUNK];
    chunk.copy_from_slice(&output[from..from + CHUNK]);
    chunk
}

#[inline(always)]
fn store(output: &mut [u8], to: usize, chunk: [u8; CHUNK]) {
    output[to..to + CHUNK].copy_from_slice(&chunk);
}
