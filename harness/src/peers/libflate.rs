//! libflate, with its default options.

use flatelab_engine::Format;
use libflate::{deflate, gzip, zlib};

use super::writer::SharedOutput;
use super::{Codec, Peer};
use crate::Ability::*;
use crate::{Job, Outcome, Output};

pub(super) static PEER: Peer = Peer {
    name: "libflate",
    package: ("libflate", "2.3.2"),
    back_end: None,
    formats: &Format::ALL,
    decoder: Some(Codec(&[Chunks, Splits, Buffer], decode)),
    encoder: Some(Codec(&[Chunks, Splits], encode)),
};

fn decode(job: &Job, output: &mut Output) -> Outcome {
    let (input, size) = (job.reader(), job.buffer_size());
    Ok(match job.format {
        Format::Raw => output.read_from(deflate::Decoder::new(input), size),
        Format::Zlib => output.read_from(zlib::Decoder::new(input)?, size),
        Format::Gzip => output.read_from(gzip::MultiDecoder::new(input)?, size),
    }?)
}

fn encode(job: &Job, output: &mut Output) -> Outcome {
    let to = SharedOutput::new(output);
    match job.format {
        Format::Raw => to.feed(job, deflate::Encoder::new(to.clone()))?.finish().into_result()?,
        Format::Zlib => to.feed(job, zlib::Encoder::new(to.clone())?)?.finish().into_result()?,
        Format::Gzip => to.feed(job, gzip::Encoder::new(to.clone())?)?.finish().into_result()?,
    };
    Ok(())
}
