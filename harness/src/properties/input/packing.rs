//! Data packed into containers, a stream for each part.

use std::io::Write;

use flatelab_engine::{DeflateOptions, Deflater, Format};
use rawzip::{CompressionMethod, ZipArchiveWriter};

use super::compressed;

/// The first part is the image, and the others take turns as a text and as a frame.
pub(super) fn png(parts: &[&[u8]], layout: u8) -> Vec<u8> {
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    let mut chunk = |kind: &[u8], start: &[u8], data: &[u8]| {
        let body = [kind, start, data].concat();
        file.extend((body.len() as u32 - 4).to_be_bytes());
        file.extend(body.iter().chain(&crc32fast::hash(&body).to_be_bytes()));
    };
    chunk(b"IHDR", &[0; 13], &[]);
    for (index, part) in parts.iter().enumerate() {
        let stream = compressed(part, Format::Zlib, layout % 10);
        let pieces = stream.chunks(usize::from(layout) + 1);
        match (index, (index + usize::from(layout)) % 3) {
            (0, _) => pieces.for_each(|piece| chunk(b"IDAT", &[], piece)),
            (_, 0) => chunk(b"zTXt", b"Title\0\0", &stream),
            (_, 1) => chunk(b"iTXt", b"Title\0\x01\0en\0\0", &stream),
            _ => {
                chunk(b"fcTL", &[0; 26], &[]);
                pieces.for_each(|piece| chunk(b"fdAT", &[0; 4], piece));
            }
        }
    }
    chunk(b"IEND", &[], &[]);
    file
}

/// With data before it, for most layouts.
pub(super) fn zip(parts: &[&[u8]], layout: u8) -> Vec<u8> {
    let write = || -> anyhow::Result<Vec<u8>> {
        let mut archive = ZipArchiveWriter::new(Vec::new());
        let options = DeflateOptions::new(Format::Raw).level(layout % 10);
        for (index, part) in parts.iter().enumerate() {
            let name = index.to_string();
            let (mut entry, config) = archive
                .new_file(name.as_str())
                .compression_method(CompressionMethod::DEFLATE)
                .start()?;
            let mut writer = config.wrap(Deflater::new(&mut entry, &options)?);
            writer.write_all(part)?;
            let (deflater, descriptor) = writer.finish()?;
            deflater.finish()?;
            entry.finish(descriptor)?;
        }
        Ok(archive.finish()?)
    };
    [b"#!/bin/sh\n".repeat(usize::from(layout % 4)), write().expect("memory can be written")]
        .concat()
}
