//! `flatelab matrix`, its configuration, and `test --html`.

use serde_json::{Value, json};

use crate::running::{Folder, Run};

/// A decoder that takes anything, and writes nothing.
const LAX: &str = "version = 1\n[[implementation]]\nname = 'lax'\ndecoder.gzip = 'true'\n";

fn run(config: impl AsRef<[u8]>, arguments: &str) -> Run {
    Folder::new()
        .with("matrix.toml", config)
        .run(&format!("matrix --config matrix.toml {arguments}"))
}

fn first_implementation(config: &str, arguments: &str) -> Value {
    let (status, json, errors) = run(config, &format!("--json {arguments}")).parts();
    assert_eq!((status, &*errors), (0, ""));
    serde_json::from_str::<Value>(&json).unwrap()["implementations"][0].take()
}

fn marks(implementation: &Value) -> Vec<String> {
    let deviations = implementation["deviations"].as_array().unwrap().iter();
    deviations
        .map(|it| format!("{} {}", it["mark"], it["smallest"]["id"]).replace('"', ""))
        .collect()
}

/// The snapshots are in `reports/decoders`, and `reports/renew` renews them. They leave out the
/// sweeps, for time; `reports/matrix.md` has those.
#[test]
fn built_in_decoders_do_as_recorded() {
    let arguments = "matrix --role decoder --full --skip */*/* --skip *@{chunk,split}* --skip split/large-* --timeout 60 --markdown -";
    let (status, markdown, _) = Folder::new().run(arguments).parts();
    let sections: Vec<_> =
        markdown.split("\n## ").skip(1).filter_map(|it| it.split_once("\n\n")).collect();
    assert_eq!(
        (status, sections.len()),
        (0, flatelab::peers::ALL.len() - 1),
        "zopfli has no decoder"
    );
    insta::with_settings!({snapshot_path => "../../../reports/decoders", prepend_module_to_snapshot => false, omit_expression => true}, {
        for (name, results) in sections {
            insta::assert_snapshot!(name, results);
        }
    });
}

#[test]
fn must_should_and_disputed_are_told_apart() {
    let only = "--only gzip/{reserved-flag,crc16-zero} --only basic/{empty,fixed} --only code/lone-end-of-block --skip *@*";
    let lax = first_implementation(LAX, &format!("--implementation lax {only}"));
    assert_eq!(
        marks(&lax),
        ["fails gzip/reserved-flag.gzip", "fails basic/fixed.gzip", "lenient gzip/crc16-zero.gzip"]
    );
    assert_eq!(lax["disputed"], json!({"accepts": ["lone-end-of-block"], "refuses": []}));
    assert_eq!(lax["runs"][0]["counts"]["passes"], 1);
}

