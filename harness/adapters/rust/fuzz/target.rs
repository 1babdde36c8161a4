//! A coverage-guided fuzz target. The name of the program, such as `decoder_zlib`, gives its role
//! and its format.

#![no_main]

use std::sync::LazyLock;

use adapter::{Format, Role, Settings};
use flatelab::wrap::{self, Wrapped};
use flatelab::{Ability, Suite};

static TARGET: LazyLock<(Suite, Wrapped)> = LazyLock::new(|| {
    let program = std::env::current_exe().expect("the program has a path");
    let name = program.file_name().unwrap_or_default().to_string_lossy();
    let (role, format) = name.split_once('_').expect("a name such as decoder_zlib");
    let suite_format = flatelab::Format::from_name(format).expect("raw, zlib or gzip");
    let (role, format) = (Role::from_name(role), Format::from_name(format));

    // Let known faults pass here, as with `.allow(flatelab::engine::Rule::DistanceTooFar)`.
    let suite = match role {
        Role::Decoder => Suite::decoder(suite_format),
        Role::Encoder => Suite::encoder(suite_format),
    };
    let subject = wrap::reader(move |input, job| {
        let settings = Settings {
            role,
            format,
            level: job.level().into(),
        };
        adapter::open(settings, input)
    });
    (suite, subject.with(Ability::Level))
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (suite, subject) = &*TARGET;
    suite.fuzz_subject(input, subject);
});

libfuzzer_sys::fuzz_mutator!(|buffer: &mut [u8], len: usize, most: usize, seed: u32| {
    let (suite, _) = &*TARGET;
    suite.mutate(buffer, len, most, seed, libfuzzer_sys::fuzzer_mutate)
});
