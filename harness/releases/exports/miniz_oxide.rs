//! miniz_oxide's streaming decoder and encoder, through `flatelab.h`.

mod flatelab_h;

use std::ffi::{CStr, c_char, c_int};

use flatelab_h::{GZIP, Io, Job, Status, ZLIB};
use miniz_oxide::deflate::core::{CompressorOxide, create_comp_flags_from_zip_params};
use miniz_oxide::deflate::stream::deflate;
use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZError, MZFlush, MZStatus, StreamResult};

fn abilities(format: c_int, words: &'static CStr) -> *const c_char {
    if format == GZIP { std::ptr::null() } else { words.as_ptr() }
}

fn report(result: StreamResult, io: &mut Io) -> Status {
    (io.consumed, io.written) = (result.bytes_consumed, result.bytes_written);
    match result.status {
        Ok(MZStatus::StreamEnd) => Status::Done,
        Ok(MZStatus::Ok) | Err(MZError::Buf) => Status::More,
        other => io.refuse(other),
    }
}

#[unsafe(no_mangle)]
extern "C" fn flatelab_decoder_abilities(format: c_int) -> *const c_char {
    abilities(format, c"")
}

#[unsafe(no_mangle)]
extern "C" fn flatelab_decoder_start(job: &Job) -> Box<InflateState> {
    InflateState::new_boxed(if job.format == ZLIB { DataFormat::Zlib } else { DataFormat::Raw })
}

#[unsafe(no_mangle)]
extern "C" fn flatelab_decoder_step(state: &mut InflateState, io: &mut Io, _: c_int) -> Status {
    let (input, output) = io.buffers();
    report(inflate(state, input, output, MZFlush::None), io)
}

#[unsafe(no_mangle)]
extern "C" fn flatelab_decoder_copy(state: &InflateState) -> Box<InflateState> {
    Box::new(state.clone())
}

#[unsafe(no_mangle)]
extern "C" fn flatelab_decoder_end(_: Box<InflateState>) {}

#[unsafe(no_mangle)]
extern "C" fn flatelab_encoder_abilities(format: c_int) -> *const c_char {
    abilities(format, c"level strategy sync-flush full-flush")
}

#[unsafe(no_mangle)]
extern "C" fn flatelab_encoder_start(job: &Job) -> Box<CompressorOxide> {
    let window = if job.format == ZLIB { job.window_bits } else { -job.window_bits };
    let flags = create_comp_flags_from_zip_params(job.level, window, job.strategy);
    Box::new(CompressorOxide::new(flags))
}

#[unsafe(no_mangle)]
extern "C" fn flatelab_encoder_step(
    state: &mut CompressorOxide,
    io: &mut Io,
    flush: c_int,
) -> Status {
    let Ok(flush) = MZFlush::new(flush) else { return Status::Refused };
    let (input, output) = io.buffers();
    report(deflate(state, input, output, flush), io)
}

#[unsafe(no_mangle)]
extern "C" fn flatelab_encoder_reset(state: &mut CompressorOxide) {
    state.reset();
}

#[unsafe(no_mangle)]
extern "C" fn flatelab_encoder_end(_: Box<CompressorOxide>) {}
