//! The harness's own parsers, which share one fuzz target.

use super::{Property, Weight, input, protocol};

/// What each reads, and its check.
type Parser = (&'static str, fn(&[u8]));

const BY_FIRST_BYTE: [Parser; 3] = [
    ("pasted text", input::pasted),
    ("a container", input::containers),
    ("a server's reply", protocol::server),
];

/// The first byte picks a parser, and the rest is its input.
pub static PARSERS: Property = Property {
    name: "parsers",
    check: |input| {
        let ((_, check), bytes) = read(input);
        check(bytes);
        Weight::Light
    },
    show: |input| {
        let ((what, _), bytes) = read(input);
        let hex: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        format!("# Read as {what}: {}\nbytes x\"{hex}\"\n", bytes.escape_ascii())
    },
};

fn read(input: &[u8]) -> (Parser, &[u8]) {
    let (&first, bytes) = input.split_first().unwrap_or((&0, &[]));
    (BY_FIRST_BYTE[usize::from(first) % BY_FIRST_BYTE.len()], bytes)
}
