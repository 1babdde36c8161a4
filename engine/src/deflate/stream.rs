//! The deflater's two entrances: a writer, and one call.

use std::fmt;
use std::io::{self, ErrorKind, Write};

use super::compressor::Compressor;
use super::wrapper::{self, Trailer};
use super::{DeflateOptions, OptionsError};
use crate::bits::BitWriter;

/// Compresses `data` into one stream.
///
/// ```
/// use flatelab_engine::{DeflateOptions, Format, deflate};
///
/// let stream = deflate(&[7; 1000], &DeflateOptions::new(Format::Zlib))?;
/// assert!(stream.len() < 20);
/// # Ok::<(), flatelab_engine::OptionsError>(())
/// ```
pub fn deflate(data: &[u8], options: &DeflateOptions) -> Result<Vec<u8>, OptionsError> {
    let mut deflater = Deflater::new(Vec::new(), options)?;
    let stream = deflater.write_all(data).and_then(|()| deflater.finish());
    Ok(stream.expect("writing to a Vec never fails"))
}

/// Compresses what is written to it into another writer, in bounded memory.
///
/// The stream depends on the data and on where it is flushed, not on how writes divide it.
/// It is complete only after [`finish`](Self::finish): dropping a deflater writes nothing.
/// A write or a flush that fails loses nothing, and can be tried again.
///
/// ```
/// use std::io::Write;
/// use flatelab_engine::{DeflateOptions, Deflater, Format};
///
/// let mut deflater = Deflater::new(Vec::new(), &DeflateOptions::new(Format::Gzip))?;
/// deflater.write_all(b"first")?;
/// deflater.flush()?;
/// assert!(deflater.get_ref().ends_with(&[0, 0, 0xff, 0xff]));
/// deflater.write_all(b"second")?;
/// let stream = deflater.finish()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Deflater<W: Write> {
    writer: W,
    compressor: Compressor,
    trailer: Trailer,
    /// What `writer` has not taken yet.
    output: BitWriter,
}

impl<W: Write> Deflater<W> {
    /// Starts a stream. Nothing is written yet.
    pub fn new(writer: W, options: &DeflateOptions) -> Result<Self, OptionsError> {
        options.validate()?;
        let mut output = BitWriter::default();
        output.write_bytes(&wrapper::header(options));
        let trailer = Trailer::new(options.format);
        Ok(Self { writer, compressor: Compressor::new(options), trailer, output })
    }

    /// As [`flush`](Self::flush), and no later match refers to anything before this point: a
    /// decoder can start here.
    pub fn full_flush(&mut self) -> io::Result<()> {
        self.flush()?;
        self.compressor.forget_history();
        Ok(())
    }

    /// The writer that the stream goes to.
    pub fn get_ref(&self) -> &W {
        &self.writer
    }

    /// Ends the stream, flushes the writer and returns it.
    pub fn finish(mut self) -> io::Result<W> {
        self.compressor.finish(&mut self.output);
        self.output.write_bytes(&self.trailer.to_bytes());
        self.send_output()?;
        self.writer.flush()?;
        Ok(self.writer)
    }

    /// Not `write_all`, which does not say how far it got before an error.
    fn send_output(&mut self) -> io::Result<()> {
        let bytes = self.output.bytes();
        let mut sent = 0;
        let mut result = Ok(());
        while sent < bytes.len() && result.is_ok() {
            match self.writer.write(&bytes[sent..]) {
                Ok(0) => result = Err(ErrorKind::WriteZero.into()),
                Ok(count) => sent += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => result = Err(error),
            }
        }
        self.output.discard_bytes(sent);
        result
    }
}

impl<W: Write> Write for Deflater<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        if self.compressor.room() == 0 && !data.is_empty() {
            // What an earlier error left goes first, so that output cannot pile up.
            self.send_output()?;
            self.compressor.make_room(&mut self.output);
            self.send_output()?;
        }
        let taken = &data[..data.len().min(self.compressor.room())];
        self.compressor.push(taken);
        self.trailer.update(taken);
        Ok(taken.len())
    }

    /// A sync flush: all data so far can be decoded from what the writer has been given, which
    /// ends with an empty stored block.
    fn flush(&mut self) -> io::Result<()> {
        self.compressor.sync(&mut self.output);
        self.send_output()?;
        self.writer.flush()
    }
}

impl<W: Write> fmt::Debug for Deflater<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deflater").finish_non_exhaustive()
    }
}
