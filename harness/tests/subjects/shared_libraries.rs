//! `--library`, on C libraries with planted faults and without.

use std::process::Command;

use crate::running::Folder;

const HARNESS: &str = env!("CARGO_MANIFEST_DIR");

/// Runs a compiler in the folder. It must have no complaint.
#[track_caller]
fn compile(folder: &Folder, line: &str) {
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().unwrap());
    command.args(words).args(["-Wall", "-Wextra", "-Werror", "-I"]).arg(format!("{HARNESS}/c"));
    let result = command.current_dir(folder.path("")).output().unwrap();
    assert!(result.status.success(), "{line}\n{}", String::from_utf8_lossy(&result.stderr));
}

/// Builds `lib.so`.
fn build(folder: &Folder, compiler: &str, source: &str, flags: &str) {
    std::fs::copy(format!("{HARNESS}/{source}"), folder.path("lib.c")).unwrap();
    compile(folder, &format!("{compiler} -shared -fPIC lib.c -o lib.so {flags}"));
}

fn tiny(compiler: &str, fault: &str) -> Folder {
    let folder = Folder::new();
    build(&folder, compiler, "tests/subjects/programs/tiny.c", &format!("-DFAULT=\"{fault}\""));
    folder
}

const TEST_TINY: &str = "test decoder --format raw --library lib.so --only basic/stored \
    --only basic/overlap-xy --only match/too-far-first-token --only truncated/fixed \
    --only block/many/empty-fixed --only basic/fixed";

#[test]
fn a_right_library_passes_whatever_it_prints() {
    tiny("cc", "chatter").run(&format!("{TEST_TINY} --strict")).says(0, " 0 failed");
}

#[test]
fn a_memory_error_is_named_by_its_call_and_its_buffer() {
    for (fault, words) in [
        ("overrun", "crash: flatelab_decode() overruns the output buffer"),
        ("underrun", "crash: flatelab_decode() reaches before the start of the output buffer"),
        ("overread", "crash: flatelab_decode() overruns the input buffer"),
        ("heap", "crash: writes past the end of a block that flatelab_decode() allocated"),
        ("stale", "crash: flatelab_decode() uses a block after freeing it"),
        ("twice", "crash: flatelab_decode() frees a block twice"),
        ("recursion", "crash: flatelab_decode() overflows a stack of 8 MiB"),
        ("unchecked", "refuse=1"),
        ("leak", "leak: does not free memory that flatelab_decode() allocated"),
    ] {
        tiny("cc", fault).run(TEST_TINY).says(1, words);
    }
}

#[test]
fn too_little_room_must_be_refused_for_that_reason() {
    tiny("cc", "partial").run(TEST_TINY).says(1, "reports success, though the output does not fit");
    tiny("cc", "endless").run(TEST_TINY).says(1, "endless-output");
    let folder = tiny("cc", "reason");
    folder.run(TEST_TINY).says(0, "WARN refused-valid: calls a valid stream bad");
    folder.run(&format!("{TEST_TINY} --strict")).says(1, "FAIL refused-valid");
}

#[test]
fn a_library_that_cannot_be_tested_is_told_what_it_lacks() {
    let folder = tiny("cc", "")
        .with("text.so", "not a library, but long enough to hold the header of one".repeat(2))
        .with("half.c", "int inflate(void) { return 0; }")
        .with("needy.c", "int absent(void); int flatelab_decode(void) { return absent(); }");
    compile(&folder, "cc -shared -fPIC half.c -o half.so");
    compile(&folder, "cc -shared -fPIC needy.c -o needy.so");
    compile(&folder, "cc -shared -fPIC half.c -o user.so -Wl,--no-as-needed ./lib.so");
    for (arguments, words) in [
        ("decoder --format raw --library gone.so", "cannot test gone.so: No such file"),
        ("decoder --format raw --library .", "it is not a file"),
        ("decoder --format raw --library text.so", "cannot test text.so: invalid ELF header"),
        ("decoder --format raw --library half.so", "it lacks inflateInit2_(), inflateEnd(), and"),
        ("decoder --format raw --library needy.so", "undefined symbol: absent"),
        ("decoder --format raw --library user.so", "It only links to ./lib.so"),
        ("decoder --format gzip --library lib.so", "it has no gzip decoder"),
        ("encoder --format raw --library lib.so", "for flatelab.h flatelab_encode()"),
    ] {
        folder.run(&format!("test {arguments}")).says(2, words);
    }
}

