//! libdeflate. It works on whole buffers only, and is lenient on purpose: never an oracle.

use std::io::Write;

use flatelab_engine::Format;
use libdeflater::{CompressionLvl, Compressor, DecompressionError, Decompressor};

use super::package::package;
use super::{Codec, Peer};
use crate::Ability::*;
use crate::calls::Memory;
use crate::{Job, OutOfRoom, Outcome, Output};

pub(super) static PEER: Peer = Peer {
    name: "libdeflate",
    package: package!("libdeflater"),
    // The crate takes the number of the C release that it bundles.
    back_end: Some(|| format!("C libdeflate {}", PEER.package.series().unwrap_or("?"))),
    formats: &Format::ALL,
    decoder: Some(Codec(&[Capacity, RoomError], decode)),
    encoder: Some(Codec(&[Level, Bound, Capacity, RoomError], encode)),
};

fn decode(job: &Job, output: &mut Output) -> Outcome {
    let decompress = match job.format {
        Format::Raw => Decompressor::deflate_decompress,
        Format::Zlib => Decompressor::zlib_decompress,
        Format::Gzip => Decompressor::gzip_decompress,
    };
    let mut buffer = Memory::Plain.output(job.whole_room());
    match decompress(&mut Decompressor::new(), &job.input.bytes(), &mut buffer) {
        Err(DecompressionError::InsufficientSpace) => Err(OutOfRoom.into()),
        size => Ok(output.write_all(&buffer[..size?])?),
    }
}

fn encode(job: &Job, output: &mut Output) -> Outcome {
    let compress = match job.format {
        Format::Raw => Compressor::deflate_compress,
        Format::Zlib => Compressor::zlib_compress,
        Format::Gzip => Compressor::gzip_compress,
    };
    let level = CompressionLvl::new(job.level().into()).map_err(|_| "no such level")?;
    let (mut compressor, input) = (Compressor::new(level), job.input.bytes());
    let bound = match job.format {
        Format::Raw => compressor.deflate_compress_bound(input.len()),
        Format::Zlib => compressor.zlib_compress_bound(input.len()),
        Format::Gzip => compressor.gzip_compress_bound(input.len()),
    };
    output.bound(bound as u64);
    let mut buffer =
        Memory::Plain.output(if job.asks_for_bound() { bound } else { job.whole_room() });
    let size = compress(&mut compressor, &input, &mut buffer).map_err(|_| OutOfRoom)?;
    Ok(output.write_all(&buffer[..size])?)
}
