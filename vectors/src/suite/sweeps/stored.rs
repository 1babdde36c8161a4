//! Stored blocks, and no other type.

use flatelab_engine::Rule;

use super::parts::noise;
use super::truncated::every_prefix;
use super::{Plan, Sweep};

pub(super) const SWEEPS: &[Sweep] = &[sizes, nlen_bits, padding, prefixes];

fn sizes(plan: &mut Plan) {
    plan.sweep(
        "stored/size",
        "1951 3.2.4",
        "A stored block of a few bytes or of about a power of two, alone or followed by another: \
         each bit of LEN counts, and none is a sign.",
    );
    let around_powers = (4..=16).flat_map(|bits| (1 << bits) - 1..=(1 << bits) + 1);
    for size in (1..=9).chain(around_powers).filter(|&size| size <= 65_535) {
        let block = format!("stored {{ {} }}", noise(size, size));
        plan.add(format!("{size}-more"), format!("{block} stored {{ literal \"more\" }}"));
        plan.add(format!("{size}-last"), block);
    }
}

fn nlen_bits(plan: &mut Plan) {
    plan.sweep("stored/nlen-bit", "1951 3.2.4", "One bit of NLEN is wrong: all 16 are compared.");
    for bit in 0..16 {
        let nlen = !5u16 ^ 1 << bit;
        let text = format!("stored {{ nlen {nlen}; literal \"hello\" }}");
        plan.add(bit, text).breaks(Rule::NlenMismatch).at(24);
    }
}

fn padding(plan: &mut Plan) {
    plan.sweep(
        "stored/padding-bit",
        "1951 3.2.4",
        "One of the five bits between BTYPE and LEN is set, and must be ignored.",
    );
    for bit in 0..5 {
        let text = format!("stored {{ padding {}; literal \"hello\" }}", 1 << bit);
        plan.add(bit, text).breaks(Rule::NonzeroPadding).at(3);
    }
}

fn prefixes(plan: &mut Plan) {
    plan.sweep("stored/prefix", "1951 3.2.4", "Only the first bytes of three stored blocks.");
    every_prefix(plan, r#"stored { literal "one" } stored {} stored { literal "two" 0 0 }"#);
}
