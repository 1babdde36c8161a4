//! Valid blocks of the three types.

use flatelab_engine::BlockType;
use flatelab_engine::alphabet::MAX_STORED;
use flatelab_engine::text::Statement;

use super::Choices;
use super::dynamic::Codes;
use super::tokens::{History, Tokens};

pub(super) fn any(history: &mut History, choices: &mut Choices) -> Statement {
    if choices.one_in(4) {
        return Statement::Block(BlockType::Stored, stored_data(history, choices));
    }
    compressed(any_tokens(history, choices), choices)
}

pub(super) fn any_tokens(history: &mut History, choices: &mut Choices) -> Vec<Statement> {
    let mut tokens = Tokens::new(history);
    tokens.any(choices);
    tokens.statements
}

/// These tokens, in the fixed codes, the cheapest codes, or any.
pub(super) fn compressed(tokens: Vec<Statement>, choices: &mut Choices) -> Statement {
    match choices.byte() % 8 {
        0..3 => Statement::Block(BlockType::Fixed, tokens),
        3 => Statement::Block(BlockType::Dynamic, tokens),
        _ => Codes::new(tokens, choices).block(choices),
    }
}

pub(super) fn stored_data(history: &mut History, choices: &mut Choices) -> Vec<Statement> {
    let size = match choices.one_in(3) {
        true => history.gap_to_edge(choices).min(MAX_STORED),
        false => choices.size(history.room().min(MAX_STORED)),
    };
    history.output += size;
    vec![Statement::literal(choices.noise(size))]
}
