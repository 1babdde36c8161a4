//! C zlib, built from the source that libz-sys bundles. All the library's `unsafe` is here.

use std::ffi::{CStr, c_int};
use std::mem::MaybeUninit;

use flatelab_engine::Format;
use libz_sys as z;

use super::stepwise::{self, Progress, Request, Step, window_code};
use super::{Codec, Peer};
use crate::Ability::{self, *};
use crate::{Flush, Job, Outcome, Output};

pub(super) static PEER: Peer = Peer {
    name: "zlib",
    package: ("libz-sys", "1.1.33"),
    // SAFETY: zlib gives a static, zero-terminated string.
    back_end: Some(|| {
        format!("C zlib {}", unsafe { CStr::from_ptr(z::zlibVersion()) }.to_string_lossy())
    }),
    formats: &Format::ALL,
    decoder: Some(Codec(&[Dictionary, Window, Chunks, Splits, Buffer], decode)),
    encoder: Some(Codec(Ability::ALL, encode)),
};

const STREAM_SIZE: c_int = size_of::<z::z_stream>() as c_int;
const DEFAULT_MEM_LEVEL: c_int = 8;

type Call = unsafe extern "C" fn(z::z_streamp, c_int) -> c_int;
type SetDictionary = unsafe extern "C" fn(z::z_streamp, *const u8, z::uInt) -> c_int;

/// A `z_stream`. It stays in place, since zlib keeps a pointer to it, and starts as zeros, which
/// zlib asks for but Rust's type for its function pointers forbids.
struct Stream {
    raw: z::z_streamp,
    end: unsafe extern "C" fn(z::z_streamp) -> c_int,
}

impl Stream {
    fn zeroed(end: unsafe extern "C" fn(z::z_streamp) -> c_int) -> Self {
        Self { raw: Box::into_raw(Box::<z::z_stream>::new_zeroed()).cast(), end }
    }

    fn check(&self, status: c_int) -> Result<(), String> {
        if matches!(status, z::Z_OK | z::Z_STREAM_END | z::Z_BUF_ERROR) {
            return Ok(());
        }
        // SAFETY: `msg` is null, or a static, zero-terminated string.
        let message = unsafe {
            Some((*self.raw).msg).filter(|text| !text.is_null()).map(|text| CStr::from_ptr(text))
        };
        Err(message
            .map_or_else(|| format!("status {status}"), |text| text.to_string_lossy().into()))
    }

    fn set_dictionary(&mut self, set: SetDictionary, dictionary: &[u8]) -> Result<(), String> {
        // SAFETY: the stream is initialised, and zlib copies the dictionary.
        match unsafe { set(self.raw, dictionary.as_ptr(), dictionary.len() as z::uInt) } {
            z::Z_OK => Ok(()),
            _ => Err("wrong dictionary".into()),
        }
    }

    fn call(
        &mut self,
        call: Call,
        input: &[u8],
        output: &mut [u8],
        flush: c_int,
    ) -> (c_int, Progress) {
        let raw = self.raw;
        let [offered, room] = [input.len(), output.len()].map(|len| len.min(1 << 30) as z::uInt);
        // SAFETY: the stream is initialised. zlib only reads `input`, keeps within both lengths,
        // and uses the pointers during this call alone.
        unsafe {
            ((*raw).next_in, (*raw).avail_in) = (input.as_ptr().cast_mut(), offered);
            ((*raw).next_out, (*raw).avail_out) = (output.as_mut_ptr(), room);
            let status = call(raw, flush);
            let (consumed, written) =
                ((offered - (*raw).avail_in) as usize, (room - (*raw).avail_out) as usize);
            (status, Progress { consumed, written, is_end: status == z::Z_STREAM_END })
        }
    }

    fn inflate(&mut self, job: &Job, input: &[u8], output: &mut [u8]) -> Step {
        let (status, progress) = self.call(z::inflate, input, output, z::Z_NO_FLUSH);
        match (status, &job.dictionary) {
            (z::Z_NEED_DICT, Some(dictionary)) => {
                self.set_dictionary(z::inflateSetDictionary, dictionary)?
            }
            (z::Z_NEED_DICT, None) => return Err("need dictionary".into()),
            _ => self.check(status)?,
        }
        Ok(progress)
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        // SAFETY: ending a stream that never started is an error that zlib detects. The box is
        // the one that `zeroed` made.
        unsafe {
            (self.end)(self.raw);
            drop(Box::from_raw(self.raw.cast::<MaybeUninit<z::z_stream>>()));
        }
    }
}

fn decode(job: &Job, output: &mut Output) -> Outcome {
    let start = || {
        let mut stream = Stream::zeroed(z::inflateEnd);
        // SAFETY: the stream is zeroed, and of the size stated.
        stream.check(unsafe {
            z::inflateInit2_(stream.raw, window_code(job), z::zlibVersion(), STREAM_SIZE)
        })?;
        if let (Format::Raw, Some(dictionary)) = (job.format, &job.dictionary) {
            stream.set_dictionary(z::inflateSetDictionary, dictionary)?;
        }
        Ok(stream)
    };
    stepwise::decode(job, output, start, |stream, input, buffer| stream.inflate(job, input, buffer))
}

fn encode(job: &Job, output: &mut Output) -> Outcome {
    let mut stream = Stream::zeroed(z::deflateEnd);
    let (level, window) = (job.level().into(), window_code(job));
    // SAFETY: the stream is zeroed, and of the size stated.
    stream.check(unsafe {
        z::deflateInit2_(
            stream.raw,
            level,
            z::Z_DEFLATED,
            window,
            DEFAULT_MEM_LEVEL,
            z::Z_DEFAULT_STRATEGY,
            z::zlibVersion(),
            STREAM_SIZE,
        )
    })?;
    if let Some(dictionary) = &job.dictionary {
        stream.set_dictionary(z::deflateSetDictionary, dictionary)?;
    }
    stepwise::encode(job, output, |input, buffer, request| {
        let flush = match request {
            Request::Flush(None) => z::Z_NO_FLUSH,
            Request::Flush(Some(Flush::Sync)) => z::Z_SYNC_FLUSH,
            Request::Flush(Some(Flush::Full)) => z::Z_FULL_FLUSH,
            Request::Finish => z::Z_FINISH,
        };
        let (status, progress) = stream.call(z::deflate, input, buffer, flush);
        stream.check(status).map(|()| progress)
    })
}