#[test]
fn a_choice_explains_only_what_it_names() {
    let deliberate = |conditions: &str| {
        let config = format!(
            "{LAX}[[choice]]\nimplementations = ['lax']\nnote = 'n'\nsource = 's'\n{conditions}"
        );
        let only =
            "--only gzip/{reserved-flag,crc16-zero} --only member/{two,isize-runs-on} --skip *@*";
        let marks = marks(&first_implementation(&config, &format!("--implementation lax {only}")));
        marks.iter().filter_map(|it| it.strip_prefix("deliberate ")).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(deliberate("kinds = ['wrong-output']"), "member/two.gzip");
    assert_eq!(
        deliberate("kinds = ['accepted-invalid']\nrules = ['gzip-header-crc']"),
        "gzip/crc16-zero.gzip"
    );
    assert_eq!(
        deliberate("kinds = ['accepted-invalid']\ncases = ['*/reserved*']"),
        "gzip/reserved-flag.gzip"
    );
    assert_eq!(
        deliberate("kinds = ['accepted-invalid']\nseveral-members = true"),
        "member/isize-runs-on.gzip"
    );
}

#[test]
fn the_table_shows_absent_and_stopped_implementations() {
    let program = env!("CARGO_BIN_EXE_flatelab");
    let config = format!(
        r#"version = 1
        [[implementation]]
        name = "ours\u001b[2J"
        version-command = ["cat", "{{here}}/version"]
        decoder.zlib = ['{program}', "inflate"]
        [[implementation]]
        name = "missing"
        encoder.gzip = "no-such-program -c"
        [[implementation]]
        name = "mute"
        server = "true"
        roles = ["decoder"]
        formats = ["raw"]"#
    );
    let folder = Folder::new().with("matrix.toml", config).with("version", "\nours 1.0\nmore\n");
    let names = "libflate,ours\x1b[2J,missing,mute";
    let (status, table, _) = folder.run(&format!("matrix --config matrix.toml --implementation {names} --only basic/fixed --only gzip/reserved-flag --only tiny/empty --skip *@*")).parts();
    assert_eq!(status, 0);
    insta::assert_snapshot!("table", table);
}

#[test]
fn a_mistake_in_the_configuration_is_named() {
    let entry = |rest: &str| format!("version = 1\n[[implementation]]\nname = 'x'\n{rest}");
    let choice = |rest: &str| format!("version = 1\n[[choice]]\nnote = ''\nsource = ''\n{rest}");
    let mistakes = [
        (String::new(), "must start with the line `version = 1`"),
        ("version = 2\nnew = true".into(), "reads only `version = 1`"),
        (entry("decodr.gzip = 'x'"), "unknown field `decodr`"),
        (entry("decoder.zip = 'x'"), "`zip` is not one of raw, zlib, gzip"),
        (entry("decoder.raw = \"x 'y\""), "implementation `x`: a quote is not closed"),
        (entry("decoder.raw = []"), "a command is empty"),
        (entry("decoder.raw = 'x'\nserver = 'y'"), "cannot have `decoder`"),
        (entry(""), "nothing to test"),
        (LAX.replace("lax", ""), "name is empty"),
        (LAX.replace("lax", "zlib"), "already an implementation named `zlib`"),
        (choice("implementations = ['x']\nkinds = []"), "no such implementation"),
        (choice("implementations = ['zlib']\nkinds = ['crash']"), "`crash` is not one of"),
    ];
    for (config, message) in mistakes {
        let (status, output, errors) = run(config, "--only basic/empty").parts();
        assert!((status, &*output) == (2, "") && errors.contains(message), "{message}: {errors}");
    }
}

#[test]
fn a_configuration_may_be_utf_16() {
    let config: Vec<_> = format!("\u{feff}{LAX}")
        .replace('\n', "\r\n")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    assert_eq!(run(config, "--implementation lax --only basic/empty").status, 0);
}

#[test]
fn the_sample_has_every_written_case_and_some_of_the_rest() {
    let passes = |arguments: &str| {
        let arguments =
            format!("--implementation fdeflate --role decoder --skip [a-y]* {arguments}");
        first_implementation(LAX, arguments.trim_end())["runs"][0]["counts"]["passes"]
            .as_u64()
            .unwrap()
    };
    assert_eq!(passes("--skip */*/* --skip *@*"), passes("--skip */*/* --skip *@* --full"));
    assert!((2..=4).contains(&(passes("--full") / passes(""))));
}

#[test]
fn a_selection_without_cases_is_an_error() {
    let (status, _, errors) = run(LAX, "--implementation lax --only nothing").parts();
    assert_eq!((status, &*errors), (2, "flatelab: no case ran: the selection matches none\n"));
}

#[test]
fn the_shipped_configuration_is_read() {
    let config = std::fs::read_to_string("../reports/matrix.toml").unwrap();
    assert_eq!(
        first_implementation(&config, "--implementation engine --only basic/empty")["name"],
        "engine"
    );
}

#[test]
fn generated_cases_share_their_rows() {
    let folder = Folder::new();
    folder.run("test encoder --format raw --peer engine --random 3 --html page.html");
    assert_eq!(folder.read_text("page.html").matches(r#"class="group""#).count(), 1);
}

#[test]
fn test_writes_the_page_for_one_subject() {
    let folder = Folder::new();
    let arguments =
        "test decoder --format raw --peer libdeflate --only fixed/symbol-286 --html page.html";
    assert_eq!(folder.run(arguments).status, 1);
    let page = folder.read_text("page.html");
    for part in ["libdeflate as a raw decoder", "RFC 1951 3.2.6", "symbol 286", "On purpose"] {
        assert!(page.contains(part), "the page lacks {part}");
    }
}
