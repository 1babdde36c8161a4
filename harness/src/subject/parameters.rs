//! What the suite varies besides the input.

use flatelab_engine::Strategy;

use super::{Ability, Call, DecoderFlush, Extra, Flush, HeaderShape, Reuse, Way};

/// A piece of this size, and the call that follows it.
pub(crate) type Step = (usize, Option<Call>);

/// How the input is cut into pieces.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Feed {
    #[default]
    Whole,
    Chunks(usize),
    /// These steps, and then the rest.
    Steps(Vec<Step>),
}

impl Feed {
    pub fn steps(&self) -> &[Step] {
        if let Self::Steps(steps) = self { steps } else { &[] }
    }

    pub fn calls(&self) -> impl Iterator<Item = Call> {
        self.steps().iter().filter_map(|step| step.1)
    }

    pub fn flushes(&self) -> impl Iterator<Item = Flush> {
        self.calls().filter_map(Call::flush)
    }
}

/// A limit on the output. Its measure is the size of a decoder's right output, or of an
/// encoder's input, so that it keeps its meaning while a case shrinks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Capacity {
    Bytes(u64),
    ShortBy(u32),
    Percent(u8),
}

impl Capacity {
    pub fn bytes(self, measure: u64) -> u64 {
        match self {
            Self::Bytes(bytes) => bytes,
            Self::ShortBy(bytes) => measure.saturating_sub(bytes.into()),
            Self::Percent(share) => measure * u64::from(share) / 100,
        }
    }
}

/// What the suite varies besides the input. Displays as the end of a case id.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Parameters {
    pub level: Option<u8>,
    pub window_bits: Option<u8>,
    pub strategy: Option<Strategy>,
    pub memory_level: Option<u8>,
    pub header: Option<HeaderShape>,
    /// For a gzip header's extra field, name and comment.
    pub field_room: Option<[usize; 3]>,
    pub reuse: Option<Reuse>,
    pub way: Option<Way>,
    pub feed: Feed,
    pub finishes_with_data: bool,
    pub decoder_flush: Option<DecoderFlush>,
    pub buffer_size: Option<usize>,
    pub flush_room: Option<usize>,
    pub capacity: Option<Capacity>,
    pub asks_for_bound: bool,
    /// A library's buffers start at a guard page, instead of ending at one.
    pub guards_start: bool,
    /// What the memory that a library is given holds.
    pub fill: Option<u8>,
    /// Which of a library's allocations is refused, counting from 1.
    pub refused_allocation: Option<u32>,
    pub extra: Option<Extra>,
}

/// Defines a method for each optional field, which sets it.
macro_rules! setters {
    ($($name:ident: $field:ident $kind:ty,)*) => {$(
        pub fn $name(self, value: impl Into<Option<$kind>>) -> Self {
            Self { $field: value.into(), ..self }
        }
    )*};
}

impl Parameters {
    setters! {
        level: level u8,
        window: window_bits u8,
        strategy: strategy Strategy,
        memory: memory_level u8,
        header: header HeaderShape,
        fields: field_room [usize; 3],
        reuse: reuse Reuse,
        way: way Way,
        flush: decoder_flush DecoderFlush,
        buffer: buffer_size usize,
        room: flush_room usize,
        capacity: capacity Capacity,
        fill: fill u8,
        refuse: refused_allocation u32,
        extra: extra Extra,
    }

    pub fn chunks(self, size: usize) -> Self {
        Self { feed: Feed::Chunks(size), ..self }
    }

    /// Pieces, each perhaps with a flush.
    pub fn steps(self, steps: impl Into<Vec<(usize, Option<Flush>)>>) -> Self {
        let steps = steps.into().into_iter().map(|(size, flush)| (size, flush.map(Call::Flush)));
        Self { feed: Feed::Steps(steps.collect()), ..self }
    }

    /// Pieces, each with a call.
    pub fn calls(self, steps: impl IntoIterator<Item = (usize, Call)>) -> Self {
        let steps = steps.into_iter().map(|(size, call)| (size, Some(call)));
        Self { feed: Feed::Steps(steps.collect()), ..self }
    }

    pub fn finish_with_data(self) -> Self {
        Self { finishes_with_data: true, ..self }
    }

    pub fn bound(self) -> Self {
        Self { asks_for_bound: true, ..self }
    }

    pub fn guard_start(self) -> Self {
        Self { guards_start: true, ..self }
    }

    /// The abilities that it takes to honour them.
    pub fn needs(&self) -> impl Iterator<Item = Ability> + use<> {
        let flushes = |flush| self.feed.flushes().any(|it| it == flush);
        let calls = |is_it: fn(Call) -> bool| self.feed.calls().any(is_it);
        let changes_strategy =
            calls(|it| matches!(it, Call::Change(_, strategy) if strategy != Strategy::Default));
        let needs = [
            (Ability::Level, self.level.is_some()),
            (Ability::Window, self.window_bits.is_some()),
            (Ability::Chunks, matches!(self.feed, Feed::Chunks(_))),
            (Ability::Splits, matches!(self.feed, Feed::Steps(_))),
            (Ability::Buffer, self.buffer_size.is_some()),
            (Ability::SyncFlush, flushes(Flush::Sync)),
            (Ability::FullFlush, flushes(Flush::Full)),
            (Ability::PartialFlush, flushes(Flush::Partial)),
            (Ability::BlockFlush, flushes(Flush::Block)),
            (Ability::Strategy, self.strategy.is_some() || changes_strategy),
            (Ability::MemoryLevel, self.memory_level.is_some()),
            (Ability::Change, calls(|it| matches!(it, Call::Change(..)))),
            (Ability::CopyState, calls(|it| matches!(it, Call::Copy(_)))),
            (Ability::Reuse, self.reuse.is_some()),
            (Ability::FinishWithData, self.finishes_with_data),
            (Ability::FlushRoom, self.flush_room.is_some()),
            (Ability::Header, self.header.is_some() || self.field_room.is_some()),
            (Ability::HeaderFlags, self.header.is_some_and(|it| it.is_text || it.has_crc)),
            (Ability::Bound, self.asks_for_bound),
            (Ability::DecoderFlush, self.decoder_flush.is_some()),
            (Ability::Capacity, self.capacity.is_some()),
            (Ability::OneShot, self.way == Some(Way::OneShot)),
            (Ability::Callback, self.way == Some(Way::Callback)),
            (Ability::Guards, self.guards_start || self.fill.is_some()),
            (Ability::Allocator, self.refused_allocation.is_some()),
            (Ability::ZlibCalls, self.extra.is_some()),
        ];
        needs.into_iter().filter_map(|(ability, is_needed)| is_needed.then_some(ability))
    }
}
