//! Preset dictionaries.

use flatelab_engine::Rule;

use super::parts::{LONG_TAIL, filler, noise};
use super::{Plan, Sweep};

pub(super) const SWEEPS: &[Sweep] = &[sizes, too_far, straddling, later, headers];

const RFC: &str = "1951 3.2.3";

fn with_dictionary(size: usize, blocks: &str) -> String {
    format!("dictionary noise({size}, 7)\n{blocks}")
}

fn sizes(plan: &mut Plan) {
    plan.sweep(
        "dictionary/size",
        RFC,
        "Matches copy the farthest and the last byte of a dictionary of this size. Of a long one \
         the last 32,768 bytes count, but DICTID is taken over all.",
    );
    for size in [1, 2, 3, 257, 4096, 32_506, 32_767, 32_768, 32_769, 65_535, 65_536, 100_000] {
        let tokens = format!("match 3 {}; match 3 4", size.min(32_768));
        plan.add(format!("{size}-last"), with_dictionary(size, &format!("fixed {{ {tokens} }}")));
        let block = format!("dynamic {{ {tokens}; {LONG_TAIL} }}");
        plan.add(format!("{size}-amid"), with_dictionary(size, &block));
    }
}

fn too_far(plan: &mut Plan) {
    plan.sweep("dictionary/too-far", RFC, "A match reaches one byte before the dictionary.");
    for (size, output) in [(1, 0), (100, 0), (100, 300), (32_767, 0), (16_384, 16_383)] {
        for (place, tail) in [("last", ""), ("amid", LONG_TAIL)] {
            let block =
                format!("fixed {{ {}; match 3 {}; {tail} }}", filler(output), size + output + 1);
            let point = format!("size{size}-after{output}-{place}");
            plan.add(point, with_dictionary(size, &block)).breaks(Rule::DistanceTooFar);
        }
    }
}

fn straddling(plan: &mut Plan) {
    plan.sweep(
        "dictionary/straddle",
        RFC,
        "After so much output, a match starts so far back in the dictionary, and runs up to its \
         end or on into the output, even into its own.",
    );
    for output in [0, 1, 300] {
        for (back, length) in [(1, 3), (2, 3), (3, 3), (1, 258), (9, 20), (257, 258), (258, 258)] {
            for (place, tail) in [("last", ""), ("amid", LONG_TAIL)] {
                let tokens =
                    format!("{}; match {length} {}; {tail}", noise(output, 0), output + back);
                let point = format!("after{output}-back{back}-length{length}-{place}");
                plan.add(point, with_dictionary(1000, &format!("fixed {{ {tokens} }}")));
            }
        }
    }
}

fn later(plan: &mut Plan) {
    plan.sweep(
        "dictionary/later",
        RFC,
        "After a block with this much output, a match from the far end of the window still finds \
         the dictionary, or just no longer does.",
    );
    for output in [1, 4096, 16_384, 32_600, 32_767, 32_768] {
        for (name, tokens) in [("stored", noise(output, 0)), ("dynamic", filler(output))] {
            let blocks = format!("{name} {{ {tokens} }} fixed {{ match 258 32768 }}");
            plan.add(format!("{output}-{name}"), with_dictionary(32_768, &blocks));
        }
    }
}

fn headers(plan: &mut Plan) {
    plan.sweep(
        "dictionary/cinfo",
        "1950 2.2",
        "The dictionary is longer than the window that CINFO declares, and a match reaches back \
         one whole window.",
    );
    for cinfo in 0..=6 {
        let stream = format!("zlib {{ cinfo {cinfo}; fixed {{ match 20 {} }} }}", 256 << cinfo);
        plan.add(cinfo, with_dictionary(20_000, &stream));
    }
    plan.sweep("dictionary/dictid-bit", "1950 2.3", "One bit of DICTID is wrong.");
    let right = simd_adler32::adler32(b"hello");
    for bit in [0, 7, 8, 15, 16, 23, 24, 31] {
        let stream = format!("zlib {{ dictid {}; fixed {{ match 5 5 }} }}", right ^ 1 << bit);
        plan.add(bit, format!("dictionary \"hello\"; {stream}")).breaks(Rule::ZlibDictid).at(16);
    }
}
