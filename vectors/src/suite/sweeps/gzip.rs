//! The header of a gzip member.

use flatelab_engine::Rule;

use super::parts::assembled;
use super::{Plan, Sweep};

pub(super) const SWEEPS: &[Sweep] = &[flags, extra_sizes, text_sizes, systems, wrong_values, crc16];

const RFC: &str = "1952 2.3.1";

fn member(settings: &str) -> String {
    format!("gzip {{ {settings}; fixed {{ literal \"gzip, \"; match 4 6 }} }}")
}

fn flags(plan: &mut Plan) {
    plan.sweep(
        "gzip/flags",
        "1952 2.3.1.2",
        "Every value of FLG, with its optional fields empty, typical, or as long as is portable.",
    );
    let sizes = [
        ("typical", r#"subfield "Ap" 0 1 0"#, r#""file.txt""#, r#""A comment.""#),
        ("empty", r#"extra """#, r#""""#, r#""""#),
        ("long", r#"subfield "Lo" noise(65531)"#, r#""n"*511"#, r#""c"*511"#),
    ];
    for flg in 0..32 {
        let has_fields = flg >= 4;
        for (size, extra, name, comment) in &sizes[..if has_fields { 3 } else { 1 }] {
            let (name, comment) = (format!("name {name}"), format!("comment {comment}"));
            let all = ["ftext 1", "fhcrc 1", extra, &name, &comment];
            let set: Vec<_> =
                (0..5).filter(|bit| flg >> bit & 1 == 1).map(|bit| all[bit]).collect();
            plan.add(format!("{flg}-{size}"), member(&set.join("; ")));
        }
    }
}

fn extra_sizes(plan: &mut Plan) {
    plan.sweep(
        "gzip/xlen",
        "1952 2.3.1.1",
        "An extra field of this size, then a name: both bytes of XLEN count, without a sign.",
    );
    for size in [4, 5, 127, 128, 255, 256, 257, 500, 1024, 4084, 4096, 32_767, 32_768, 65_534] {
        plan.add(size, member(&format!("subfield \"Xl\" noise({}); name \"after\"", size - 4)));
    }
}

fn text_sizes(plan: &mut Plan) {
    for field in ["name", "comment"] {
        let description =
            format!("A {field} of this size, then a header CRC. The RFC sets no limit.");
        plan.sweep(&format!("gzip/{field}-size"), RFC, &description);
        for size in [1, 127, 128, 255, 256, 511, 512, 1023, 1024, 4096, 32_768, 65_535, 65_536] {
            let point = plan.add(size, member(&format!("{field} \"t\"*{size}; fhcrc 1")));
            if size >= 512 {
                point.breaks(Rule::GzipLongField).at(80);
            }
        }
    }
}

fn systems(plan: &mut Plan) {
    plan.sweep("gzip/os", RFC, "Each listed OS, and some that are not. None changes the output.");
    for os in (0..=14).chain([19, 128, 254]) {
        plan.add(os, member(&format!("os {os}")));
    }
    plan.sweep("gzip/xfl", RFC, "XFL has a listed value or another. None changes the decoding.");
    for xfl in [1, 2, 4, 6, 128, 255] {
        plan.add(xfl, member(&format!("xfl {xfl}")));
    }
}

fn wrong_values(plan: &mut Plan) {
    let each_bit = |right: u32| (0..8).map(|bit| right ^ 1 << bit).collect::<Vec<_>>();
    let fields = [
        ("id1", each_bit(0x1f), Rule::GzipMagic, 0),
        ("id2", each_bit(0x8b), Rule::GzipMagic, 8),
        ("cm", (1..=7).chain(each_bit(8)).collect(), Rule::GzipMethod, 16),
        ("reserved", (1..=7).collect(), Rule::GzipReservedFlag, 29),
    ];
    for (field, values, rule, bit) in fields {
        let description = format!("The field `{field}` has this wrong value, with all else right.");
        plan.sweep(&format!("gzip/{field}"), rule.rfc(), &description);
        for value in values {
            plan.add(value, member(&format!("{field} {value}"))).breaks(rule).at(bit);
        }
    }
}

fn crc16(plan: &mut Plan) {
    plan.sweep("gzip/crc16-bit", RFC, "One bit of the header CRC is wrong: all 16 are compared.");
    let right = crc32fast::hash(&assembled(&member("fhcrc 1"))[..10]) & 0xffff;
    for bit in 0..16 {
        let text = member(&format!("crc16 {}", right ^ 1 << bit));
        plan.add(bit, text).breaks(Rule::GzipHeaderCrc).at(80);
    }
}
