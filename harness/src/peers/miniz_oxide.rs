//! miniz_oxide. It has no gzip.

use std::io::Write;

use flatelab_engine::Format;
use miniz_oxide::deflate::core::{CompressionStrategy, CompressorOxide};
use miniz_oxide::inflate::stream::InflateState;
use miniz_oxide::{DataFormat, MZError, MZFlush, MZStatus, StreamResult, deflate, inflate};

use super::stepwise::{self, Progress, Request, Step};
use super::{Codec, Peer};
use crate::Ability::*;
use crate::{Flush, Job, Outcome, Output};

pub(super) static PEER: Peer = Peer {
    name: "miniz_oxide",
    package: ("miniz_oxide", "0.9.1"),
    back_end: None,
    formats: &[Format::Raw, Format::Zlib],
    decoder: Some(Codec(&[Chunks, Splits, Buffer], decode)),
    encoder: Some(Codec(&[Level, Window, Chunks, Splits, Buffer, SyncFlush, FullFlush], encode)),
};

fn data_format(job: &Job) -> DataFormat {
    if job.format == Format::Raw { DataFormat::Raw } else { DataFormat::Zlib }
}

fn decode(job: &Job, output: &mut Output) -> Outcome {
    if !job.is_one_shot() {
        let start = || Ok(InflateState::new_boxed(data_format(job)));
        return stepwise::decode(job, output, start, |state, input, buffer| {
            progress(inflate::stream::inflate(state, input, buffer, MZFlush::None))
        });
    }
    let (input, limit) = (job.input.bytes(), output.limit() as usize);
    let result = match job.format {
        Format::Raw => inflate::decompress_to_vec_with_limit(&input, limit),
        _ => inflate::decompress_to_vec_zlib_with_limit(&input, limit),
    };
    Ok(output.write_all(&result.map_err(|error| error.to_string())?)?)
}

fn encode(job: &Job, output: &mut Output) -> Outcome {
    if job.is_one_shot() && job.window_bits() == 15 {
        let compress = if job.format == Format::Raw {
            deflate::compress_to_vec
        } else {
            deflate::compress_to_vec_zlib
        };
        return Ok(output.write_all(&compress(&job.input.bytes(), job.level()))?);
    }
    let (format, strategy) = (data_format(job), CompressionStrategy::Default);
    let mut state =
        Box::new(CompressorOxide::with_params(format, job.level(), strategy, job.window_bits()));
    stepwise::encode(job, output, |input, buffer, request| {
        let flush = match request {
            Request::Flush(None) => MZFlush::None,
            Request::Flush(Some(Flush::Sync)) => MZFlush::Sync,
            Request::Flush(Some(Flush::Full)) => MZFlush::Full,
            Request::Finish => MZFlush::Finish,
        };
        progress(deflate::stream::deflate(&mut state, input, buffer, flush))
    })
}

fn progress(result: StreamResult) -> Step {
    let is_end = match result.status {
        Ok(status) => status == MZStatus::StreamEnd,
        Err(MZError::Buf) => false,
        Err(error) => return Err(format!("status {}", error as i32)),
    };
    Ok(Progress { consumed: result.bytes_consumed, written: result.bytes_written, is_end })
}
