//! The examples in the README and under `docs/`.
//!
//! A `console` block holds commands after `$ `, each with its output, in which `...` stands for
//! any lines. Those of a page run in order in one empty folder. A `flate` block must assemble.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use flatelab::engine::text::Script;

use crate::commands::FLATELAB;
use crate::running::Folder;

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let docs = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths = docs
        .filter(|path| path.extension().is_some_and(|it| it == "md"))
        .chain([root.join("README.md")]);
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("\n```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language).filter(|it| it.starts_with('\n')))
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.is_empty(),
        ["...", rest @ ..] => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        [first, rest @ ..] => actual.first() == Some(first) && matches(rest, &actual[1..]),
    }
}

fn shell(folder: &Folder, line: &str) -> String {
    let binaries = Path::new(FLATELAB).parent().unwrap().display();
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("exec 2>&1; {line}")])
        .current_dir(folder.path(""))
        .stdin(Stdio::null());
    shell
        .env("PATH", format!("{binaries}:{}", std::env::var("PATH").unwrap()))
        .env_remove("CLICOLOR_FORCE");
    String::from_utf8_lossy(&shell.output().unwrap().stdout).into()
}

#[test]
fn commands_print_what_the_pages_show() {
    let mut count = 0;
    for (path, page) in pages() {
        let folder = Folder::new();
        for example in blocks(&page, "console").flat_map(|block| block.split("\n$ ").skip(1)) {
            let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
            let actual = shell(&folder, command);
            let lines = |text| str::lines(text).map(str::trim_end).collect::<Vec<_>>();
            assert!(
                matches(&lines(expected), &lines(&actual)),
                "{}:\n$ {command}\n{actual}",
                path.display()
            );
            count += 1;
        }
    }
    assert!(count >= 10, "only {count} examples were found");
}

#[test]
fn stream_text_assembles() {
    let pages = pages();
    let texts: Vec<_> = pages.iter().flat_map(|(_, page)| blocks(page, "flate")).collect();
    assert!(!texts.is_empty());
    for text in texts {
        Script::parse(text)
            .and_then(|script| script.assemble())
            .unwrap_or_else(|error| panic!("{error}"));
    }
}

#[test]
fn links_lead_somewhere() {
    for (path, page) in pages() {
        let targets = page.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains(':')) {
            assert!(path.with_file_name(target).exists(), "{}: {target}", path.display());
        }
    }
}

#[test]
#[ignore = "needs Python"]
fn the_whole_server_passes() {
    let page =
        pages().into_iter().find(|(path, _)| path.ends_with("server-protocol.md")).unwrap().1;
    let folder = Folder::new().with("server.py", blocks(&page, "python").next().unwrap());
    folder.run("test decoder --format zlib --server -- python3 server.py").says(0, "ok:");
}
