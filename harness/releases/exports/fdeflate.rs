//! fdeflate's decoder, through `flatelab.h`.

#[allow(dead_code)]
mod flatelab_h;

use std::ffi::{c_char, c_int};

use flatelab_h::{Io, Job, Status, ZLIB};

/// With room to spare, few calls stop for lack of it.
const ROOM: usize = 4096;

/// fdeflate takes its matches from the caller's buffer, so all the output is kept.
#[derive(Default)]
struct Decoder {
    inner: fdeflate::Decompressor,
    output: Vec<u8>,
    given: usize,
}

#[unsafe(no_mangle)]
extern "C" fn flatelab_decoder_abilities(format: c_int) -> *const c_char {
    if format == ZLIB { c"".as_ptr() } else { std::ptr::null() }
}

#[unsafe(no_mangle)]
extern "C" fn flatelab_decoder_start(_: &Job) -> Box<Decoder> {
    Box::default()
}

#[unsafe(no_mangle)]
extern "C" fn flatelab_decoder_step(decoder: &mut Decoder, io: &mut Io, _: c_int) -> Status {
    let Decoder { inner, output, given } = decoder;
    let ((input, room), mut consumed) = (io.buffers(), 0);
    while output.len() - *given <= room.len() && !inner.is_done() {
        let start = output.len();
        output.resize(start + ROOM, 0);
        let (read, wrote) = match inner.read(&input[consumed..], output, start, false) {
            Ok(counts) => counts,
            Err(error) => return io.refuse(error),
        };
        output.truncate(start + wrote);
        consumed += read;
        if read + wrote == 0 {
            break;
        }
    }
    let written = room.len().min(output.len() - *given);
    room[..written].copy_from_slice(&output[*given..][..written]);
    *given += written;
    (io.consumed, io.written) = (consumed, written);
    if inner.is_done() && *given == output.len() { Status::Done } else { Status::More }
}

#[unsafe(no_mangle)]
extern "C" fn flatelab_decoder_end(_: Box<Decoder>) {}
