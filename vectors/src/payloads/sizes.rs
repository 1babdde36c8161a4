//! Payloads whose size matters: tiny, at the edges of blocks and buffers, and large.

use super::Payloads;
use super::compose::{mixture, noise, prose};

pub(super) fn add(all: &mut Payloads) {
    const SIMPLE: &str = "One of the simplest inputs.";
    all.one("basic/word", SIMPLE, b"hello".into());
    all.one("basic/repeats", SIMPLE, b"to and fro, to and fro, to and fro".into());
    all.one("basic/prose", SIMPLE, prose(2000, 1));
    tiny(all);
    edges(all);
    runs(all);
    large(all);
}

fn tiny(all: &mut Payloads) {
    all.one("tiny/empty", "No input still takes a final block, and the wrapper.", vec![]);
    all.sweep(
        "tiny/prose",
        "Every small size: shorter than a match, a hash or a word.",
        1..=64,
        |len| prose(len, 2),
    );
    all.sweep(
        "tiny/nine-bit",
        "Literals that take 9 bits in the fixed code, so that the block ends at every alignment.",
        1..=24,
        |len| (0..len).map(|index| 255 - index as u8).collect(),
    );
    all.sweep("tiny/zeros", "A few zeros, which also match an unfilled window.", 1..=40, |len| {
        vec![0; len]
    });
    all.sweep(
        "tiny/noise",
        "Sizes at which stored, fixed and dynamic blocks cost about the same.",
        (25..=120).step_by(5),
        |len| noise(len, 3),
    );
    all.sweep(
        "tiny/dynamic",
        "Enough of four letters for a dynamic block, which ends at every alignment.",
        120..=135,
        |len| noise(len, 4).iter().map(|byte| b"ACGT"[usize::from(byte % 4)]).collect(),
    );
}

fn around_powers(powers: impl IntoIterator<Item = u32>) -> impl Iterator<Item = usize> {
    powers.into_iter().flat_map(|power| (1 << power) - 1..=(1 << power) + 1)
}

fn edges(all: &mut Payloads) {
    let blocks = [65_530, 65_531, 65_534, 131_069, 131_070, 196_605, 196_608, 262_140, 262_144];
    all.sweep(
        "stored/noise",
        "Incompressible, and sized around a power of two or a multiple of the largest stored block.",
        around_powers(8..=17).chain(blocks),
        |len| noise(len, 5),
    );
    all.sweep(
        "stored/prose",
        "Compressible, and sized around a power of two, where an encoder's buffer is just full.",
        around_powers(8..=16),
        |len| prose(len, 6),
    );
    all.sweep(
        "stored/between-coded",
        "Noise between compressible parts, so that a stored block starts at varied alignments.",
        0..8,
        |point| {
            let seed = point as u64;
            [prose(3000 + point, seed), noise(36_000, seed), prose(1000, seed)].concat()
        },
    );
}

fn runs(all: &mut Payloads) {
    let tails = [1, 2, 3].into_iter().flat_map(|matches| 258 * matches - 1..=258 * matches + 4);
    all.sweep(
        "run/letter",
        "One byte, repeated: whole matches of 258 and a rest too short for one, or 64 KiB and more.",
        tails.chain([32_768, 65_535, 65_536, 65_537, 140_000]),
        |len| vec![b'a'; len],
    );
    all.sweep(
        "run/ff",
        "Bytes of 0xFF overflow the sums of Adler-32 soonest: after 5,552 of them.",
        [256, 257, 5552, 5553, 11_105, 65_521, 200_000],
        |len| vec![0xff; len],
    );
}

fn large(all: &mut Payloads) {
    const PIECES: &str = "Several windows of data, to be written in pieces of many sizes.";
    all.one("large/prose", PIECES, prose(140_000, 7));
    all.one("large/noise", PIECES, noise(140_000, 8));
    all.one("large/mixture", PIECES, mixture(270_000, 9));
    all.one("large/zeros", PIECES, vec![0; 140_000]);
    all.one(
        "mebibyte/mixture",
        "Past 1 MiB: many blocks, and many slides of the window.",
        mixture(1_100_000, 10),
    );
}
