#![no_main]

use flatelab::properties::FAULTY_STREAM;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|input: &[u8]| -> Corpus { flatelab_fuzz::run(&FAULTY_STREAM, input) });
