//! Each implementation, writing a zlib stream.

use std::io::{Cursor, Write};

use flatelab_engine::{DeflateOptions, Deflater, Format};

use crate::race::{Contender, Output};

type Deflate = for<'a> fn(u8, &[u8], &'a mut [u8]) -> Output<'a>;

pub fn all(level: u8) -> Vec<Contender> {
    let deflaters: [(_, Deflate); _] = [
        ("flatelab", engine),
        ("libdeflate", libdeflate),
        ("zlib-rs", zlib_rs),
        ("miniz_oxide", miniz_oxide),
        ("zlib", c_zlib),
    ];
    let contender = |(name, deflate): (_, Deflate)| Contender {
        name,
        run: Box::new(move |data, buffer| deflate(level, data, buffer)),
    };
    deflaters.map(contender).into()
}

fn engine<'a>(level: u8, data: &[u8], buffer: &'a mut [u8]) -> Output<'a> {
    let options = DeflateOptions::new(Format::Zlib).level(level);
    let mut deflater = Deflater::new(Cursor::new(&mut *buffer), &options).ok()?;
    deflater.write_all(data).ok()?;
    let length = deflater.finish().ok()?.position() as usize;
    Some(buffer[..length].into())
}

fn libdeflate<'a>(level: u8, data: &[u8], buffer: &'a mut [u8]) -> Output<'a> {
    let level = libdeflater::CompressionLvl::new(level.into()).ok()?;
    let length = libdeflater::Compressor::new(level).zlib_compress(data, buffer).ok()?;
    Some(buffer[..length].into())
}

fn zlib_rs<'a>(level: u8, data: &[u8], buffer: &'a mut [u8]) -> Output<'a> {
    let config = zlib_rs::DeflateConfig::new(level.into());
    let (stream, code) = zlib_rs::compress_slice(buffer, data, config);
    (code == zlib_rs::ReturnCode::Ok).then_some((&*stream).into())
}

fn miniz_oxide<'a>(level: u8, data: &[u8], buffer: &'a mut [u8]) -> Output<'a> {
    use miniz_oxide::deflate::core as miniz;
    let flags = miniz::create_comp_flags_from_zip_params(level.into(), 15, 0);
    let mut compressor = miniz::CompressorOxide::new(flags);
    let (status, _, length) =
        miniz::compress(&mut compressor, data, buffer, miniz::TDEFLFlush::Finish);
    (status == miniz::TDEFLStatus::Done).then_some(buffer[..length].into())
}

/// Called directly, as the library's peer would add a copy to C zlib's time.
pub fn c_zlib<'a>(level: u8, data: &[u8], buffer: &'a mut [u8]) -> Output<'a> {
    let mut length = buffer.len().try_into().ok()?;
    let size = data.len().try_into().ok()?;
    // SAFETY: each pointer goes with the length of its slice.
    let code = unsafe {
        libz_sys::compress2(buffer.as_mut_ptr(), &mut length, data.as_ptr(), size, level.into())
    };
    (code == libz_sys::Z_OK).then_some(buffer[..length as usize].into())
}
