//! The two bytes of a zlib header.

use flatelab_engine::Rule;

use super::parts::filler;
use super::{Plan, Sweep};

pub(super) const SWEEPS: &[Sweep] = &[headers, beyond_window, wrong_values];

fn headers(plan: &mut Plan) {
    plan.sweep(
        "zlib/header",
        "1950 2.2",
        "Every valid header without a dictionary: a stream need not start with 0x78. The output \
         is several windows long, and matches reach back one whole window.",
    );
    for cinfo in 0..=7 {
        for flevel in 0..=3 {
            let window = 256 << cinfo;
            let far = format!("repeat {} {{ match 258 {window}; literal 7 }}", window / 128);
            let block = format!("fixed {{ {}; {far} }}", filler(window + flevel));
            let text = format!("zlib {{ cinfo {cinfo}; flevel {flevel}; {block} }}");
            plan.add(format!("cinfo{cinfo}-flevel{flevel}"), text);
        }
    }
}

fn beyond_window(plan: &mut Plan) {
    plan.sweep(
        "zlib/past-window",
        "1950 2.2",
        "A match reaches beyond the window that CINFO declares. A decoder that accepts it must \
         copy the right bytes, not what a small ring buffer holds.",
    );
    for cinfo in 0..=6 {
        for distance in [(256 << cinfo) + 1, 32_768] {
            let block = format!("fixed {{ {}; match 9 {distance} }}", filler(distance));
            let text = format!("zlib {{ cinfo {cinfo}; {block} }}");
            let point = format!("cinfo{cinfo}-distance{distance}");
            plan.add(point, text).breaks(Rule::DistanceBeyondWindow);
        }
    }
}

fn wrong_values(plan: &mut Plan) {
    let fields = [
        ("cm", 0..=15, 8..=8, Rule::ZlibMethod, 0),
        ("cinfo", 0..=15, 0..=7, Rule::ZlibWindow, 4),
        ("fcheck", 0..=31, 28..=28, Rule::ZlibFcheck, 8),
    ];
    for (field, values, right, rule, bit) in fields {
        let description =
            format!("Each wrong {}, with all else right.", field.to_ascii_uppercase());
        plan.sweep(&format!("zlib/{field}"), rule.rfc(), &description);
        for value in values.filter(|value| !right.contains(value)) {
            let text = format!("zlib {{ {field} {value}; fixed {{ literal \"zlib\" }} }}");
            plan.add(value, text).breaks(rule).at(bit);
        }
    }
}
