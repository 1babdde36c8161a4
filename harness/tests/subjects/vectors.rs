//! `flatelab vectors`.

use serde_json::{Value, json};

use crate::running::{Folder, flatelab};

#[test]
fn list_has_a_line_for_each_case() {
    let cases = flatelab::vectors::suite(flatelab::Format::Zlib);
    let listed = flatelab("vectors list --format zlib", "").text();
    assert!(
        listed
            .lines()
            .map(|line| line.split(' ').next().unwrap())
            .eq(cases.iter().map(|case| &case.id))
    );
    flatelab("vectors list --only nothing", "").says(2, "matches no case");
}

#[test]
fn show_prints_text_that_assembles_to_the_case() {
    let text = flatelab("vectors show basic/dynamic.gzip@chunk=1", "").output();
    assert_eq!(
        flatelab("asm", text).output(),
        flatelab("vectors show --bytes basic/dynamic.gzip", "").output()
    );
    assert_eq!(flatelab("vectors show --bytes tiny/zeros/3.raw", "").output(), [0; 3]);
    flatelab("vectors show basic/absent", "").says(2, "no case has the id");
}

#[test]
fn export_writes_the_manifest_of_the_contract() {
    let folder = Folder::new();
    folder
        .run("vectors export suite --only basic/stored --only stored/nlen-equals-len")
        .says(0, "wrote 6 cases");
    let mut manifest: Value = serde_json::from_slice(&folder.read("suite/manifest.json")).unwrap();
    manifest["cases"][0]["description"] = json!("");
    let first = json!({
        "id": "basic/stored.raw", "format": "raw", "expect": "accept", "obligation": null, "rule": null,
        "rfc": "1951 3.2.4", "description": "",
        "stream": "basic/stored.deflate", "output": "basic/stored.out", "dictionary": null,
    });
    assert_eq!((&manifest["version"], &manifest["cases"][0]), (&json!(1), &first));
    assert_eq!(
        (&manifest["cases"][1]["expect"], &manifest["cases"][1]["output"]),
        (&json!("reject"), &json!(null))
    );
    assert_eq!(folder.read("suite/basic/stored.out"), b"hello");
}
