//! Driving a library whose interface is like zlib's: some input in, some output out.

use std::io::{BufRead, Write};

use flatelab_engine::Format;

use crate::{Flush, Job, Outcome, Output};

/// zlib's manual asks for this much room at a flush. With less, it repeats the marker for ever.
const LEAST_FLUSH_BUFFER: usize = 7;

/// What one call did.
pub(super) struct Progress {
    pub consumed: usize,
    pub written: usize,
    pub is_end: bool,
}

pub(super) type Step = Result<Progress, String>;

/// What an encoder is asked for, beside taking input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Request {
    Flush(Option<Flush>),
    Finish,
}

/// zlib's way to name a wrapper and a window in one number.
pub(super) fn window_code(job: &Job) -> i32 {
    let bits = i32::from(job.window_bits());
    match job.format {
        Format::Raw => -bits,
        Format::Zlib => bits,
        Format::Gzip => bits + 16,
    }
}

/// As in zlib's `gzread`, a new stream starts wherever gzip's magic bytes follow a member, and
/// other bytes after it are left.
pub(super) fn decode<S>(
    job: &Job,
    output: &mut Output,
    start: impl Fn() -> Result<S, String>,
    step: impl Fn(&mut S, &[u8], &mut [u8]) -> Step,
) -> Outcome {
    let (mut stream, mut reader) = (start()?, job.reader());
    let mut buffer = vec![0; job.buffer_size()];
    loop {
        let progress = step(&mut stream, reader.fill_buf()?, &mut buffer)?;
        reader.consume(progress.consumed);
        output.write_all(&buffer[..progress.written])?;
        if !progress.is_end && progress.consumed + progress.written == 0 {
            return Err("unexpected end of input".into());
        } else if !progress.is_end {
            continue;
        }
        let at_magic = job.input.first_difference(reader.position(), b"\x1f\x8b").is_none();
        if job.format != Format::Gzip || !at_magic {
            output.consumed(reader.position());
            return Ok(());
        }
        stream = start()?;
    }
}

pub(super) fn encode(
    job: &Job,
    output: &mut Output,
    mut step: impl FnMut(&[u8], &mut [u8], Request) -> Step,
) -> Outcome {
    let flush_size = job.buffer_size().max(LEAST_FLUSH_BUFFER);
    let mut buffer = vec![0; flush_size];
    let pieces = job.pieces().map(|piece| (piece.bytes, Request::Flush(piece.flush)));
    for (mut input, request) in pieces.chain([(&[][..], Request::Finish)]) {
        let is_flush = matches!(request, Request::Flush(Some(_)));
        let buffer = &mut buffer[..if is_flush { flush_size } else { job.buffer_size() }];
        loop {
            let progress = step(input, buffer, request)?;
            input = &input[progress.consumed..];
            output.write_all(&buffer[..progress.written])?;
            let is_drained = input.is_empty() && progress.written < buffer.len();
            if progress.is_end || (is_drained && request != Request::Finish) {
                break;
            }
        }
        if is_flush {
            output.flushed();
        }
    }
    Ok(())
}
