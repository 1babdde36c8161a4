//! The edges of a decoder's buffers, which lie at powers of two of output or of input.

use super::parts::{
    LONG_TAIL, SHIFT_OUTPUT, assembled, filler, kib, near, noise, shift, stored_blocks,
};
use super::{Plan, Sweep};

pub(super) const SWEEPS: &[Sweep] =
    &[outputs, last_tokens, sources, growth, input_phases, stream_sizes];

const RFC: &str = "1951 3.3";
const KIB: usize = 1024;

fn powers(from_kib: usize, to_kib: usize) -> impl Iterator<Item = usize> {
    (from_kib.ilog2()..=to_kib.ilog2()).map(|bits| KIB << bits)
}

/// Blocks whose output is `end` bytes, the last of them from the token `kind`, and then `more`.
fn ending_with(kind: &str, end: usize, more: &str) -> String {
    let (size, token) = match kind {
        "literal" => (300, noise(300, 2)),
        "run" => (258, "match 258 1".into()),
        "short-match" => (3, "match 3 100".into()),
        "far-match" => (258, format!("match 258 {}", (end - 258).min(32_768))),
        _ => {
            let (before, data) = (filler(end - 300), noise(300, 2));
            let more = if more.is_empty() { String::new() } else { format!("fixed {{ {more} }}") };
            return format!("fixed {{ {before} }} stored {{ {data} }} {more}");
        }
    };
    format!("dynamic {{ {}; {token}; {more} }}", filler(end - size))
}

fn outputs(plan: &mut Plan) {
    plan.sweep(
        "edge/output",
        RFC,
        "A token or stored block ends near a power of two of output. It is the last, or more data \
         follows, or only empty blocks do, which need no room.",
    );
    let kinds: [(&str, &[isize]); 5] = [
        ("literal", &[-1, 0, 1]),
        ("run", &[-1, 0, 1, 129, 257]),
        ("short-match", &[0, 1, 2, 3]),
        ("far-match", &[-1, 0, 1, 129, 258]),
        ("stored", &[-1, 0, 1, 150]),
    ];
    let more = format!("match 7 5; {LONG_TAIL}");
    for edge in powers(4, 256) {
        for (kind, offsets) in kinds {
            for (end, place) in offsets.iter().map(|&offset| near(edge, offset)) {
                plan.add(format!("{place}-{kind}-last"), ending_with(kind, end, ""));
                plan.add(format!("{place}-{kind}-more"), ending_with(kind, end, &more));
            }
            let text = ending_with(kind, edge, "") + "stored {} dynamic {} fixed {}";
            plan.add(format!("{}-{kind}-empty-blocks", kib(edge)), text);
        }
    }
}

fn last_tokens(plan: &mut Plan) {
    plan.sweep(
        "edge/last",
        RFC,
        "The last token goes past an edge of output, at each alignment. At some, all input is \
         consumed while output is still due.",
    );
    let tokens = [("match", 100, "match 258 251"), ("literal", 0, "literal \"z\"")];
    for edge in powers(4, 128).chain([48 * KIB]) {
        for (name, before_edge, token) in tokens {
            for bits in 0..8 {
                let before = filler(edge - before_edge - SHIFT_OUTPUT);
                let text = format!("fixed {{ {}; {before}; {token} }}", shift(bits));
                plan.add(format!("{}-{name}-shift{bits}", kib(edge)), text);
            }
        }
    }
}

fn sources(plan: &mut Plan) {
    plan.sweep(
        "edge/source",
        "1951 3.2.3",
        "A match copies from just before a multiple of the window's size, where a ring buffer \
         wraps and where old output gives way to new.",
    );
    for edge in [32, 64, 128].map(|size| size * KIB) {
        for back in [1, 2, 130] {
            let (source, place) = near(edge, -back);
            for distance in [back as usize, back as usize + 3, 300, 32_768] {
                for length in [3, 258] {
                    let (before, token) =
                        (filler(source + distance), format!("match {length} {distance}"));
                    let text = format!("fixed {{ {before}; {token}; {LONG_TAIL} }}");
                    plan.add(format!("{place}-distance{distance}-length{length}"), text);
                }
            }
        }
    }
}

fn growth(plan: &mut Plan) {
    plan.sweep(
        "edge/growth",
        RFC,
        "After a short start, one block adds this much output in one way. A buffer that is sized \
         by guess, or grown once per block, is too small.",
    );
    for size in [70, 140, 300, 1024].map(|size| size * KIB) {
        let ways = [
            ("literals", format!("dynamic {{ literal \"abababac\"*{} }}", size / 8)),
            ("matches", format!("dynamic {{ {} }}", filler(size))),
            ("stored", stored_blocks(size)),
        ];
        for (way, blocks) in ways {
            let text =
                format!("fixed {{ literal \"start\" }} {blocks} fixed {{ match 258 32768 }}");
            plan.add(format!("{}-{way}", kib(size)), text);
        }
    }
}

fn input_phases(plan: &mut Plan) {
    plan.sweep(
        "edge/input",
        RFC,
        "Blocks of every type come again and again, one byte earlier each time against multiples \
         of the size named, so that a read of that size ends at every byte of them.",
    );
    let busy = "dynamic { literal \"abcd\" 0; match 70 4 } fixed { literal 200; match 200 70 }
                stored { literal \"ab\" }";
    let size = assembled(busy).len();
    for edge in [512, 4 * KIB, 16 * KIB, 64 * KIB] {
        let (first, rest) = (stored_blocks(edge), stored_blocks(edge - 1 - size));
        let turns = size + 16;
        plan.add(kib(edge), format!("{first} repeat {turns} {{ {busy} {rest} }}"));
    }
}

fn stream_sizes(plan: &mut Plan) {
    plan.sweep(
        "edge/stream-size",
        RFC,
        "The whole stream, wrapper included, is of this size. The last read is full, or holds \
         only the end of the last block or a part of the trailer.",
    );
    let (format, last) = (plan.format, "fixed { literal \"last\"; match 100 4 }");
    let fixed_size = assembled(&format!("{format} {{ {last} }}")).len();
    for edge in [512].into_iter().chain(powers(4, 64)) {
        for (size, place) in [0, 1, 2, 4, 5, 8, 9].map(|offset| near(edge, offset)) {
            plan.add(place, stored_blocks(size - fixed_size) + last);
        }
    }
}
