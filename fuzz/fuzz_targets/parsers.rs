#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| flatelab::properties::PARSERS.fuzz(input));
