//! The suite on programs that are not ours. `.ci/run` installs them.

use std::process::Command;

use crate::commands::report;
use crate::running::{Folder, Run};

const HARNESS: &str = env!("CARGO_MANIFEST_DIR");

fn serve(flags: &str, adapter: &[&str]) -> Run {
    let output = Folder::new()
        .command(&format!("test {flags} --json --server --"))
        .current_dir(HARNESS)
        .args(adapter)
        .output()
        .unwrap();
    Run {
        status: output.status.code().unwrap(),
        stdout: output.stdout,
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// A library may have faults, but none on `sound`, and its adapter passes on each ability.
fn assert_adapter_works(adapter: &[&str], role: &str, sound: &str) {
    for (part, format) in (1..).zip(["raw", "zlib", "gzip"]) {
        let run = serve(
            &format!("{role} --format {format} --shard {part}/3 --timeout 60 {sound}"),
            adapter,
        );
        assert!(!run.stdout.is_empty(), "{}", run.stderr);
        let report = report(&run);
        let mut failures =
            report["cases"].as_array().unwrap().iter().filter(|case| case["status"] == "fail");
        assert_eq!((failures.next(), run.status), (None, 0), "{adapter:?} {role} {format}");
    }
}

#[test]
#[ignore = "needs GNU gzip, pigz, zopfli and libdeflate-gzip"]
fn common_encoders_pass() {
    for subject in [
        "--format gzip --levels 1-9 -- gzip -c -{level}",
        "--format gzip -- pigz -c -{level}",
        "--format zlib -- pigz -cz",
        "--format gzip --levels 1-12 -- libdeflate-gzip -c -{level}",
        "--format gzip -- zopfli -c --i1 {in}",
    ] {
        Folder::new().run(&format!("test encoder {subject}")).says(0, "ok:");
    }
}

#[test]
#[ignore = "needs Python"]
fn exported_files_agree_with_c_zlib() {
    let folder = Folder::new();
    folder.run("vectors export suite").says(0, "wrote");
    let mut python = Command::new("python3");
    assert!(
        python
            .arg(format!("{HARNESS}/adapters/python/replay_export.py"))
            .arg(folder.path("suite"))
            .status()
            .unwrap()
            .success()
    );
}

#[test]
#[ignore = "needs Python"]
fn the_python_adapter_passes_everything() {
    let adapter = ["python3", "adapters/python/adapter.py"];
    assert_adapter_works(&adapter, "decoder", "--profile zlib");
    assert_adapter_works(&adapter, "encoder", "");
    let folder = Folder::new();
    let mut command = folder.command(
        "test decoder --format gzip --only basic --only stored/nlen-equals-len -- python3",
    );
    assert!(
        command
            .args([&format!("{HARNESS}/{}", adapter[1]), "role=decoder", "format=gzip"])
            .output()
            .unwrap()
            .status
            .success()
    );
}

#[test]
#[ignore = "needs Node, and `npm ci` in adapters/node"]
fn the_node_adapters_work() {
    for (file, decoder, encoder) in [
        ("zlib.js", "", ""),
        ("pako.js", "--skip *member* --skip split/gzip*", ""),
        ("fflate.js", "--only basic --only stored --expect accept", "--only basic --only tiny"),
    ] {
        let adapter = ["node", &format!("adapters/node/{file}")];
        assert_adapter_works(&adapter, "decoder", decoder);
        assert_adapter_works(&adapter, "encoder", encoder);
    }
}

#[test]
#[ignore = "needs Go"]
fn the_go_adapter_works() {
    let folder = Folder::new();
    let binary = folder.path("adapter").display().to_string();
    let mut go = Command::new("go");
    assert!(
        go.args(["build", "-buildvcs=false", "-o", &binary])
            .current_dir(format!("{HARNESS}/adapters/go"))
            .status()
            .unwrap()
            .success()
    );
    assert_adapter_works(&[&binary], "decoder", "--skip gzip --skip *reserved-flag*");
    assert_adapter_works(&[&binary], "encoder", "--skip dictionary/noise");
}
