//! The check values in the trailers.

use flatelab_engine::{Format, Rule};

use super::parts::{assembled, filler, kib, noise};
use super::{Plan, Sweep};

pub(super) const SWEEPS: &[Sweep] = &[wrong_bits, wrong_at_sizes, sizes, ones];

/// The fields of a format's trailer, in order.
fn trailer(format: Format) -> &'static [(&'static str, Rule)] {
    match format {
        Format::Raw => &[],
        Format::Zlib => &[("adler32", Rule::ZlibAdler32)],
        Format::Gzip => &[("crc32", Rule::GzipCrc32), ("isize", Rule::GzipIsize)],
    }
}

/// Adds `body`, with one bit changed in the trailer's field number `index`.
fn add_damaged(plan: &mut Plan, point: String, body: &str, index: usize, bit: u32) {
    let (format, fields) = (plan.format, trailer(plan.format));
    let stream = assembled(&format!("{format} {{ {body} }}"));
    let start = stream.len() - 4 * (fields.len() - index);
    let bytes = std::array::from_fn(|offset| stream[start + offset]);
    let right = if format == Format::Zlib { u32::from_be_bytes } else { u32::from_le_bytes }(bytes);
    let (field, rule) = fields[index];
    let text = format!("{format} {{ {body}; {field} {} }}", right ^ 1 << bit);
    plan.add(point, text).breaks(rule).at(start as u64 * 8);
}

fn wrong_bits(plan: &mut Plan) {
    for (index, (field, rule)) in trailer(plan.format).iter().enumerate() {
        let name = format!("checksum/{field}-bit");
        plan.sweep(&name, rule.rfc(), "One bit of the field is wrong: all 32 are compared.");
        for bit in 0..32 {
            add_damaged(plan, bit.to_string(), "fixed { literal \"check\" }", index, bit);
        }
    }
}

fn wrong_at_sizes(plan: &mut Plan) {
    for (index, (field, rule)) in trailer(plan.format).iter().enumerate() {
        plan.sweep(
            &format!("checksum/{field}-after"),
            rule.rfc(),
            "The field is wrong after this much output. A decoder must read on to the trailer \
             even if it has no output, or its buffer is just full.",
        );
        for size in [0, 1, 4096, 16_384, 32_768, 65_536, 100_000, 262_144] {
            add_damaged(plan, kib(size), &format!("fixed {{ {} }}", filler(size)), index, 0);
        }
    }
}

fn sizes(plan: &mut Plan) {
    let Some((_, rule)) = trailer(plan.format).first() else { return };
    plan.sweep(
        "checksum/size",
        rule.rfc(),
        "Output of this size. Checksums are taken 8 to 256 bytes at a time, with separate code \
         for each remainder.",
    );
    for size in (31..=65).chain([79, 80, 95, 96, 127, 128, 129, 191, 192, 255, 256, 257, 511]) {
        plan.add(size, format!("fixed {{ {} }}", noise(size, size)));
    }
}

fn ones(plan: &mut Plan) {
    if plan.format != Format::Zlib {
        return;
    }
    plan.sweep(
        "checksum/ones",
        "1950 2.2",
        "So many bytes of 0xFF, from sums that are low or at their highest. Adler-32 overflows if \
         it is reduced too seldom: after 5,552 bytes in 32 bits, or 3,854 with a sign.",
    );
    let sizes = [258, 3855, 4200, 5552, 5553, 5568, 5804, 11_105, 65_536, 1 << 20, 9 << 20];
    for size in sizes {
        let (matches, rest) = ((size - 1) / 258, (size - 1) % 258);
        let run = format!("literal 255; repeat {matches} {{ match 258 1 }}; literal 255*{rest}");
        plan.add(format!("{}-low", kib(size)), format!("dynamic {{ {run} }}"));
        if size <= 65_536 {
            // These bring s1 to 65,520.
            let text = format!("stored {{ literal 255*256 239 }} dynamic {{ {run} }}");
            plan.add(format!("{}-high", kib(size)), text);
        }
    }
}
