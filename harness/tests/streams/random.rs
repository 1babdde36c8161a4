//! The fuzzers' properties, on seeded input.

use flatelab::properties::input::{containers, pasted};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Noise, runs that make `*` lines, and text that looks like more cells.
fn bytes() -> impl Strategy<Value = Vec<u8>> {
    let from = |alphabet: &'static [u8]| vec(proptest::sample::select(alphabet), 0..80);
    let body = prop_oneof![
        vec(any::<u8>(), 0..80),
        vec(any::<u8>(), 0..4),
        from(b"\0\0\0\x01\xff"),
        from(b"0123af  "),
        from(b"0x1f8b ,:\n\n*[]{}'\"\\.|-%=<>"),
    ];
    (vec(any::<u8>(), 0..=3), body).prop_map(|(start, body)| [start, body].concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1951),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn printed_bytes_read_back(bytes in bytes()) {
        pasted(&bytes);
    }

    #[test]
    fn packed_data_comes_out_and_streams_never_overlap(bytes in bytes()) {
        containers(&bytes);
    }
}
