//! The engine against things that are simple enough to write out here from the RFCs.

use flatelab_engine::text::Data;
use flatelab_engine::{DeflateOptions, Format, InflateOptions, Inflater, Rule, deflate};

/// RFC 1950 2.2.
fn adler32(data: &[u8]) -> u32 {
    let (mut s1, mut s2) = (1, 0);
    for &byte in data {
        s1 = (s1 + u32::from(byte)) % 65_521;
        s2 = (s2 + s1) % 65_521;
    }
    s2 * 65_536 + s1
}

/// RFC 1952 8, one bit at a time.
fn crc32(data: &[u8]) -> u32 {
    let shift = |crc: u32, _| if crc & 1 == 1 { crc >> 1 ^ 0xedb8_8320 } else { crc >> 1 };
    !data.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}

/// Stored blocks of 2,048 bytes, and then an empty final one (RFC 1951 3.2.4).
fn smallest_encoder(data: &[u8]) -> Vec<u8> {
    let block = |bfinal: u8, bytes: &[u8]| {
        let len = bytes.len() as u16;
        [&[bfinal][..], &len.to_le_bytes(), &(!len).to_le_bytes(), bytes].concat()
    };
    data.chunks(2048).flat_map(|bytes| block(0, bytes)).chain(block(1, &[])).collect()
}

/// Sizes around a block, a vector register, the 5,552 bytes after which Adler-32's sums must be
/// reduced, and every buffer. Bytes of 255 make those sums grow fastest.
fn samples() -> impl Iterator<Item = Vec<u8>> {
    let sizes = (0..=130).chain([2047, 2048, 2049, 5551, 5552, 5553, 65_521, 600_000]);
    sizes.flat_map(|size| [vec![255; size], Data::noise(size as u64, 1).to_vec()])
}

/// The output, and the rules that were broken.
fn inflated(stream: &[u8], format: Format) -> (Vec<u8>, Vec<Rule>) {
    let mut output = Vec::new();
    let report = Inflater::new(stream, &InflateOptions::new(format)).copy_to(&mut output).unwrap();
    (output, report.counts.into_keys().collect())
}

#[test]
fn the_smallest_encoders_output_is_valid() {
    for data in samples() {
        let size = data.len();
        assert!(inflated(&smallest_encoder(&data), Format::Raw) == (data, vec![]), "{size} bytes");
    }
}

#[test]
fn adler32_is_as_defined() {
    assert_eq!(adler32(b"abc"), (98 + 196 + 295) * 65_536 + 295);
    for data in samples() {
        let stream =
            |sum: u32| [&[0x78, 1], &*smallest_encoder(&data), &sum.to_be_bytes()].concat();
        let sum = adler32(&data);
        assert_eq!(inflated(&stream(sum), Format::Zlib).1, []);
        assert_eq!(inflated(&stream(sum ^ 1), Format::Zlib).1, [Rule::ZlibAdler32]);
        let written = deflate(&data, &DeflateOptions::new(Format::Zlib)).unwrap();
        assert!(written.ends_with(&sum.to_be_bytes()), "{} bytes", data.len());
    }
}

#[test]
fn crc32_is_as_defined() {
    const HEADER: &[u8] = &[0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255];
    assert_eq!(crc32(b"123456789"), 0xcbf4_3926);
    for data in samples() {
        let trailer = |crc: u32| [crc, data.len() as u32].map(u32::to_le_bytes).concat();
        let stream = |crc| [HEADER, &smallest_encoder(&data), &trailer(crc)].concat();
        let crc = crc32(&data);
        assert_eq!(inflated(&stream(crc), Format::Gzip).1, []);
        assert_eq!(inflated(&stream(crc ^ 1), Format::Gzip).1, [Rule::GzipCrc32]);
        let written = deflate(&data, &DeflateOptions::new(Format::Gzip)).unwrap();
        assert!(written.ends_with(&trailer(crc)), "{} bytes", data.len());
    }
}
