//! Block headers and stored blocks (RFC 1951 3.2.3, 3.2.4).

use super::decoder::{Decoder, Step, words};
use super::{Part, causes};
use crate::{BlockType, Field, Rule};

impl Decoder<'_> {
    /// No block so far was final, so there must be another. `cause` explains an end here.
    pub(super) fn expect_block(&mut self, cause: Option<&str>) -> Step {
        if !self.input.has(3)? {
            return Err(self.truncated(&"the next block's header", cause));
        }
        if self.place.block.is_some() && self.only_trailer_follows()? {
            let at = self.input.position();
            let words = words("the trailer comes before any final block", "another block");
            return Err(self.halt(Rule::Truncated, at..at, words.because(Some(causes::NO_BFINAL))));
        }
        Ok(())
    }

    /// Reads BFINAL and BTYPE.
    pub(super) fn block_header(&mut self) -> Step<(bool, BlockType)> {
        self.place.block = Some(self.place.block.unwrap_or(0) + 1);
        self.place.block_type = None;
        let bfinal = self.field(Field::Bfinal, 1)?;
        let btype = self.field(Field::Btype, 2)?;
        let Some(&block_type) = BlockType::ALL.get(btype.value as usize) else {
            let words = words("BTYPE is 3", "0 (stored), 1 (fixed) or 2 (dynamic)");
            return Err(self.halt(Rule::ReservedBlockType, btype.bits, words));
        };
        self.place.block_type = Some(block_type);
        Ok((bfinal.value == 1, block_type))
    }

    /// Skips to a byte boundary.
    pub(super) fn padding(&mut self) -> Step {
        let width = self.input.padding_bits();
        if width == 0 {
            return Ok(());
        }
        let padding = self.field(Field::Padding, width)?;
        if padding.value != 0 {
            let words = || words("the padding is not all zeros", "any bits");
            self.note(Rule::NonzeroPadding, padding.bits, words)?;
        }
        Ok(())
    }

    /// Reads LEN and NLEN, and gives the size of the data.
    pub(super) fn stored_header(&mut self) -> Step<usize> {
        self.padding()?;
        let len = self.field(Field::Len, 16)?.value as u16;
        let field = self.check_field(Field::Nlen, 16, (!len).into())?;
        let nlen = field.value as u16;
        if nlen == !len {
            return Ok(len.into());
        }
        let size = self.size_despite_nlen(len, nlen)?;
        let message = format!("NLEN is {nlen:#06x}, with a LEN of {len:#06x}");
        let words = words(message, format!("{:#06x}", !len)).because(causes::nlen(len, nlen, size));
        match size {
            Some(size) => self.note(Rule::NlenMismatch, field.bits, || words).map(|()| size.into()),
            None => Err(self.halt(Rule::NlenMismatch, field.bits, words)),
        }
    }

    /// Copies what is at hand of the `left` bytes that remain of `len`, and says how many.
    pub(super) fn stored_bytes(&mut self, len: usize, left: usize) -> Step<usize> {
        if !self.input.has(8)? {
            let what = format!("the last {left} of a stored block's {len} bytes");
            return Err(self.truncated(&what, self.big_endian_len(len, len - left)));
        }
        let count = left.min(self.input.ahead().len()).min(self.window.room());
        self.bytes(Part::Stored, count)?;
        self.window.extend(self.input.behind(count));
        Ok(count)
    }
}
