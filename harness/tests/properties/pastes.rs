//! A stored block shows its data in a paste, and that data can look like part of another form.

use flatelab::properties::input::pasted;

const TELLTALES: [&str; 12] = [
    "{0: ",
    "{0: 120, 1: 156}",
    r#"{"0":120,"1":156,"2":3}"#,
    "{ '0': 120, '1': 156 }",
    "{0 <repeats 9 times>}",
    "... 40 more bytes",
    "truncated",
    "<Buffer 78 9c>",
    "0010: 78 9c 03 00",
    "[120, 156, 3, 0]",
    "```",
    "-----BEGIN DATA-----",
];

#[test]
fn data_that_looks_like_another_form_reads_as_itself() {
    for telltale in TELLTALES {
        // Each indent puts the text in another place in its row.
        for payload in (0..32).map(|indent| "a".repeat(indent) + telltale) {
            for (form, width) in (0..14).flat_map(|form| (0..4).map(move |width| (form, width))) {
                let stored_zlib = 0;
                pasted(&[&[form, width, stored_zlib], payload.as_bytes()].concat());
            }
        }
    }
}
