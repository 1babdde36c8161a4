//! Inputs for the tests: streams, and containers written out field by field.

use flatelab::engine::text::{Data, Script};
use flatelab::engine::{DeflateOptions, Format, deflate};

/// A fixed block: `a`, then a match that reaches before the start, at bit 18.
pub const TOO_FAR: &[u8] = b"\x4b\x04\x42\x00";

pub fn assembled(text: &str) -> Vec<u8> {
    Script::parse(text).unwrap().assemble().unwrap()
}

pub fn compressed(format: Format, data: impl AsRef<[u8]>) -> Vec<u8> {
    deflate(data.as_ref(), &DeflateOptions::new(format)).unwrap()
}

pub fn noise(count: u64) -> Vec<u8> {
    Data::noise(count, 1).to_vec()
}

/// Compressible, but not so much that the stream is short.
pub fn numbers(count: u32) -> Vec<u8> {
    (0..count).flat_map(|number| format!("{}\n", number * number).into_bytes()).collect()
}

pub fn unhex(text: &str) -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&text[at..at + 2], 16).unwrap();
    (0..text.len()).step_by(2).map(byte).collect()
}

/// A PNG with these chunks, and IEND.
pub fn png(chunks: &[(&str, &[u8])]) -> Vec<u8> {
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    for (kind, data) in chunks.iter().chain(&[("IEND", &[][..])]) {
        let body = [kind.as_bytes(), data].concat();
        file.extend((data.len() as u32).to_be_bytes());
        file.extend(body.iter().chain(&crc32fast::hash(&body).to_be_bytes()));
    }
    file
}

#[derive(Clone)]
pub struct ZipEntry {
    pub name: &'static str,
    pub flags: u16,
    pub method: u16,
    pub stream: Vec<u8>,
    /// The CRC-32 in the central directory, and that in the local header or data descriptor.
    pub crc32: [u32; 2],
    pub size: u64,
    /// The directory points to the first entry's data, in place of this one's.
    pub is_alias: bool,
}

pub const ENCRYPTED: u16 = 1;
pub const DATA_DESCRIPTOR: u16 = 8;

pub fn entry(name: &'static str, data: &str) -> ZipEntry {
    let (stream, crc32) = (compressed(Format::Raw, data), [crc32fast::hash(data.as_bytes()); 2]);
    ZipEntry { name, flags: 0, method: 8, stream, crc32, size: data.len() as u64, is_alias: false }
}

/// Little-endian numbers, each with its size in bytes.
fn fields(numbers: &[(u64, usize)]) -> Vec<u8> {
    numbers.iter().flat_map(|&(value, size)| value.to_le_bytes().into_iter().take(size)).collect()
}

impl ZipEntry {
    /// From the version needed to the length of the extra field: the same in both headers.
    fn shared_fields(&self, crc32: u32, sizes: [u64; 2], extra: &[u8]) -> Vec<u8> {
        let (flags, method, name) = (self.flags.into(), self.method.into(), self.name.len() as u64);
        let start = fields(&[(45, 2), (flags, 2), (method, 2), (0, 4), (crc32.into(), 4)]);
        [start, fields(&[(sizes[0], 4), (sizes[1], 4), (name, 2), (extra.len() as u64, 2)])]
            .concat()
    }

    fn local(&self) -> Vec<u8> {
        let (crc32, sizes) = (self.crc32[1], [self.stream.len() as u64, self.size]);
        let (header, descriptor) = if self.flags & DATA_DESCRIPTOR == 0 {
            (self.shared_fields(crc32, sizes, &[]), Vec::new())
        } else {
            let descriptor = [(0x0807_4b50, 4), (crc32.into(), 4), (sizes[0], 4), (sizes[1], 4)];
            (self.shared_fields(0, [0; 2], &[]), fields(&descriptor))
        };
        [b"PK\x03\x04", &header[..], self.name.as_bytes(), &self.stream, &descriptor].concat()
    }

    fn central(&self, offset: u64, is_zip64: bool) -> Vec<u8> {
        let (sizes, offset) =
            ([self.stream.len() as u64, self.size], if self.is_alias { 0 } else { offset });
        let wide = fields(&[(1, 2), (24, 2), (sizes[1], 8), (sizes[0], 8), (offset, 8)]);
        let (sizes, offset, extra) =
            if is_zip64 { ([!0; 2], !0, &wide[..]) } else { (sizes, offset, &[][..]) };
        let (shared, rest) = (
            self.shared_fields(self.crc32[0], sizes, extra),
            fields(&[(0, 6), (0, 4), (offset, 4)]),
        );
        [b"PK\x01\x02\x2d\x03", &shared[..], &rest, self.name.as_bytes(), extra].concat()
    }
}

pub fn zip(entries: &[ZipEntry]) -> Vec<u8> {
    archive(entries, false)
}

pub fn zip64(entries: &[ZipEntry]) -> Vec<u8> {
    archive(entries, true)
}

fn archive(entries: &[ZipEntry], is_zip64: bool) -> Vec<u8> {
    let (mut file, mut directory) = (Vec::new(), Vec::new());
    for entry in entries {
        directory.extend(entry.central(file.len() as u64, is_zip64));
        file.extend(entry.local());
    }
    let mut end = [entries.len(), directory.len(), file.len()].map(|it| it as u64);
    file.extend(directory);
    if is_zip64 {
        let ([count, size, start], here) = (end, file.len() as u64);
        file.extend(fields(&[(0x0606_4b50, 4), (44, 8), (45, 2), (45, 2), (0, 8)]));
        file.extend(fields(&[(count, 8), (count, 8), (size, 8), (start, 8)]));
        file.extend(fields(&[(0x0706_4b50, 4), (0, 4), (here, 8), (1, 4)]));
        end = [!0; 3];
    }
    let [count, size, start] = end;
    file.extend(fields(&[
        (0x0605_4b50, 4),
        (0, 4),
        (count, 2),
        (count, 2),
        (size, 4),
        (start, 4),
        (0, 2),
    ]));
    file
}
