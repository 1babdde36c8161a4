//! What `check` says of each mistake that a stream gives away.

use crate::building::assembled;
use crate::running::{Folder, flatelab};

/// The name of the snapshot, the flags, the stream, and words that the diagnostic must have.
const MISTAKES: &[(&str, &str, &str, &str)] = &[
    ("nlen_equals_len", "", r#"stored { nlen 2; literal "hi" }"#, "NLEN equals LEN"),
    ("nlen_big_endian", "", r#"stored { nlen 0xfdff; literal "hi" }"#, "NLEN is written big"),
    (
        "len_big_endian",
        "",
        r#"stored { len 0x200; nlen 0xfffd; literal "hi" }"#,
        ": LEN is written big",
    ),
    (
        "both_big_endian",
        "",
        r#"stored { len 0x200; literal "hi" }"#,
        "LEN and NLEN are written big",
    ),
    (
        "adler_little_endian",
        "",
        r#"zlib { adler32 0x62006200; fixed { literal "a" } }"#,
        "little-endian",
    ),
    (
        "adler_of_compressed",
        "",
        r#"zlib { adler32 0x00ec0050; fixed { literal "a" } }"#,
        "over the compressed",
    ),
    ("adler_from_zero", "", r#"zlib { adler32 0x00610061; fixed { literal "a" } }"#, "starts at 0"),
    ("fcheck_swapped", "", "zlib { fcheck 12; fixed {} }", "FLG*256 + CMF"),
    ("sync_flush", "", r#"fixed { literal "a" }; stored { bfinal 0 }"#, "sync flush"),
    ("no_bfinal", "", r#"zlib { fixed { bfinal 0; literal "a" } }"#, "lacks BFINAL"),
    ("zlib_as_gzip", "--format gzip", "zlib { fixed {} }", "looks like a zlib stream"),
    ("gzip_as_raw", "--format raw", "gzip { fixed {} }", "looks like a gzip stream"),
    ("raw_as_zlib", "--format zlib", r#"fixed { literal "a" }"#, "looks like a raw stream"),
    ("crc_big_endian", "", r#"gzip { crc32 0x43beb7e8; fixed { literal "a" } }"#, "big-endian"),
    (
        "trailer_swapped",
        "",
        r#"gzip { crc32 1; isize 0xe8b7be43; fixed { literal "a" } }"#,
        "are swapped",
    ),
    (
        "window_not_reset",
        "",
        r#"gzip { fixed { literal "a" } }; gzip { fixed { match 3 1 } }"#,
        "not reset",
    ),
    (
        "dictionary_missing",
        "",
        r#"dictionary "abc"; zlib { fixed { match 3 3 } }"#,
        "needs the dictionary",
    ),
    ("oversubscribed", "", "dynamic { litlen-lengths 0..1:1 256:1 }", "oversubscribed-code"),
    (
        "several_faults",
        "",
        "gzip { reserved 1; isize 9; stored { nlen 0 } }; bytes 1 2",
        "4 errors",
    ),
];

#[test]
fn mistakes_are_explained() {
    for (name, flags, text, words) in MISTAKES {
        let said = flatelab(&format!("check {flags}"), assembled(text)).says(1, words).text();
        insta::assert_snapshot!(*name, said, text);
    }
}

#[test]
fn the_first_byte_that_differs_from_the_original_is_named() {
    let stream = assembled(r#"zlib { fixed { literal "abc"; match 6 3 } }"#);
    let folder =
        Folder::new().with("a.zz", stream).with("right", "abcabcabc").with("wrong", "abcabXabc");
    folder.run("check a.zz --original right").says(0, "valid");
    folder.pipe("check a.zz --original -", "abcabcabcd").says(1, "the output ends before byte 9");
    folder.run("inflate a.zz --original wrong").says(1, "output byte 5");
    folder.run("check --original -").says(2, "standard input can be read only once");
    insta::assert_snapshot!(
        "original",
        folder.run("check a.zz --original wrong").says(1, "").text()
    );
}

#[test]
fn colour_is_for_terminals_that_want_it() {
    let folder = Folder::new().with("a", [7]);
    let has_colour = |variable| {
        let output = folder.command("check a").env_remove("NO_COLOR").env(variable, "1").output();
        output.unwrap().stdout.contains(&0x1b)
    };
    assert_eq!(["CLICOLOR_FORCE", "NO_COLOR", "OTHER"].map(has_colour), [true, false, false]);
}