#[test]
#[ignore = "needs the sanitizers of GCC and Clang"]
fn a_library_that_was_built_with_a_sanitizer_just_works() {
    for compiler in ["gcc", "clang"] {
        for sanitizer in ["address", "undefined"] {
            tiny(&format!("{compiler} -fsanitize={sanitizer}"), "")
                .run(TEST_TINY)
                .says(0, "0 failed");
        }
        let compiler = format!("{compiler} -fsanitize=address");
        let test = "test decoder --format raw --library lib.so --only basic/fixed.raw@capacity=1";
        tiny(&compiler, "local").run(test).says(1, "AddressSanitizer: stack-buffer-overflow");
        tiny(&compiler, "overrun").run(test).says(1, "overruns the output buffer");
    }
    tiny("clang -fsanitize=fuzzer-no-link", "").run(TEST_TINY).says(0, "0 failed");
}

/// Each fault is found and shrunk. Its C program fails with the library, and passes once that is
/// mended.
#[test]
#[ignore = "needs zlib's header"]
fn a_fault_in_zlibs_interface_gets_a_c_program_that_shows_it() {
    for (fault, subject, only, words) in [
        ("total", "decoder --format zlib", "basic/text", "inflate() miscounts total_out"),
        ("extra", "decoder --format gzip", "gzip/all-fields", "overruns the header's extra field"),
        ("name", "decoder --format gzip", "gzip/all-fields", "reads a wrong name"),
        ("leak", "decoder --format raw", "split/dictionary", "memory that inflateCopy() allocated"),
        ("back", "decoder --format raw", "truncated/fixed", "accepts a stream that breaks"),
        ("uncompress", "decoder --format zlib", "basic/text", "the output does not fit"),
        ("flush", "encoder --format raw", "basic/prose", "flush-incomplete"),
        ("change", "encoder --format zlib", "basic/prose", "reserved-block-type"),
        ("reset", "encoder --format gzip --strict", "basic/prose*reuse*", "not-deterministic"),
        ("refusal", "encoder --format raw", "basic/prose", "returns Z_STREAM_ERROR for a valid"),
        ("time", "encoder --format gzip", "tiny/empty", "writes a wrong MTIME"),
        ("bound", "encoder --format gzip", "tiny/empty", "bound-exceeded"),
        ("compress", "encoder --format zlib", "tiny/empty", "bound-exceeded"),
    ] {
        let folder = Folder::new();
        let plant = |fault: &str| {
            build(
                &folder,
                "cc",
                "tests/subjects/programs/shim.c",
                &format!("-DFAULT=\"{fault}\" -lz"),
            );
        };
        plant(fault);
        let test = format!("test {subject} --library lib.so --only {only} --skip *extra=*");
        folder.run(&format!("{test} --out out --shrink-time 5s")).says(1, words);
        let found: Vec<_> =
            folder.path("out").read_dir().unwrap().map(|it| it.unwrap().path()).collect();
        assert!(!found.is_empty(), "{fault}");
        for (number, place) in found.iter().enumerate() {
            std::fs::copy(place.join("reproduce.c"), folder.path("program.c")).unwrap();
            let library = folder.path("lib.so");
            compile(
                &folder,
                &format!("cc -DZ_PREFIX program.c {} -o program-{number}", library.display()),
            );
        }
        let assert_programs = |are_to_pass: bool| {
            for (number, place) in found.iter().enumerate() {
                let mut program = Command::new(folder.path(&format!("program-{number}")));
                let result = program.current_dir(place).output().unwrap();
                assert_eq!(result.status.success(), are_to_pass, "{fault}: {place:?}: {result:?}");
            }
        };
        assert_programs(false);
        plant("");
        assert_programs(true);
    }
}

#[test]
#[ignore = "needs zlib's header"]
fn a_sequence_shrinks_to_its_fewest_calls() {
    let folder = Folder::new().with("payload", "some text, and some more text".repeat(9));
    build(&folder, "cc", "tests/subjects/programs/shim.c", "-DFAULT=\"change\" -lz");
    let parameters = "level=3,memory=2,split=5s+9c+20to1+30b+7to2-rle+4p+0f,finish=data,room=3";
    let test = format!(
        "test encoder --format raw --library lib.so --replay payload --parameters {parameters}"
    );
    folder.run(&format!("{test} --out out")).says(1, "(1 byte)");
    let found = folder.path("out").read_dir().unwrap().next().unwrap().unwrap().path();
    let account = std::fs::read_to_string(found.join("README.txt")).unwrap();
    assert!(account.contains("Parameters: split=1to2-rle\n"), "{account}");
}

