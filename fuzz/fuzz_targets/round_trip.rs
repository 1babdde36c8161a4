#![no_main]

use flatelab::properties::ROUND_TRIP;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|input: &[u8]| -> Corpus { flatelab_fuzz::run(&ROUND_TRIP, input) });
