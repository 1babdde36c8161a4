//! The four symbols of the fixed codes that have no meaning.
//!
//! Decoders that do not check give them various meanings. There is a point for each, and all
//! earlier output is zeros, so that the checksum is right wherever such a decoder copies from.

use flatelab_engine::Rule;

use super::parts::LONG_TAIL;
use super::{Plan, Sweep};

pub(super) const SWEEPS: &[Sweep] = &[length_symbols, distance_symbols];

/// The name of each place, how many longest matches come before it, and what follows it.
const PLACES: [(&str, u64, &str); 3] =
    [("early", 0, ""), ("deep", 260, LONG_TAIL), ("last", 260, "")];

/// A block with `fault` in it, and the bit at which that starts.
fn block(matches: u64, fault: &str, tail: &str) -> (String, u64) {
    let text =
        format!("fixed {{ literal 0; repeat {matches} {{ match 258 1 }}; {fault}; {tail} }}");
    (text, 3 + 8 + matches * 13)
}

fn length_symbols(plan: &mut Plan) {
    plan.sweep(
        "fixed/length-symbol",
        "1951 3.2.6",
        "Symbol 286 or 287, in a stream that is complete for a decoder which reads it as named.",
    );
    let readings = [
        ("as-258", "distance-symbol 0; assume 0*258"),
        ("as-0", "distance-symbol 0; literal 1"),
        ("as-nothing", "literal 2"),
    ];
    for symbol in [286, 287] {
        for (place, matches, tail) in PLACES {
            for (reading, rest) in readings {
                let (text, bit) = block(matches, &format!("symbol {symbol}; {rest}"), tail);
                let point = format!("{symbol}-{place}-{reading}");
                plan.add(point, text).breaks(Rule::InvalidLengthSymbol).at(bit);
            }
        }
    }
}

fn distance_symbols(plan: &mut Plan) {
    plan.sweep(
        "fixed/distance-symbol",
        "1951 3.2.6",
        "Distance symbol 30 or 31, in a stream that is complete for a decoder which gives it no \
         extra bits, 13 as for symbol 29, or 14 as in Deflate64.",
    );
    for symbol in [30, 31] {
        for (place, matches, tail) in PLACES {
            for extra in [0, 13, 14] {
                let bits = "0".repeat(extra);
                let fault = format!(
                    "symbol 257; distance-symbol {symbol}; bits {bits}; assume 0*3; literal 1"
                );
                let (text, bit) = block(matches, &fault, tail);
                let point = format!("{symbol}-{place}-extra{extra}");
                plan.add(point, text).breaks(Rule::InvalidDistanceSymbol).at(bit + 7);
            }
        }
    }
}
