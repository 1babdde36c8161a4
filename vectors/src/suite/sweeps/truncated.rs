//! Streams that end too early.

use flatelab_engine::{Format, Rule};

use super::parts::{Codes, assembled, complete, filler, fixed_ending_at, kib, noise, shift};
use super::{Plan, Sweep};

pub(super) const SWEEPS: &[Sweep] =
    &[blocks, last_bytes, unfinished, long_streams, trailers, headers];

const RFC: &str = "1951 3.2.3";

/// A point for each size of `body` but none and all.
pub(super) fn every_prefix(plan: &mut Plan, body: &str) {
    let size = assembled(body).len();
    for kept in 1..size {
        plan.add(kept, without_last(size - kept, body)).breaks(Rule::Truncated);
    }
}

fn without_last(bytes: usize, text: &str) -> String {
    format!("{text}\ndrop-bits {}", bytes * 8)
}

fn blocks(plan: &mut Plan) {
    plan.sweep("truncated/fixed", RFC, "Only the first bytes of a fixed block.");
    every_prefix(plan, r#"fixed { literal "cut" 200; match 257 3; match 131 260; literal "end" }"#);

    plan.sweep("truncated/dynamic", RFC, "Only the first bytes of a dynamic block.");
    let codes =
        Codes { litlen: complete([(284, 15), (256, 4)], 97..), distance: complete([(5, 6)], 0..) };
    every_prefix(plan, &codes.stream(""));

    plan.sweep("truncated/mixed", RFC, "Only the first bytes of blocks of every type.");
    every_prefix(
        plan,
        r#"fixed { literal "1" } stored { literal "22" } dynamic { literal "333"; match 9 5 }
           stored {} fixed { match 20 15 } stored { literal "4" }"#,
    );
}

fn last_bytes(plan: &mut Plan) {
    plan.sweep(
        "truncated/end-of-block",
        RFC,
        "Only so many bits of the last end-of-block are missing, and they are zeros: a decoder \
         that pads its input with zeros sees a whole stream.",
    );
    let litlen = (97..).zip([8; 254]).map(|(symbol, bits)| (symbol % 256, bits));
    let header = Codes::of_litlen(complete(litlen.chain([(256, 7)]), [])).header();
    for missing in 1..=7 {
        let text = without_last(1, &fixed_ending_at(missing));
        plan.add(format!("fixed-{missing}"), text).breaks(Rule::Truncated);
    }
    for bits in 0..8 {
        let blocks = format!("{} dynamic {{ {header}; literal \"a\"*40 }}", fixed_ending_at(bits));
        plan.add(format!("dynamic-shift{bits}"), without_last(1, &blocks)).breaks(Rule::Truncated);
    }
}

fn unfinished(plan: &mut Plan) {
    plan.sweep(
        "truncated/no-final-block",
        RFC,
        "The input ends after a whole block that is not final, at each alignment.",
    );
    for bits in 0..8 {
        let first = format!("fixed {{ bfinal 0; {} }}", shift(bits));
        for (name, last) in [("fixed", ""), ("sync-flush", "stored { bfinal 0 }")] {
            let text = without_last(0, &format!("{first} {last}"));
            plan.add(format!("{name}-shift{bits}"), text).breaks(Rule::Truncated);
        }
    }
}

fn long_streams(plan: &mut Plan) {
    plan.sweep(
        "truncated/long",
        RFC,
        "A stream with this much output lacks its last byte, its second half, or all after an \
         exactly full output buffer. Much good output must not pass for success.",
    );
    for size in [16_384, 65_536, 131_072] {
        let bodies = [
            ("stored", format!("repeat 4 {{ stored {{ {} }} }}", noise(size / 4, 0))),
            ("fixed", format!("fixed {{ {} }}", filler(size))),
            ("dynamic", format!("dynamic {{ literal \"abababac\"*{} }}", size / 8)),
        ];
        for (name, body) in bodies {
            let cuts = [
                ("last-byte", without_last(1, &body)),
                ("half", without_last(assembled(&body).len() / 2, &body)),
                ("full-buffer", without_last(3, &format!("{body} stored {{ literal \"end\" }}"))),
            ];
            for (cut, text) in cuts {
                plan.add(format!("{}-{name}-{cut}", kib(size)), text).breaks(Rule::Truncated);
            }
        }
    }
}

fn trailers(plan: &mut Plan) {
    let (size, rfc) = match plan.format {
        Format::Raw => return,
        Format::Zlib => (4, "1950 2.3"),
        Format::Gzip => (8, "1952 2.3"),
    };
    plan.sweep(
        "truncated/trailer",
        rfc,
        "All blocks are there, but so many bytes of the trailer are not.",
    );
    let bodies = [
        ("empty", "fixed {}".to_string()),
        ("stored", "stored { literal \"hello\" }".into()),
        ("dynamic", format!("dynamic {{ {} }}", filler(1000))),
        ("64k", format!("fixed {{ {} }}", filler(65_536))),
    ];
    for (name, body) in bodies {
        for missing in 1..=size {
            let text = without_last(missing, &format!("{} {{ {body} }}", plan.format));
            plan.add(format!("{name}-{missing}"), text).breaks(Rule::Truncated);
        }
    }
}

fn headers(plan: &mut Plan) {
    let member = r#"gzip { subfield "ab" "c"; name "name"; comment "text"; fhcrc 1; stored {} }"#;
    let size = assembled(member).len();
    let prefix = |plan: &mut Plan, before: &str, kept: usize| {
        let text = without_last(size - kept, &format!("{before} {member}"));
        plan.add(kept, text).breaks(Rule::Truncated);
    };
    plan.sweep("truncated/gzip-header", "1952 2.3", "Only the first bytes of a full gzip header.");
    (1..=size - 5 - 8).for_each(|kept| prefix(plan, "", kept));

    plan.sweep(
        "truncated/second-member",
        "1952 2.2",
        "A whole member, and only the first bytes of another.",
    );
    (2..size).for_each(|kept| prefix(plan, "gzip { fixed { literal \"first\" } }", kept));

    plan.sweep(
        "truncated/zlib-header",
        "1950 2.2",
        "Only the first bytes of a header with DICTID.",
    );
    for kept in 1..=6 {
        let text = format!("dictionary \"words\"; zlib {{ fixed {{}} }} keep-bits {}", kept * 8);
        plan.add(kept, text).breaks(Rule::Truncated);
    }
}
