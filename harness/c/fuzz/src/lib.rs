//! libflatelab_fuzz.a. Linked with a library that has the interface of zlib.h or of flatelab.h, it
//! is a fuzz target for libFuzzer, AFL++ and their like. See docs/fuzzing.md.

#![cfg(unix)]

mod settings;
mod symbols;

use std::ffi::{c_char, c_int, c_uint};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::LazyLock;

use flatelab::{Subject, Suite};

const LINKING_ADVICE: &str = if cfg!(target_vendor = "apple") {
    "The linker drops a library that only flatelab refers to. Put a static one after \
     -Wl,-force_load, and add -Wl,-export_dynamic."
} else {
    "The linker drops a library that only flatelab refers to. Put a static one between \
     -Wl,--whole-archive and -Wl,--no-whole-archive, and a shared one after -Wl,--no-as-needed."
};

/// As from `flatelab`, when it could not judge.
const CANNOT_JUDGE: i32 = 2;

struct Target {
    suite: Suite,
    judge: Judge,
}

/// Judges one input, and panics on a finding.
type Judge = Box<dyn Fn(&Suite, &[u8]) + Send + Sync>;

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    start().unwrap_or_else(|why| {
        eprintln!("flatelab: {why}");
        std::process::exit(CANNOT_JUDGE)
    })
});

fn start() -> Result<Target, String> {
    let (suite, name) = settings::suite()?;
    let shows_jobs = settings::SHOW.is_on()?;
    suite.check_for_linking()?;
    // SAFETY: a function with one of the interfaces' names is taken to be what they declare.
    let linked = unsafe { suite.linked_library(&symbols::find) };
    let (library, about) = linked.map_err(|why| match symbols::has_adapter() {
        true => format!("cannot fuzz this program: {why}"),
        false => format!("cannot fuzz this program: {why}.\n{LINKING_ADVICE}"),
    })?;
    eprintln!("flatelab: fuzzing a {name}: {about}");
    let judge: Judge = Box::new(move |suite, input| {
        if shows_jobs {
            print!("{}", suite.show_fuzzed(input, library.abilities()));
        }
        suite.fuzz_subject(input, &library);
    });
    Ok(Target { suite, judge })
}

/// A mistake in the set-up ends the program here, before a fuzzer could take it for a finding.
#[unsafe(no_mangle)]
pub extern "C" fn LLVMFuzzerInitialize(_: *mut c_int, _: *mut *mut *mut c_char) -> c_int {
    LazyLock::force(&TARGET);
    0
}

/// Runs the job that the bytes stand for. It prints a finding, and aborts.
///
/// # Safety
/// `data` points to `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn LLVMFuzzerTestOneInput(data: *const u8, size: usize) -> c_int {
    // SAFETY: the caller vouches for the bytes. With none, the pointer may be null.
    let input = if size == 0 { &[] } else { unsafe { std::slice::from_raw_parts(data, size) } };
    if catch_unwind(AssertUnwindSafe(|| (TARGET.judge)(&TARGET.suite, input))).is_err() {
        std::process::abort();
    }
    0
}

/// libFuzzer calls this in place of its own mutation. Other fuzzers pass it over.
///
/// # Safety
/// `data` points to `len` bytes and to `most` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn LLVMFuzzerCustomMutator(
    data: *mut u8,
    len: usize,
    most: usize,
    seed: c_uint,
) -> usize {
    // SAFETY: the caller vouches for the bytes.
    let buffer = unsafe { std::slice::from_raw_parts_mut(data, len.max(most)) };
    TARGET.suite.mutate(buffer, len, most, seed, usual_mutation)
}

/// `LLVMFuzzerMutate` is looked up, since a target must link with fuzzers that lack it.
fn usual_mutation(buffer: &mut [u8], len: usize, most: usize) -> usize {
    type Mutate = unsafe extern "C" fn(*mut u8, usize, usize) -> usize;
    let Some(address) = symbols::linked("LLVMFuzzerMutate") else { return len.min(most) };
    // SAFETY: libFuzzer declares it so.
    let mutate: Mutate = unsafe { std::mem::transmute(address) };
    // SAFETY: the buffer has both sizes.
    unsafe { mutate(buffer.as_mut_ptr(), len, most) }
}
