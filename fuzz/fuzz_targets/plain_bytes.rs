#![no_main]

use flatelab::properties::PLAIN_BYTES;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|input: &[u8]| -> Corpus { flatelab_fuzz::run(&PLAIN_BYTES, input) });
