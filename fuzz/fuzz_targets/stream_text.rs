#![no_main]

use flatelab::properties::STREAM_TEXT;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|input: &[u8]| -> Corpus { flatelab_fuzz::run(&STREAM_TEXT, input) });
