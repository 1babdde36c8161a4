//! What every target does with an input.

use std::sync::LazyLock;

use flatelab::properties::{Property, Weight};
use libfuzzer_sys::Corpus;

/// Checks `input`. With `FLATELAB_FUZZ_SHOW` set, it only prints it, which works even for one that
/// ends the process or never ends.
pub fn run(property: &Property, input: &[u8]) -> Corpus {
    static SHOW: LazyLock<bool> =
        LazyLock::new(|| std::env::var_os("FLATELAB_FUZZ_SHOW").is_some());
    if *SHOW {
        print!("{}", (property.show)(input));
        return Corpus::Keep;
    }
    match (property.check)(input) {
        Weight::Light => Corpus::Keep,
        Weight::Heavy => Corpus::Reject,
    }
}
