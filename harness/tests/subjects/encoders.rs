//! Encoders that are broken on purpose fail, and for the right reason.

use std::io::Write;

use flatelab::FailureKind::*;
use flatelab::engine::text::Script;
use flatelab::engine::{DeflateOptions, Deflater, Rule, deflate};
use flatelab::{Ability, Format, Job, Outcome, Output, Subject, Suite};

use crate::library::faults;
use crate::running::Folder;

/// Stored blocks of `size` bytes, with `nlen` for the complement, and an empty one to end.
fn stored(payload: &[u8], size: usize, nlen: fn(u16) -> u16) -> Result<Vec<u8>, ()> {
    let block = |is_final, data: &[u8]| {
        let len = data.len() as u16;
        [&[is_final][..], &len.to_le_bytes(), &nlen(len).to_le_bytes(), data].concat()
    };
    Ok(payload.chunks(size).flat_map(|data| block(0, data)).chain(block(1, &[])).collect())
}

#[test]
fn the_smallest_encoder_passes_until_it_is_broken() {
    let suite = Suite::encoder(Format::Raw).strict();
    suite.test(|payload| stored(payload, 2048, |len| !len)).assert_success();
    let results = suite.clone().only("tiny").test(|payload| stored(payload, 2048, |len| len));
    assert_eq!(faults(&results), [(InvalidStream, Some(Rule::NlenMismatch))]);
    let results = suite.only("stored").test(|payload| stored(payload, 65_536, |len| !len));
    let smallest = results.cases().iter().find(|case| case.failure.is_some()).unwrap();
    assert_eq!(smallest.id, "stored/noise/65536.raw");
}

#[test]
fn a_damaged_wrapper_is_named() {
    type Damage = fn(&mut Vec<u8>);
    let damages: [(_, Damage, _); 5] = [
        (Format::Zlib, |stream| stream.last_chunk_mut::<4>().unwrap().reverse(), Rule::ZlibAdler32),
        (Format::Zlib, |stream| stream[1] ^= 1, Rule::ZlibFcheck),
        (
            Format::Zlib,
            |stream| stream[..2].copy_from_slice(&[0x18, 0x19]),
            Rule::DistanceBeyondWindow,
        ),
        (Format::Gzip, |stream| stream.last_chunk_mut::<4>().unwrap()[2] = 0, Rule::GzipIsize),
        (Format::Gzip, |stream| stream.truncate(stream.len() - 1), Rule::Truncated),
    ];
    for (format, damage, rule) in damages {
        let encode = move |payload: &[u8]| {
            deflate(payload, &DeflateOptions::new(format)).map(|mut it| (damage(&mut it), it).1)
        };
        let results = Suite::encoder(format).only("large/prose").test(encode);
        assert_eq!(faults(&results), [(InvalidStream, Some(rule))]);
    }
}

#[test]
fn a_valid_stream_of_other_data_is_wrong_output() {
    let trimming = |payload: &[u8]| {
        deflate(payload.strip_suffix(&[0]).unwrap_or(payload), &DeflateOptions::new(Format::Gzip))
    };
    let results = Suite::encoder(Format::Gzip).only("tiny").test(trimming);
    assert_eq!(faults(&results), [(WrongOutput, Some(Rule::OutputDiffers))]);
}

#[test]
fn a_warning_is_summarised_and_fails_a_strict_run() {
    let encode = |_: &[u8]| {
        Script::parse(r#"dynamic { distance-lengths 0:0; literal "hello" }"#)?.assemble()
    };
    let suite = Suite::encoder(Format::Raw).only("basic/word.raw");
    let results = suite.test(encode);
    assert!(
        results.is_success() && results.to_string().contains("WARN no-distance-code"),
        "{results}"
    );
    assert_eq!(faults(&suite.strict().test(encode)), [(InvalidStream, Some(Rule::NoDistanceCode))]);
}

/// Claims an ability, and does without it.
struct Pretender(Ability);

impl Subject for Pretender {
    fn abilities(&self) -> &[Ability] {
        match self.0 {
            Ability::Window => &[Ability::Window],
            Ability::SyncFlush => &[Ability::Splits, Ability::SyncFlush],
            _ => &[Ability::Splits, Ability::FullFlush],
        }
    }

    fn run(&self, job: &Job, output: &mut Output) -> Outcome {
        let (mut deflater, mut sent) =
            (Deflater::new(Vec::new(), &DeflateOptions::new(job.format))?, 0);
        for piece in job.pieces() {
            deflater.write_all(piece.bytes)?;
            if piece.flush.is_some() {
                if self.0 == Ability::FullFlush {
                    deflater.flush()?;
                }
                sent += output.write(&deflater.get_ref()[sent..])?;
                output.flushed();
            }
        }
        Ok(output.write_all(&deflater.finish()?[sent..])?)
    }
}

#[test]
fn windows_and_flushes_are_held_to() {
    let pretences = [
        (Ability::Window, Rule::DistanceBeyondWindow),
        (Ability::SyncFlush, Rule::FlushIncomplete),
        (Ability::FullFlush, Rule::MatchAcrossFullFlush),
    ];
    for (ability, rule) in pretences {
        let results = Suite::encoder(Format::Raw)
            .only("basic")
            .only("window/9")
            .test_subject(Pretender(ability));
        assert_eq!(faults(&results), [(InvalidStream, Some(rule))]);
    }
}

/// At level 0, zlib cuts its blocks by what each call is given.
#[test]
fn a_stream_after_a_copy_is_compared_with_that_of_the_same_calls() {
    let folder = Folder::new().with("payload", "stored ".repeat(400));
    let test = "test encoder --format raw --peer zlib --strict --replay payload --parameters";
    folder.run(&format!("{test} level=0,memory=1,split=2800c,finish=data")).says(0, "1 passed");
}
