//! Calling libFuzzer. This file belongs to the binary and not to the library, since a user's own
//! fuzz target links libFuzzer too, and defines the same symbols.

use std::cell::{Cell, RefCell};
use std::ffi::{CString, c_char, c_int};
use std::os::unix::ffi::OsStringExt;

use flatelab::Suite;
use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target, fuzzer_mutate};

/// Says whether an input may be kept.
type Test = Box<dyn FnMut(&[u8]) -> bool>;
type TestOneInput = unsafe extern "C" fn(*const u8, usize) -> c_int;

thread_local! {
    static TEST: RefCell<Test> = RefCell::new(Box::new(|_| false));
    static SUITE: Cell<Option<&'static Suite>> = const { Cell::new(None) };
}

fuzz_target!(|input: &[u8]| -> Corpus {
    if TEST.with_borrow_mut(|test| test(input)) { Corpus::Keep } else { Corpus::Reject }
});

fuzz_mutator!(|buffer: &mut [u8], len: usize, most: usize, seed: u32| {
    SUITE.get().map_or(len, |suite| suite.mutate(buffer, len, most, seed, fuzzer_mutate))
});

unsafe extern "C" {
    fn LLVMFuzzerTestOneInput(data: *const u8, size: usize) -> c_int;
    fn LLVMFuzzerRunDriver(
        argc: *mut c_int,
        argv: *mut *mut *mut c_char,
        test: TestOneInput,
    ) -> c_int;
}

/// Runs libFuzzer on this process's arguments.
pub fn run(suite: &'static Suite, test: Test) {
    TEST.set(test);
    SUITE.set(Some(suite));
    let words = std::env::args_os().filter_map(|word| CString::new(word.into_vec()).ok());
    let mut pointers: Vec<_> = words.map(CString::into_raw).collect();
    let mut count = pointers.len() as c_int;
    pointers.push(std::ptr::null_mut());
    // SAFETY: the arguments are C strings that are never freed, as those of a C `main` are.
    unsafe { LLVMFuzzerRunDriver(&mut count, &mut pointers.as_mut_ptr(), LLVMFuzzerTestOneInput) };
}
