//! The view that assembles again. It states what the assembler would not compute alike.

use std::fmt::Display;
use std::io::{self, Write};

use super::{Out, Printer, coded, comment};
use crate::alphabet::{CLEN_SYMBOLS, DISTANCES};
use crate::format::{CM_DEFLATE, gzip::OS_UNKNOWN};
use crate::text::data::quote;
use crate::text::{Alphabet, Role, Statement};
use crate::{
    BlockType, Event, Field, Finding, Format, InflateOptions, Item, Match, Observer, Part, Run,
    Severity,
};

const BYTES_PER_LINE: usize = 40;

/// A block whose closing brace is held back until it is known how the block ends.
struct Block {
    block_type: BlockType,
    bfinal: u32,
    has_end: bool,
    /// LEN, and how many bytes came.
    len: Option<u32>,
    stored_bytes: u32,
    /// A dynamic header that is still being read.
    header: Option<([u8; CLEN_SYMBOLS], Vec<Run>)>,
}

pub(super) struct ScriptView<'a> {
    out: Out<'a>,
    /// The line being built.
    line: Vec<u8>,
    format: Format,
    depth: usize,
    /// Bytes that wait for a full line.
    data: (Role, Vec<u8>),
    bfinal: u32,
    block: Option<Block>,
    /// After an error the output is in doubt, so checksums are stated.
    has_error: bool,
}

impl<'a> ScriptView<'a> {
    pub fn new(out: Out<'a>, options: &InflateOptions) -> Self {
        let dictionary = options.dictionary.as_deref().unwrap_or_default().to_vec();
        Self {
            out,
            line: Vec::new(),
            format: options.format,
            depth: 0,
            data: (Role::Dictionary, dictionary),
            bfinal: 0,
            block: None,
            has_error: false,
        }
    }

    /// Prints one line or several, indented.
    fn print(&mut self, text: impl Display) -> io::Result<()> {
        self.flush_data()?;
        let indent = self.depth * 2;
        text.to_string().lines().try_for_each(|line| writeln!(self.out, "{:indent$}{line}", ""))
    }

    fn data(&mut self, role: Role, bytes: &[u8]) -> io::Result<()> {
        if self.data.0 != role {
            self.flush_data()?;
            self.data.0 = role;
        }
        for &byte in bytes {
            self.data.1.push(byte);
            if self.data.1.len() == BYTES_PER_LINE {
                self.flush_data()?;
            }
        }
        Ok(())
    }

    fn flush_data(&mut self) -> io::Result<()> {
        for bytes in self.data.1.chunks(BYTES_PER_LINE) {
            self.line.clear();
            self.line.resize(self.depth * 2, b' ');
            self.line.extend(self.data.0.keyword().as_bytes());
            self.line.push(b' ');
            quote(bytes, &mut self.line);
            self.line.push(b'\n');
            self.out.write_all(&self.line)?;
        }
        self.data.1.clear();
        Ok(())
    }

    fn open(&mut self, head: impl Display) -> io::Result<()> {
        self.print(head)?;
        self.depth += 1;
        Ok(())
    }

    fn close(&mut self) -> io::Result<()> {
        self.flush_data()?;
        self.depth -= 1;
        self.print("}")
    }

    fn open_block(&mut self, btype: u32, event: &Event<'_>) -> io::Result<()> {
        self.close_block()?;
        let block_type = BlockType::ALL.get(btype as usize).copied().unwrap_or(BlockType::Fixed);
        let (number, bit) = (event.place.block.unwrap_or(0), event.bit - 1);
        self.open(format_args!("{block_type} {{  # block {number}, at bit {bit}"))?;
        self.block = Some(Block {
            block_type,
            bfinal: self.bfinal,
            has_end: block_type == BlockType::Stored,
            len: None,
            stored_bytes: 0,
            header: (block_type == BlockType::Dynamic).then(Default::default),
        });
        if btype == block_type as u32 {
            Ok(())
        } else {
            self.print(Statement::Set(Field::Btype, btype))
        }
    }

    fn close_block(&mut self) -> io::Result<()> {
        self.flush_header()?;
        let Some(block) = self.block.take() else { return Ok(()) };
        if let Some(len) = block.len.filter(|&len| len != block.stored_bytes) {
            self.print(Statement::Set(Field::Len, len))?;
        }
        if !block.has_end {
            self.print(Statement::NoEnd)?;
        }
        self.close()
    }

    fn flush_header(&mut self) -> io::Result<()> {
        let Some((clen, runs)) = self.block.as_mut().and_then(|block| block.header.take()) else {
            return Ok(());
        };
        self.print(Statement::Lengths(Alphabet::Clen, coded(&clen)))?;
        self.print(Statement::Runs(runs))
    }

    fn code_lengths(&mut self, litlen: &[u8], distance: &[u8]) -> io::Result<()> {
        self.flush_header()?;
        for (alphabet, lengths) in [(Alphabet::Litlen, litlen), (Alphabet::Distance, distance)] {
            let text = Statement::Lengths(alphabet, coded(lengths)).to_string();
            text.lines().try_for_each(|line| self.print(format_args!("# {line}")))?;
        }
        Ok(())
    }

