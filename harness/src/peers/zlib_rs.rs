//! zlib-rs, through its safe streaming interface.

use flatelab_engine::Format;
use zlib_rs::{Deflate, DeflateConfig, DeflateFlush, Inflate, InflateError, InflateFlush, Status};

use super::stepwise::{self, Progress, Request, Step, window_code};
use super::{Codec, Peer};
use crate::Ability::{self, *};
use crate::{Flush, Job, Outcome, Output};

pub(super) static PEER: Peer = Peer {
    name: "zlib-rs",
    package: ("zlib-rs", "0.6.10"),
    back_end: None,
    formats: &Format::ALL,
    decoder: Some(Codec(&[Dictionary, Window, Chunks, Splits, Buffer], decode)),
    encoder: Some(Codec(Ability::ALL, encode)),
};

fn decode(job: &Job, output: &mut Output) -> Outcome {
    let start = || {
        let mut stream =
            Inflate::new(job.format != Format::Raw, window_code(job).unsigned_abs() as u8);
        if let (Format::Raw, Some(dictionary)) = (job.format, &job.dictionary) {
            stream.set_dictionary(dictionary).map_err(InflateError::as_str)?;
        }
        Ok(stream)
    };
    stepwise::decode(job, output, start, |stream, input, buffer| {
        inflate(stream, job, input, buffer)
    })
}

fn inflate(stream: &mut Inflate, job: &Job, input: &[u8], buffer: &mut [u8]) -> Step {
    let before = (stream.total_in(), stream.total_out());
    let status = match (stream.decompress(input, buffer, InflateFlush::NoFlush), &job.dictionary) {
        (Err(InflateError::NeedDict { .. }), Some(dictionary)) => {
            stream.set_dictionary(dictionary).map(|_| Status::Ok)
        }
        (status, _) => status,
    };
    let status = status.map_err(|error| stream.error_message().unwrap_or(error.as_str()))?;
    Ok(progress(status, before, (stream.total_in(), stream.total_out())))
}

fn encode(job: &Job, output: &mut Output) -> Outcome {
    let (level, window_bits) = (job.level().into(), window_code(job));
    let mut stream =
        Deflate::new_with_config(DeflateConfig { level, window_bits, ..Default::default() });
    if let Some(dictionary) = &job.dictionary {
        stream.set_dictionary(dictionary).map_err(|error| error.as_str())?;
    }
    stepwise::encode(job, output, |input, buffer, request| {
        let flush = match request {
            Request::Flush(None) => DeflateFlush::NoFlush,
            Request::Flush(Some(Flush::Sync)) => DeflateFlush::SyncFlush,
            Request::Flush(Some(Flush::Full)) => DeflateFlush::FullFlush,
            Request::Finish => DeflateFlush::Finish,
        };
        let before = (stream.total_in(), stream.total_out());
        let status = stream.compress(input, buffer, flush).map_err(|error| error.as_str())?;
        Ok(progress(status, before, (stream.total_in(), stream.total_out())))
    })
}

/// From the totals of input and output before and after a call.
fn progress(status: Status, before: (u64, u64), after: (u64, u64)) -> Progress {
    let (consumed, written) = ((after.0 - before.0) as usize, (after.1 - before.1) as usize);
    Progress { consumed, written, is_end: status == Status::StreamEnd }
}
