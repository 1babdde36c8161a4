//! What an inflater is told before it starts.

use std::sync::Arc;

use crate::alphabet::MAX_DISTANCE;
use crate::{Format, Rule};

/// How to read a stream.
#[derive(Clone, Debug)]
pub struct InflateOptions {
    pub(crate) format: Format,
    pub(crate) dictionary: Option<Arc<[u8]>>,
    pub(super) window_size: usize,
    pub(super) max_output: u64,
    pub(super) allowed: Vec<Rule>,
    pub(super) embedded: bool,
    pub(super) fast_lane: bool,
}

impl InflateOptions {
    /// Every check on, no dictionary, and no limit on the output.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            dictionary: None,
            window_size: MAX_DISTANCE,
            max_output: u64::MAX,
            allowed: Vec::new(),
            embedded: false,
            fast_lane: true,
        }
    }

    /// The format that these options read.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The preset dictionary of a raw stream, or of a zlib stream that asks for one.
    pub fn dictionary(self, dictionary: &[u8]) -> Self {
        Self { dictionary: Some(dictionary.into()), ..self }
    }

    /// Holds matches to a window of `2^bits` bytes, in any format.
    pub fn window_bits(self, bits: u8) -> Self {
        Self { window_size: 1 << bits.min(15), ..self }
    }

    /// Gives up, with [`OutputLimit`](crate::InflateError::OutputLimit), beyond this much output.
    pub fn max_output(self, bytes: u64) -> Self {
        Self { max_output: bytes, ..self }
    }

    /// Leaves out findings against `rule`. Where decoding cannot go on, it still ends there.
    /// With [`Rule::DistanceTooFar`] allowed, bytes from before the start are zeros.
    pub fn allow(mut self, rule: Rule) -> Self {
        self.allowed.push(rule);
        self
    }

    /// The stream lies inside other data, so what follows its end is not judged.
    pub fn embedded(self) -> Self {
        Self { embedded: true, ..self }
    }

    /// Decodes every symbol on the plain path. Only the speed differs; tests compare the two.
    pub fn without_fast_lane(self) -> Self {
        Self { fast_lane: false, ..self }
    }
}
