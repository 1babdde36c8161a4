//! Cases too large to assemble: one stretch of whole bytes, repeated very often.

use flatelab_engine::text::{Assembly, Script};
use flatelab_engine::{Expectation, Format};

use crate::case::Source;
use crate::{Blob, Case, Vector};

/// Parts of a blob are at least this long, so that it is quick to go through.
const PART_SIZE: usize = 64 * 1024;

/// The text `before`, `turn` so many `times`, and `after`. Each turn must add the same whole bytes
/// to the stream, and the same to the output.
#[derive(Debug)]
pub(crate) struct Huge {
    name: &'static str,
    description: &'static str,
    before: &'static str,
    turn: &'static str,
    times: u64,
    after: &'static str,
}

const BODIES: &[Huge] = &[
    Huge {
        name: "one-block-past-4-gib",
        description: "One block with over 4 GiB of output: positions pass 32 bits, ISIZE wraps.",
        before: "dynamic { literal noise(129); repeat 254 { match 258 129 }",
        turn: "repeat 8 { match 258 32766 }",
        times: 2_100_000,
        after: "}",
    },
    Huge {
        name: "exactly-4-gib",
        description: "Exactly 2^32 bytes of 0xFF, so that ISIZE is zero and even 64-bit Adler-32 \
            sums overflow unless they are reduced.",
        before: "fixed { literal 255*2048",
        turn: "repeat 8 { match 256 1 }",
        times: (1 << 21) - 1,
        after: "}",
    },
    Huge {
        name: "stored-past-4-gib",
        description: "Over 4 GiB of stored blocks: the input's position passes 32 bits too.",
        before: "",
        turn: "stored { literal noise(65535) }",
        times: 65_600,
        after: "fixed { match 258 32768 }",
    },
    Huge {
        name: "empty-stored-blocks",
        description: "Five million empty stored blocks, which must take no memory or stack.",
        before: "",
        turn: "stored {}",
        times: 5_000_000,
        after: "stored { literal \"end\" }",
    },
    Huge {
        name: "empty-fixed-blocks",
        description: "Four million empty fixed blocks: slow if each builds the tables anew.",
        before: "",
        turn: "repeat 4 { fixed {} }",
        times: 1_000_000,
        after: "fixed { literal \"end\" }",
    },
    Huge {
        name: "empty-dynamic-blocks",
        description: "A million empty dynamic blocks, whose tables must not pile up.",
        before: "",
        turn: "repeat 8 { dynamic {} }",
        times: 125_000,
        after: "fixed { literal \"end\" }",
    },
];

const MEMBERS: &Huge = &Huge {
    name: "members",
    description: "A million members of one byte each, which must take no memory or stack.",
    before: "",
    turn: "gzip { fixed { literal \"m\" } }",
    times: 1_000_000,
    after: "",
};

/// The cases in `format` that take long. Their bytes are never all in memory.
pub fn huge(format: Format) -> Vec<Case> {
    let members = (format == Format::Gzip).then_some(MEMBERS);
    BODIES.iter().chain(members).map(|huge| huge.case(format)).collect()
}

impl Huge {
    fn is_body(&self) -> bool {
        !self.turn.starts_with("gzip")
    }

    fn case(&'static self, format: Format) -> Case {
        Case {
            id: format!("huge/{}.{format}", self.name),
            format,
            description: self.description.into(),
            rfc: if self.is_body() { "1951 3.3" } else { "1952 2.2" }.into(),
            expect: Expectation::Accept,
            rule: None,
            bit: None,
            source: Source::Huge(self),
        }
    }

    pub(crate) fn build(&self, format: Format) -> Vector {
        let [once, twice] = [1, 2].map(|times| self.assemble(format, times, "").output);
        let output = self.stretch(&once, &twice);
        let trailer = if self.is_body() { trailer(format, &output) } else { String::new() };
        let [once, twice] = [1, 2].map(|times| self.assemble(format, times, &trailer).stream);
        Vector { stream: self.stretch(&once, &twice), output: Some(output), dictionary: None }
    }

    fn assemble(&self, format: Format, times: u64, trailer: &str) -> Assembly {
        let Self { before, turn, after, .. } = self;
        let mut text = format!("{before}\nrepeat {times} {{ {turn} }}\n{after}");
        if self.is_body() {
            text = format!("{format} {{ {text}\n{trailer} }}");
        }
        let assembly = Script::parse(&text).and_then(|script| script.assemble_with_output());
        assembly.unwrap_or_else(|error| panic!("case huge/{}: {error}", self.name))
    }

    /// The bytes for all turns, from those for one turn and for two.
    fn stretch(&self, once: &[u8], twice: &[u8]) -> Blob {
        let same = once.iter().zip(twice).take_while(|(a, b)| a == b).count();
        let turn = &twice[same..][..twice.len() - once.len()];
        let per_part = PART_SIZE.div_ceil(turn.len().max(1));
        let (parts, rest) =
            ((self.times - 1) / per_part as u64, (self.times - 1) % per_part as u64);
        Blob::from_parts([
            (once[..same].into(), 1),
            (turn.repeat(per_part), parts),
            (turn.repeat(rest as usize), 1),
            (once[same..].into(), 1),
        ])
    }
}

/// The statements that set the trailer for `output`.
fn trailer(format: Format, output: &Blob) -> String {
    match format {
        Format::Raw => String::new(),
        Format::Zlib => {
            let mut sum = simd_adler32::Adler32::new();
            output.chunks().for_each(|chunk| sum.write(chunk));
            format!("adler32 {}", sum.finish())
        }
        Format::Gzip => {
            let mut sum = crc32fast::Hasher::new();
            output.chunks().for_each(|chunk| sum.update(chunk));
            format!("crc32 {}; isize {}", sum.finalize(), output.len() as u32)
        }
    }
}
