//! `dump --html`.

use flatelab::engine::text::Script;

use crate::running::Folder;

fn folder(text: &str) -> Folder {
    Folder::new().with("stream", Script::parse(text).unwrap().assemble().unwrap())
}

fn draw(text: &str, format: &str, status: i32) -> String {
    let (ended, page, errors) =
        folder(text).run(&format!("dump --html stream --format {format}")).parts();
    assert_eq!((ended, &*errors), (status, ""));
    page
}

#[track_caller]
fn assert_shows(page: &str, parts: &[&str]) {
    for part in parts {
        assert!(page.contains(part), "the page lacks {part}");
    }
}

#[test]
fn tokens_blocks_and_codes_have_their_figures() {
    let page =
        draw(r#"zlib { fixed { literal "ABC"; match 12 3 }; stored { literal "xy" } }"#, "zlib", 0);
    // 3 + 3 * 8 + 13 + 7 bits, then 3 + 6 + 32 + 16, between 16 bits of header and 32 of trailer.
    assert_shows(
        &page,
        &[
            r#"--from:10.526%;--to:41.447%" title="block 1, fixed: 47 bits give 15 bytes""#,
            r#"--from:88.235%;--to:100%" title="block 2, stored: 57 bits give 2 bytes""#,
            r#"class="h5" data-at="0" data-bit="19" data-code="01110001">A<"#,
            r#"class="h1 match" data-at="3" data-bit="43" data-code="0001001 1 00010 " data-distance="3">ABCABCABCABC<"#,
            "<b>length 11–12</b> 0001001 <i>×1</i>",
            "match distances</th><td>5</td>",
            "from byte 14: 1.08 bits per byte",
        ],
    );
}

#[test]
fn a_large_stream_gives_a_light_page_that_shows_a_late_finding_in_place() {
    let blocks = r#"dynamic { literal "abc"; match 258 2 }; stored { literal "x" };"#.repeat(5000);
    let late = r#"fixed { literal "late"; symbol 286 }"#;
    let page = draw(&format!("{blocks} {late}"), "raw", 1);
    assert!(page.len() < 400_000, "{} bytes", page.len());
    assert_shows(
        &page,
        &[
            "<dd>1,310,004 bytes</dd>",
            "Block 10,001",
            r#">e</span><small id="place-1">"#,
            "bytes not shown",
        ],
    );
    assert!(!page.contains("Block 51<"));
}

#[test]
fn every_rule_has_its_place() {
    for case in
        flatelab::engine::Rule::ALL.iter().filter_map(|&rule| flatelab::vectors::example(rule))
    {
        let vector = case.build();
        let folder = Folder::new().with("stream", vector.stream.bytes());
        let dictionary = if vector.dictionary.is_some() { " --dict words" } else { "" };
        let folder = folder.with("words", vector.dictionary.unwrap_or_default());
        let (_, page, _) = folder
            .run(&format!("dump --html stream --input binary --format {}{dictionary}", case.format))
            .parts();
        assert_shows(&page, &[&format!("<code>{}</code>", case.rule.unwrap()), r#"id="place-1""#]);
    }
}

#[test]
fn a_second_path_is_written_only_if_it_names_a_page() {
    let folder = folder("gzip { fixed {} }").with("other.gz", "kept");
    assert_eq!(folder.run("dump stream --html page.html").status, 0);
    assert_eq!(folder.read_text("page.html"), folder.run("dump stream --html").parts().1);
    assert_eq!(folder.run("dump --html stream other.gz").status, 2);
    assert_eq!(folder.read_text("other.gz"), "kept");
}
