//! Bytes after the stream.

use flatelab_engine::{Format, Rule};

use super::parts::{assembled, fixed_ending_at};
use super::{Plan, Sweep};

pub(super) const SWEEPS: &[Sweep] = &[sizes];

fn sizes(plan: &mut Plan) {
    let (rfc, zeros_rule, other_rule) = match plan.format {
        Format::Gzip => ("1952 2.2", Rule::GzipTrailingZeros, Rule::GzipTrailingGarbage),
        _ => ("1950 2.2", Rule::TrailingBytes, Rule::TrailingBytes),
    };
    plan.sweep(
        "trailing/size",
        rfc,
        "So many bytes follow the stream. They may be refused or ignored, but must not reach the \
         output, be taken for the trailer, or make the decoder spin.",
    );
    for (index, size) in [1, 2, 3, 4, 7, 8, 9, 18, 512, 70_000].into_iter().enumerate() {
        let stream = format!("{} {{ {} }}", plan.format, fixed_ending_at(index % 8));
        let end = assembled(&stream).len() as u64 * 8;
        for (name, byte, rule) in [("zeros", 0, zeros_rule), ("ones", 255, other_rule)] {
            let text = format!("{stream} bytes {byte}*{size}");
            plan.add(format!("{size}-{name}"), text).breaks(rule).at(end);
        }
    }
}