#[test]
#[ignore = "needs libdeflate's header"]
fn the_example_for_libdeflate_passes_where_libdeflate_means_to() {
    let folder = Folder::new();
    build(&folder, "cc -O2", "c/examples/libdeflate.c", "-ldeflate");
    for format in ["raw", "zlib", "gzip"] {
        let test = |role| format!("test {role} --format {format} --library lib.so");
        folder.run(&format!("{} --expect accept", test("decoder"))).says(0, " 0 failed");
        folder.run(&format!("{} --levels 1-12 --shard 1/29", test("encoder"))).says(0, " 0 failed");
    }
}

#[test]
#[ignore = "needs stb's headers"]
fn the_example_for_stb_runs_and_shows_that_stb_skips_the_checksum() {
    let folder = Folder::new();
    build(&folder, "cc -O2", "c/examples/stb.c", "-lm");
    let test = |role, only| {
        folder.run(&format!("test {role} --format zlib --library lib.so --only {only}"))
    };
    test("decoder", "basic").says(0, " 0 failed");
    test("decoder", "checksum").says(1, "accepts a stream that breaks the rule zlib-adler32");
    test("encoder", "basic").says(0, " 0 failed");
}

#[test]
#[ignore = "needs zlib's header"]
fn the_streaming_example_passes_until_a_function_is_wrong() {
    let folder = Folder::new();
    let test = |role, flags| {
        build(&folder, "cc -O2", "c/examples/streaming.c", &format!("-lz {flags}"));
        folder.run(&format!("test {role} --format gzip --library lib.so --only basic --only gzip"))
    };
    test("decoder", "").says(0, " 0 failed");
    test("encoder", "").says(0, " 0 failed");
    test("decoder", "-DinflateReset=inflateSyncPoint").says(1, "reuse=");
    test("encoder", "-DdeflateReset=deflateResetKeep").says(1, "reuse=");
}

#[test]
#[ignore = "needs clang, and zlib's header"]
fn a_search_leaves_out_a_parameter_that_keeps_crashing() {
    let (folder, clang) = (Folder::new(), "clang -fsanitize=fuzzer-no-link");
    build(&folder, clang, "tests/subjects/programs/shim.c", "-DFAULT=\"unwritten\" -lz");
    let run = folder.run("fuzz decoder --format raw --library lib.so --no-seeds --duration 8");
    run.says(1, "FAIL crash").says(1, "Jobs with way=callback crashed so often");
    assert_eq!(run.text().matches("crashed so often").count(), 1);
}

#[test]
fn a_search_shrinks_a_warning_too() {
    let folder = tiny("cc", "reason");
    let fuzz = "fuzz decoder --format raw --library lib.so --no-seeds --seed 1 --duration 1";
    let run = folder.run(&format!("{fuzz} --jobs 1 --shrink-time 1 --json"));
    let place = crate::commands::report(&run)["warnings"][0]["folder"].clone();
    let account = folder.read(&format!("{}/README.txt", place.as_str().unwrap()));
    assert!(account.starts_with(b"Shrunk from"), "{}", run.text());
}

#[test]
fn a_library_can_stand_in_the_matrix() {
    let config = "version = 1\n[[implementation]]\nname = \"tiny\"\nlibrary = \"lib.so\"\n\
                  roles = [\"decoder\"]\nformats = [\"raw\"]";
    let folder = tiny("cc", "").with("matrix.toml", config);
    let run = folder.run("matrix --config matrix.toml --implementation tiny --only basic/stored");
    run.says(0, "flatelab.h");
}

#[test]
fn a_command_with_a_capacity_is_given_too_little() {
    let test = |placeholder| {
        let test = "test decoder --format gzip --only basic/stored -- sh gunzip.sh";
        let script = format!("{} inflate | head -c $1", env!("CARGO_BIN_EXE_flatelab"));
        Folder::new().with("gunzip.sh", script).run(&format!("{test} {placeholder}"))
    };
    test("{size}").says(0, "hint: {size} is never too small");
    test("{capacity}").says(1, "reports success, though the output does not fit");
}
