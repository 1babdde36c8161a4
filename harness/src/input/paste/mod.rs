//! Bytes pasted as text. Each file here finds the ways in which a text reads; [`choice`] takes one.

mod abridged;
mod base64;
mod cell;
mod choice;
mod dump;
mod list;
mod string;
mod text;
mod tokens;

pub(super) use choice::{Choice, choose};

/// How deep quotes and escapes are peeled off, as in base64 inside JSON inside a log line.
const NESTING: usize = 3;

/// A way to write bytes, which `--input` can insist on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Hex,
    /// Hex, in words whose least significant byte comes first in memory.
    Words,
    Decimal,
    Octal,
    Bits,
    Base64,
    String,
}

impl Notation {
    pub const ALL: [Self; 7] = {
        use Notation::*;
        [Hex, Words, Decimal, Octal, Bits, Base64, String]
    };

    /// The value of `--input`.
    pub fn name(self) -> &'static str {
        ["hex", "words", "decimal", "octal", "bits", "base64", "string"][self as usize]
    }
}

/// One way to read a text.
#[derive(Clone)]
struct Candidate {
    notation: Notation,
    is_dump: bool,
    bytes: Vec<u8>,
    /// Ordinary text can read so too. It counts only if the bytes look like a stream.
    is_weak: bool,
}

impl Candidate {
    fn new(notation: Notation, bytes: Vec<u8>, is_weak: bool) -> Self {
        Self { notation, is_dump: false, bytes, is_weak }
    }

    fn form(&self) -> String {
        let name =
            if self.notation == Notation::Words { "hex words" } else { self.notation.name() };
        format!("{name}{}", if self.is_dump { " dump" } else { "" })
    }
}

/// All the ways in which a text reads, the likeliest first.
#[derive(Default)]
struct Candidates {
    all: Vec<Candidate>,
    /// What kept the text from reading as it seems to be meant.
    problem: Option<String>,
}

impl Candidates {
    fn of(text: &str) -> Self {
        Self::nested(text, NESTING)
    }

    fn nested(text: &str, depth: usize) -> Self {
        let mut found = Self::default();
        let is_surely_dump = dump::read(text, &mut found);
        if is_surely_dump {
            return found;
        }
        let strings = string::read(text);
        let inner = strings.first().and_then(|it| text::printable(&it.bytes)).map(text::tidy);
        // Parts of a string with escapes can pass for a list. gdb's `31 '\037'` truly is one.
        let escapes = text.matches('\\').count() - text.matches(" '\\").count();
        if inner.is_some() || strings.is_empty() || escapes < 2 {
            list::read(text, &mut found);
        }
        found.all.extend(base64::read(text));
        found.all.extend(strings);
        if let Some(inner) = inner.filter(|_| depth > 0) {
            found.all.extend(Self::nested(&inner, depth - 1).all);
        }
        found
    }
}

/// The number of the line that `part`, a slice of `text`, is in.
fn line_of(text: &str, part: &str) -> usize {
    text[..part.as_ptr().addr() - text.as_ptr().addr()].matches('\n').count() + 1
}
