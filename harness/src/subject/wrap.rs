//! Subjects made from a function, a [`Read`] wrapper or a [`Write`] wrapper.
//!
//! ```
//! use flatelab::engine::{DeflateOptions, Deflater};
//! use flatelab::{Format, Suite, wrap};
//!
//! let options = DeflateOptions::new(Format::Zlib);
//! let encoder = wrap::writer(move |sink, _| Ok(Deflater::new(sink, &options)?), Deflater::finish);
//! Suite::encoder(Format::Zlib).only("basic").test_subject(encoder).assert_success();
//! ```

use std::fmt::Debug;
use std::io::{self, BufRead, Read, Write};
use std::sync::{Arc, Mutex, MutexGuard};

use flatelab_vectors::Blob;

use super::{Ability, Job, Outcome, Output, Subject};
use crate::lock::locked;

type Run = dyn Fn(&Job, &mut Output) -> Outcome + Send + Sync;

/// A [`Subject`] that one of this module's functions made.
#[derive(Clone)]
#[must_use]
pub struct Wrapped {
    abilities: Vec<Ability>,
    run: Arc<Run>,
}

/// A function from the whole input to the whole output. An error is a refusal.
pub fn function<E: Debug>(
    function: impl Fn(&[u8]) -> Result<Vec<u8>, E> + Send + Sync + 'static,
) -> Wrapped {
    Wrapped::new(&[], move |job, output| call_on_whole(&function, job, output))
}

/// Does a job with such a function.
pub(crate) fn call_on_whole<E: Debug>(
    function: impl Fn(&[u8]) -> Result<Vec<u8>, E>,
    job: &Job,
    output: &mut Output,
) -> Outcome {
    let bytes = function(&job.input.bytes()).map_err(|error| format!("{error:?}"))?;
    Ok(output.write_all(&bytes)?)
}

/// A decoder or an encoder that wraps a reader. It gets its input in pieces of many sizes, and is
/// read through buffers of many sizes.
pub fn reader<R: Read>(
    open: impl Fn(Source, &Job) -> io::Result<R> + Send + Sync + 'static,
) -> Wrapped {
    Wrapped::new(&[Ability::Chunks, Ability::Splits, Ability::Buffer], move |job, output| {
        Ok(output.read_from(open(Source::new(job), job)?, job.buffer_size())?)
    })
}

/// A decoder or an encoder that wraps a writer, and the call that ends its stream. It gets its
/// input in pieces of many sizes. An encoder's `flush` is held to the promise of a sync flush.
pub fn writer<W: Write, T>(
    open: impl Fn(Sink, &Job) -> io::Result<W> + Send + Sync + 'static,
    finish: impl Fn(W) -> io::Result<T> + Send + Sync + 'static,
) -> Wrapped {
    Wrapped::new(&[Ability::Chunks, Ability::Splits, Ability::SyncFlush], move |job, output| {
        write_pieces(job, output, |sink| open(sink, job), &finish)
    })
}

impl Wrapped {
    fn new(
        abilities: &[Ability],
        run: impl Fn(&Job, &mut Output) -> Outcome + Send + Sync + 'static,
    ) -> Self {
        Self { abilities: abilities.into(), run: Arc::new(run) }
    }

    /// Adds a part of the job that is honoured when the wrapper is opened, such as its level.
    pub fn with(mut self, ability: Ability) -> Self {
        self.abilities.push(ability);
        self
    }

    /// Takes an ability away, such as the sync flush of a writer that promises none.
    pub fn without(mut self, ability: Ability) -> Self {
        self.abilities.retain(|&it| it != ability);
        self
    }
}

impl Subject for Wrapped {
    fn abilities(&self) -> &[Ability] {
        &self.abilities
    }

    fn run(&self, job: &Job, output: &mut Output) -> Outcome {
        (self.run)(job, output)
    }
}

/// A job's input, no more than one piece at a time.
pub struct Source {
    input: Blob,
    position: u64,
    /// Where the pieces that are not yet consumed end, the last first.
    ends: Vec<u64>,
}

impl Source {
    fn new(job: &Job) -> Self {
        let mut end = 0;
        let mut ends = Vec::new();
        for piece in job.pieces().filter(|piece| !piece.bytes.is_empty()) {
            end += piece.bytes.len() as u64;
            ends.push(end);
        }
        ends.reverse();
        Self { input: job.input.clone(), position: 0, ends }
    }
}

impl BufRead for Source {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let left_in_piece = self.ends.last().map_or(0, |end| end - self.position);
        let rest = self.input.at(self.position);
        Ok(&rest[..rest.len().min(left_in_piece as usize)])
    }

    fn consume(&mut self, count: usize) {
        self.position += count as u64;
        self.ends.pop_if(|end| *end <= self.position);
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

/// A job's output, for a wrapper to own.
#[derive(Clone)]
pub struct Sink(Arc<Mutex<Output>>);

impl Sink {
    /// Moves `output` into a sink for as long as `work` takes.
    pub(crate) fn lend<T>(output: &mut Output, work: impl FnOnce(&Self) -> T) -> T {
        let sink = Self(Arc::new(Mutex::new(std::mem::take(output))));
        let result = work(&sink);
        *output = std::mem::take(&mut sink.output());
        result
    }

    pub(crate) fn output(&self) -> MutexGuard<'_, Output> {
        locked(&self.0)
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Does a job with a writer, whose `flush` is a sync flush.
pub(crate) fn write_pieces<W: Write, T>(
    job: &Job,
    output: &mut Output,
    open: impl FnOnce(Sink) -> io::Result<W>,
    finish: impl FnOnce(W) -> io::Result<T>,
) -> Outcome {
    Sink::lend(output, |sink| {
        let mut writer = open(sink.clone())?;
        for piece in job.pieces() {
            writer.write_all(piece.bytes)?;
            if piece.flush.is_some() {
                writer.flush()?;
                sink.output().flushed();
            }
        }
        finish(writer)?;
        Ok(())
    })
}
