//! libdeflate. It works on whole buffers only, and is lenient on purpose: never an oracle.

use std::io::Write;

use flatelab_engine::Format;
use libdeflater::{CompressionLvl, Compressor, Decompressor};

use super::{Codec, Peer};
use crate::{Ability, Job, Outcome, Output};

pub(super) static PEER: Peer = Peer {
    name: "libdeflate",
    package: ("libdeflater", "1.27.1"),
    back_end: Some(|| "C libdeflate 1.27".into()),
    formats: &Format::ALL,
    decoder: Some(Codec(&[], decode)),
    encoder: Some(Codec(&[Ability::Level], encode)),
};

fn decode(job: &Job, output: &mut Output) -> Outcome {
    let decompress = match job.format {
        Format::Raw => Decompressor::deflate_decompress,
        Format::Zlib => Decompressor::zlib_decompress,
        Format::Gzip => Decompressor::gzip_decompress,
    };
    let mut buffer = vec![0; job.output_size.try_into()?];
    let size = decompress(&mut Decompressor::new(), &job.input.bytes(), &mut buffer)?;
    Ok(output.write_all(&buffer[..size])?)
}

fn encode(job: &Job, output: &mut Output) -> Outcome {
    let compress = match job.format {
        Format::Raw => Compressor::deflate_compress,
        Format::Zlib => Compressor::zlib_compress,
        Format::Gzip => Compressor::gzip_compress,
    };
    let level = CompressionLvl::new(job.level().into()).map_err(|_| "no such level")?;
    let (mut compressor, input) = (Compressor::new(level), job.input.bytes());
    let mut buffer = vec![0; compressor.gzip_compress_bound(input.len())];
    let size = compress(&mut compressor, &input, &mut buffer)?;
    Ok(output.write_all(&buffer[..size])?)
}
