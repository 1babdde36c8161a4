//! Driving an encoder that is a `Write`.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use crate::{Job, Output};

/// An output that an encoder can own while flushes are marked from outside.
#[derive(Clone)]
pub(super) struct SharedOutput<'a>(Rc<RefCell<&'a mut Output>>);

impl<'a> SharedOutput<'a> {
    pub fn new(output: &'a mut Output) -> Self {
        Self(Rc::new(RefCell::new(output)))
    }

    pub fn flushed(&self) {
        self.0.borrow_mut().flushed();
    }

    /// Writes the job's pieces to `codec`, whose `flush` is a sync flush, and gives it back.
    pub fn feed<W: Write>(&self, job: &Job, mut codec: W) -> io::Result<W> {
        for piece in job.pieces() {
            codec.write_all(piece.bytes)?;
            if piece.flush.is_some() {
                codec.flush()?;
                self.flushed();
            }
        }
        Ok(codec)
    }
}

impl Write for SharedOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