    fn field(&mut self, field: Field, value: u32, event: &Event<'_>) -> io::Result<()> {
        let before_len =
            |block: &Block| block.block_type == BlockType::Stored && block.len.is_none();
        match (field, &mut self.block) {
            (Field::Bfinal, _) => self.bfinal = value,
            (Field::Btype, _) => self.open_block(value, event)?,
            (Field::Len, Some(block)) => block.len = Some(value),
            (Field::Padding, Some(block)) if value != 0 && !before_len(block) => {
                self.close_block()?;
                self.print(Statement::Set(field, value))?;
            }
            _ if Some(value) == usual_value(field) => {}
            _ => self.print(Statement::Set(field, value))?,
        }
        Ok(())
    }

    fn check(&mut self, field: Field, stored: u32, computed: u32) -> io::Result<()> {
        let in_trailer = matches!(field, Field::Adler32 | Field::Crc32 | Field::Isize);
        if in_trailer {
            self.close_block()?;
        }
        if stored != computed || (in_trailer && self.has_error) {
            self.print(Statement::Set(field, stored))
        } else if in_trailer || field == Field::Crc16 {
            self.print(format_args!("# {}", Statement::Set(field, stored)))
        } else {
            Ok(())
        }
    }

    fn token(&mut self, token: Match) -> io::Result<()> {
        if (token.length, token.length_symbol) == (258, 284) {
            let extra = token.distance - DISTANCES[usize::from(token.distance_symbol)].base;
            self.print(Statement::Symbol(284, 31))?;
            return self.print(Statement::DistanceSymbol(token.distance_symbol, extra));
        }
        self.flush_data()?;
        // Most lines are these, and `writeln!` would take a third of all the time.
        let mut digits = itoa::Buffer::new();
        self.out.write_all(b"    match ")?;
        self.out.write_all(digits.format(token.length).as_bytes())?;
        self.out.write_all(b" ")?;
        self.out.write_all(digits.format(token.distance).as_bytes())?;
        self.out.write_all(b"\n")
    }

    /// Closes all that is open, and cuts off what the assembler then adds to it.
    fn stop(&mut self, event: &Event<'_>) -> io::Result<()> {
        if self.block.as_ref().is_some_and(|block| block.bfinal == 0) {
            self.flush_header()?;
            self.print(Statement::Set(Field::Bfinal, 0))?;
        }
        self.close_block()?;
        self.close()?;
        self.print(Statement::KeepBits(event.bit))?;
        let bits: Vec<bool> = (0..event.width).map(|bit| event.bits >> bit & 1 == 1).collect();
        if bits.is_empty() { Ok(()) } else { self.print(Statement::Bits(bits)) }
    }
}

/// The value for which a field goes without saying.
fn usual_value(field: Field) -> Option<u32> {
    use Field::*;
    match field {
        Cm => Some(CM_DEFLATE.into()),
        Os => Some(OS_UNKNOWN.into()),
        Padding | Ftext | Fhcrc | Fextra | Fname | Fcomment | Reserved | Mtime | Xfl => Some(0),
        _ => None,
    }
}

impl Observer for ScriptView<'_> {
    fn event(&mut self, event: &Event<'_>) -> io::Result<()> {
        match (event.item, &mut self.block) {
            (Item::Literal(byte), _) => self.data(Role::Literal, &[byte])?,
            (Item::Match(token, _), _) => self.token(token)?,
            (Item::MemberStart, _) => self.open(format!("{} {{", self.format))?,
            (Item::MemberEnd, _) => self.close_block().and_then(|()| self.close())?,
            (Item::Field(field, value), _) => self.field(field, value, event)?,
            (Item::Check { field, stored, computed }, _) => self.check(field, stored, computed)?,
            (Item::Bytes(Part::Stored, bytes), Some(block)) => {
                block.stored_bytes += bytes.len() as u32;
                self.data(Role::Literal, bytes)?;
            }
            (Item::Bytes(Part::Extra, bytes), _) => self.data(Role::Extra, bytes)?,
            (Item::Bytes(Part::Name, bytes), _) => self.data(Role::Name, bytes)?,
            (Item::Bytes(Part::Comment, bytes), _) => self.data(Role::Comment, bytes)?,
            (Item::Bytes(_, bytes), _) => self.data(Role::Bytes, bytes)?,
            (Item::ClenLength { symbol, length }, Some(Block { header: Some((clen, _)), .. })) => {
                clen[usize::from(symbol)] = length;
            }
            (Item::Run(run), Some(Block { header: Some((_, runs)), .. })) => runs.push(run),
            (Item::CodeLengths { litlen, distance }, _) => self.code_lengths(litlen, distance)?,
            (Item::EndOfBlock, Some(block)) => block.has_end = true,
            (Item::Stopped, _) => self.stop(event)?,
            _ => {}
        }
        Ok(())
    }

    fn finding(&mut self, finding: &Finding) -> io::Result<()> {
        self.has_error |= finding.severity() == Severity::Error;
        self.print(comment(finding))
    }
}

impl Printer for ScriptView<'_> {
    fn finish(&mut self) -> io::Result<()> {
        self.flush_data()?;
        self.out.flush()
    }
}
