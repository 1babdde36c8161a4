//! Faults in the data of a compressed block.

use flatelab_engine::alphabet::{
    DISTANCE_SYMBOLS, DISTANCES, FIRST_LENGTH_SYMBOL, LITLEN_SYMBOLS, MAX_DISTANCE, MAX_MATCH,
    distance_index,
};
use flatelab_engine::text::Statement::{self, Bits, DistanceSymbol, Symbol};
use flatelab_engine::{BlockType, Rule};

use super::BlockFault;
use crate::generator::dynamic::Codes;
use crate::generator::tokens::{History, Tokens};
use crate::generator::{Choices, block};

pub(super) fn fault(rule: Rule) -> Option<BlockFault> {
    Some(match rule {
        Rule::InvalidLengthSymbol | Rule::InvalidDistanceSymbol => invalid_symbol,
        Rule::Length258As284 => length_258_as_284,
        Rule::DistanceTooFar | Rule::DistanceBeyondWindow => far_match,
        Rule::NoDistanceCode | Rule::MatchWithoutDistanceCode => no_distance_code,
        Rule::LoneDistanceCode | Rule::UnusedCodeword => lone_distance_code,
        _ => return None,
    })
}

/// Valid tokens, what `fault` adds, and valid tokens again.
fn amid_tokens(
    history: &mut History,
    choices: &mut Choices,
    fault: impl FnOnce(&mut Tokens, &mut Choices) -> Option<()>,
) -> Option<Vec<Statement>> {
    let mut tokens = Tokens::new(history);
    tokens.any(choices);
    fault(&mut tokens, choices)?;
    tokens.any(choices);
    Some(tokens.statements)
}

fn any_length_symbol(choices: &mut Choices) -> Statement {
    Symbol(choices.within(FIRST_LENGTH_SYMBOL..=LITLEN_SYMBOLS - 1) as u16, 0)
}

/// In a fixed block, since a dynamic header that gave these symbols a code would be at fault too.
fn invalid_symbol(rule: Rule, history: &mut History, choices: &mut Choices) -> Option<Statement> {
    let tokens = amid_tokens(history, choices, |tokens, choices| {
        tokens.literals(choices);
        let beyond = choices.within(0..=1) as u16;
        tokens.statements.extend(match rule {
            Rule::InvalidLengthSymbol => {
                [Symbol(LITLEN_SYMBOLS as u16 + beyond, 0), DistanceSymbol(0, 0)]
            }
            _ => [any_length_symbol(choices), DistanceSymbol(DISTANCE_SYMBOLS as u16 + beyond, 0)],
        });
        Some(())
    })?;
    Some(Statement::Block(BlockType::Fixed, tokens))
}

fn length_258_as_284(_: Rule, history: &mut History, choices: &mut Choices) -> Option<Statement> {
    let tokens = amid_tokens(history, choices, |tokens, choices| {
        tokens.literals(choices);
        let distance = tokens.distance(choices);
        let symbol = distance_index(distance);
        let extra = distance as u16 - DISTANCES[symbol].base;
        tokens.statements.extend([Symbol(284, 31), DistanceSymbol(symbol as u16, extra)]);
        tokens.history.output += MAX_MATCH;
        Some(())
    })?;
    Some(block::compressed(tokens, choices))
}

/// A match that passes either the start of the data or the window, but not both.
fn far_match(rule: Rule, history: &mut History, choices: &mut Choices) -> Option<Statement> {
    let tokens = amid_tokens(history, choices, |tokens, choices| {
        let (known, window) = (tokens.history.known(), tokens.history.window);
        let distances = match rule {
            Rule::DistanceTooFar => known + 1..=window,
            _ => window + 1..=known.min(MAX_DISTANCE),
        };
        (!distances.is_empty()).then(|| tokens.match_at(choices.edgy(distances), choices))
    })?;
    Some(block::compressed(tokens, choices))
}

fn no_distance_code(rule: Rule, history: &mut History, choices: &mut Choices) -> Option<Statement> {
    let mut tokens = Tokens::new(history);
    tokens.noise(choices);
    if rule == Rule::MatchWithoutDistanceCode {
        tokens.literals(choices);
        tokens.statements.extend([any_length_symbol(choices), Bits(vec![false])]);
        tokens.noise(choices);
    }
    let mut codes = Codes::new(tokens.statements, choices);
    codes.distance = vec![0; choices.edgy(1..=DISTANCE_SYMBOLS)];
    Some(codes.block(choices))
}

fn lone_distance_code(
    rule: Rule,
    history: &mut History,
    choices: &mut Choices,
) -> Option<Statement> {
    let mut tokens = Tokens::new(history);
    tokens.literals(choices);
    let distance = tokens.distance(choices);
    while choices.goes_on(2) {
        tokens.noise(choices);
        tokens.match_at(distance, choices);
    }
    if rule == Rule::UnusedCodeword {
        tokens.statements.extend([any_length_symbol(choices), Bits(vec![true])]);
        tokens.noise(choices);
    }
    let (mut codes, symbol) = (Codes::new(tokens.statements, choices), distance_index(distance));
    codes.distance = vec![0; choices.edgy(symbol + 1..=DISTANCE_SYMBOLS)];
    codes.distance[symbol] = 1;
    Some(codes.block(choices))
}
