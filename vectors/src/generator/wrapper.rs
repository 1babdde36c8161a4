//! The optional parts of valid headers (RFC 1950 2.2, RFC 1952 2.3).

use flatelab_engine::Field;
use flatelab_engine::text::{Data, Role, Statement};

use super::Choices;

/// The longest name or comment that draws no warning.
pub(super) const PORTABLE_TEXT: usize = 511;

/// What a zlib header states, and the size of its window.
pub(super) fn zlib_header(choices: &mut Choices) -> (Vec<Statement>, usize) {
    let cinfo = if choices.one_in(3) { choices.within(0..=7) } else { 7 };
    let flevel = choices.within(0..=3) as u32;
    let fields = [(Field::Cinfo, cinfo as u32), (Field::Flevel, flevel)];
    (fields.map(|(field, value)| Statement::Set(field, value)).into(), 256 << cinfo)
}

pub(super) fn gzip_header(choices: &mut Choices) -> Vec<Statement> {
    let mut header = Vec::new();
    let parts = if choices.one_in(2) { choices.byte() } else { 0 };
    for part in (0..8).filter(|part| parts >> part & 1 == 1) {
        match part {
            0 => header.push(Statement::Set(Field::Ftext, 1)),
            1 => header.push(Statement::Set(Field::Fhcrc, 1)),
            2 => header.extend(extra(choices)),
            3 => header.push(text(Role::Name, choices.size(PORTABLE_TEXT), choices)),
            4 => header.push(text(Role::Comment, choices.size(PORTABLE_TEXT), choices)),
            5 => header.push(Statement::Set(Field::Mtime, choices.word())),
            6 => header.push(Statement::Set(Field::Xfl, choices.pick(&[2, 4]))),
            _ => header.push(Statement::Set(Field::Os, choices.within(0..=13) as u32)),
        }
    }
    header
}

/// A name or a comment, in ISO 8859-1.
pub(super) fn text(role: Role, size: usize, choices: &mut Choices) -> Statement {
    Statement::Data(role, Data::repeated([choices.pick(b"aZ_ \xa9\xff")], size as u64))
}

/// An extra field of any number of subfields. Their IDs have no meaning to any decoder.
fn extra(choices: &mut Choices) -> Vec<Statement> {
    let mut statements = vec![Statement::Set(Field::Fextra, 1)];
    let mut room: usize = if choices.one_in(16) { 65_535 } else { 300 };
    while let Some(most) = room.checked_sub(4).filter(|_| choices.goes_on(2)) {
        let size = choices.size(most);
        statements.push(Statement::Subfield([b'x', choices.pick(b"yz")], choices.noise(size)));
        room = most - size;
    }
    statements
}
