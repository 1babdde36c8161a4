//! Faults in a header or a trailer, and at the end of a stream.

use flatelab_engine::text::{Data, Role, Script, Statement};
use flatelab_engine::{BlockType, Field, Format, Rule};

use super::damaged;
use crate::generator::Choices;
use crate::generator::stream::Member;
use crate::generator::wrapper::{PORTABLE_TEXT, text};

/// Makes a valid member break `rule`, if it can. If not, it is left as it was.
pub(in crate::generator) fn in_wrapper(
    rule: Rule,
    member: &mut Member,
    choices: &mut Choices,
) -> Option<()> {
    if let Some(ending) = ending(rule, member, choices) {
        member.ending = Some(ending);
    } else if rule == Rule::NonzeroPadding {
        nonzero_padding(member, choices);
    } else {
        let setting = match member.format {
            Format::Raw => None,
            Format::Zlib => zlib_setting(rule, member, choices),
            Format::Gzip => gzip_setting(rule, member, choices),
        };
        member.settings.push(setting?);
    }
    Some(())
}

fn ending(rule: Rule, member: &Member, choices: &mut Choices) -> Option<Statement> {
    let data = match rule {
        Rule::Truncated => {
            // One byte of a later member is not yet a member, but garbage.
            let droppable = bytes_of(member).len() - if member.is_first { 1 } else { 2 };
            let dropped = match choices.one_in(2) {
                true => choices.within(1..=droppable),
                false => 1 + choices.size(droppable - 1),
            };
            return Some(Statement::DropBits(dropped as u64 * 8));
        }
        Rule::GzipTrailingZeros => Data::repeated([0], 1 + choices.size(1024) as u64),
        Rule::TrailingBytes | Rule::GzipTrailingGarbage => {
            // The first byte starts neither a gzip member nor a zlib stream.
            let (first, more) = (choices.pick(b"\x01\n?\x8b\xff"), choices.size(64));
            Data::from([first]).then(choices.noise(more))
        }
        _ => return None,
    };
    Some(Statement::Data(Role::Bytes, data))
}

/// Adds blocks that end at a known bit, and then padding: in a stored block, or at the end.
fn nonzero_padding(member: &mut Member, choices: &mut Choices) {
    let (width, is_in_block) = (choices.within(1..=7), choices.one_in(2));
    let padding = Statement::Set(Field::Padding, choices.edgy(1..=(1 << width) - 1) as u32);
    // An empty fixed block takes 10 bits, each of these literals 9, and a block header 3.
    let literals = (24 - width - 10 - if is_in_block { 3 } else { 0 }) % 8;
    member.blocks.extend([
        Statement::Block(BlockType::Stored, Vec::new()),
        Statement::Block(BlockType::Fixed, vec![Statement::literal(vec![0xff; literals])]),
    ]);
    if is_in_block {
        let inner = vec![padding, Statement::literal("padded")];
        member.blocks.push(Statement::Block(BlockType::Stored, inner));
    } else {
        member.settings.push(padding);
    }
}

fn zlib_setting(rule: Rule, member: &Member, choices: &mut Choices) -> Option<Statement> {
    let word = |bytes: &[u8; 4]| u32::from_be_bytes(*bytes);
    Some(match rule {
        Rule::ZlibMethod => damaged(Field::Cm, 8, 4, choices),
        Rule::ZlibWindow => Statement::Set(Field::Cinfo, choices.edgy(8..=15) as u32),
        Rule::ZlibFcheck => damaged(Field::Fcheck, (header_of(member)[1] & 31).into(), 5, choices),
        // Never 1, which is the Adler-32 of the empty dictionary.
        Rule::ZlibDictionaryMissing if member.dictionary.is_none() => {
            Statement::Set(Field::Dictid, choices.word() | 2)
        }
        Rule::ZlibDictid if member.dictionary.is_some() => {
            damaged(Field::Dictid, word(header_of(member).last_chunk()?), 32, choices)
        }
        Rule::ZlibAdler32 => {
            damaged(Field::Adler32, word(bytes_of(member).last_chunk()?), 32, choices)
        }
        _ => return None,
    })
}

fn gzip_setting(rule: Rule, member: &mut Member, choices: &mut Choices) -> Option<Statement> {
    let trailer = |member: &Member| bytes_of(member).last_chunk().copied().map(u64::from_le_bytes);
    Some(match rule {
        // After the first member, other bytes are garbage.
        Rule::GzipMagic if member.is_first => {
            let (field, right) = choices.pick(&[(Field::Id1, 0x1f), (Field::Id2, 0x8b)]);
            damaged(field, right, 8, choices)
        }
        Rule::GzipMethod => damaged(Field::Cm, 8, 8, choices),
        Rule::GzipReservedFlag => damaged(Field::Reserved, 0, 3, choices),
        Rule::GzipExtraSubfields => {
            member.settings.retain(|setting| !matches!(setting, Statement::Subfield(..)));
            Statement::Data(Role::Extra, b"xy\x05\x00four"[..choices.within(1..=8)].into())
        }
        Rule::GzipLongField => {
            let size = PORTABLE_TEXT + 1 + choices.size(70_000);
            text(choices.pick(&[Role::Name, Role::Comment]), size, choices)
        }
        Rule::GzipHeaderCrc => {
            member.settings.push(Statement::Set(Field::Fhcrc, 1));
            let crc16 = u16::from_le_bytes(*header_of(member).last_chunk()?);
            damaged(Field::Crc16, crc16.into(), 16, choices)
        }
        Rule::GzipCrc32 => damaged(Field::Crc32, trailer(member)? as u32, 32, choices),
        Rule::GzipIsize => damaged(Field::Isize, (trailer(member)? >> 32) as u32, 32, choices),
        _ => return None,
    })
}

fn bytes_of(member: &Member) -> Vec<u8> {
    let script = Script::new(member.clone().statements().collect());
    script.assemble().expect("a generated member assembles")
}

fn header_of(member: &Member) -> Vec<u8> {
    let mut bytes = bytes_of(&Member { blocks: Vec::new(), ..member.clone() });
    bytes.truncate(bytes.len() - if member.format == Format::Gzip { 8 } else { 4 });
    bytes
}
