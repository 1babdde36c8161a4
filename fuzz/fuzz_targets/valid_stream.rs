#![no_main]

use flatelab::properties::VALID_STREAM;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|input: &[u8]| -> Corpus { flatelab_fuzz::run(&VALID_STREAM, input) });
