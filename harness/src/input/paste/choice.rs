//! Deciding whether an input is a paste, and which of its readings is meant.

use std::io;

use flatelab_engine::Format;

use super::{Candidate, Candidates, Notation, abridged, text};
use crate::input::source::Sample;
use crate::input::wrapper::{self, Evidence};
use crate::input::{Container, Form, Origin, Settings, Source, foreign, transfer};
use crate::limits::{PASTED_BYTES, SAMPLE_BYTES};

/// Text that is shorter, and no paste, is taken for a piece of a binary stream.
const SHORTEST_TEXT: u64 = 8;
/// In a folder, fewer bytes than these look like a valid stream, or a broken one, by chance.
const SHORTEST_FOUND: (usize, usize) = (3, 10);

pub(in crate::input) enum Choice {
    Binary,
    Pasted {
        bytes: Vec<u8>,
        form: String,
        doubt: Option<String>,
    },
    /// Text that stands for no bytes, for this reason.
    NoPaste(String),
    /// A paste that cannot be read, for this reason.
    Refused(String),
}

pub(in crate::input) fn choose(
    source: &mut Source,
    origin: Origin,
    settings: &Settings,
) -> io::Result<Choice> {
    let is_auto = settings.form == Form::Auto;
    if is_auto {
        let head = source.head()?;
        let is_passed_over = origin == Origin::Found && source.len() > SAMPLE_BYTES;
        if is_passed_over || !text::starts_as_text(&head) || transfer::of_header(&head).is_some() {
            return Ok(Choice::Binary);
        }
    }
    let fits = source.hold(PASTED_BYTES)?;
    let after_stream = is_auto.then(|| bytes_after_stream(source, settings)).flatten();
    if after_stream == Some(0) || (is_auto && !fits && settings.offset.is_some()) {
        return Ok(Choice::Binary);
    }
    if !fits {
        let limit = PASTED_BYTES >> 20;
        let reason = format!(
            "this text is over the limit of {limit} MiB for a paste; give the bytes as a binary file"
        );
        return Ok(Choice::Refused(reason));
    }
    let Some(text) = text::decode(&source.bytes(0..PASTED_BYTES)?).map(|it| text::tidy(&it)) else {
        return Ok(if is_auto {
            Choice::Binary
        } else {
            Choice::Refused("this is not text".into())
        });
    };
    let (choice, evidence) = among_readings(&text, settings);
    let is_binary = match &choice {
        _ if !is_auto => false,
        // A printable stream, with the line end that `echo` gives it.
        _ if evidence < Evidence::Strong && after_stream.is_some_and(|count| count <= 2) => true,
        Choice::Pasted { bytes, .. } if origin == Origin::Found => match evidence {
            Evidence::Valid => bytes.len() < SHORTEST_FOUND.0,
            _ => evidence < Evidence::Strong || bytes.len() < SHORTEST_FOUND.1,
        },
        Choice::Pasted { .. } => evidence < Evidence::Strong && source.len() < 2,
        Choice::NoPaste(_) if source.len() < SHORTEST_TEXT || settings.offset.is_some() => true,
        _ => origin == Origin::Found,
    };
    Ok(if is_binary { Choice::Binary } else { choice })
}

/// How many bytes are left over, if the text itself starts with a valid stream.
fn bytes_after_stream(source: &Source, settings: &Settings) -> Option<u64> {
    let formats = settings.format.map_or(vec![Format::Raw, Format::Zlib], |format| vec![format]);
    formats.into_iter().find_map(|format| {
        let reader = source.reader(0..source.len());
        let report = wrapper::trial(reader, source.is_all_held(), format, settings)?;
        report.is_valid().then(|| source.len() - report.consumed_bytes)
    })
}

/// How much `bytes` look like something that can be checked.
fn evidence(bytes: &[u8], settings: &Settings) -> Evidence {
    let start = settings.offset.map_or(Some(0), |offset| usize::try_from(offset).ok());
    let bytes = start.and_then(|start| bytes.get(start..)).unwrap_or_default();
    if Container::by_signature(bytes).is_some() {
        return Evidence::Valid;
    }
    let sample = Sample::of(bytes);
    let (format, evidence) =
        wrapper::detect(sample, settings).unwrap_or((Format::Raw, Evidence::None));
    match settings.format {
        Some(asked) if asked != format => {
            evidence.min(Evidence::Strong).max(wrapper::evidence(sample, asked, settings))
        }
        _ if foreign::name(bytes).is_some() => evidence.max(Evidence::Strong),
        _ => evidence,
    }
}

/// The distinct readings that the settings allow, each with its evidence, the best first.
fn ranked(candidates: Vec<Candidate>, settings: &Settings) -> Vec<(Candidate, Evidence)> {
    let mut ranked: Vec<(Candidate, Evidence)> = Vec::new();
    let is_allowed =
        |it: &Candidate| !matches!(settings.form, Form::Notation(asked) if asked != it.notation);
    for candidate in candidates.into_iter().filter(is_allowed) {
        match ranked.iter_mut().find(|(known, _)| known.bytes == candidate.bytes) {
            Some((known, _)) if known.is_weak && !candidate.is_weak => *known = candidate,
            Some(_) => {}
            None if candidate.bytes.is_empty() => {}
            None => {
                let evidence = evidence(&candidate.bytes, settings);
                ranked.push((candidate, evidence));
            }
        }
    }
    // Slight evidence comes about by chance, so it does not outweigh the look of the text.
    ranked.sort_by_key(|(it, evidence)| {
        (std::cmp::Reverse(Evidence::Slight.max(*evidence)), it.is_weak)
    });
    ranked
}

fn counts((candidate, evidence): &(Candidate, Evidence), settings: &Settings) -> bool {
    !candidate.is_weak || settings.form != Form::Auto || *evidence >= Evidence::Strong
}

fn among_readings(text: &str, settings: &Settings) -> (Choice, Evidence) {
    let Candidates { all, problem } = Candidates::of(text);
    let mut ranked = ranked(all, settings);
    let best = ranked.first().filter(|best| counts(best, settings));
    let evidence = best.map_or(Evidence::None, |&(_, evidence)| evidence);
    let is_settled = evidence == Evidence::Valid
        || (best.is_some() && matches!(settings.form, Form::Notation(_)));
    let is_dump = best.is_some_and(|(best, _)| best.is_dump);
    if !is_settled && let Some(line) = abridged_at(text, is_dump, settings) {
        let reason = format!(
            "line {line}: this paste is abridged, so bytes are missing; print all of them, as hex or base64"
        );
        return (Choice::Refused(reason), evidence);
    }
    if best.is_none() {
        return (no_reading(problem, settings), evidence);
    }
    let mut rivals: Vec<Notation> = Vec::new();
    for (candidate, _) in ranked.iter().filter(|it| evidence < Evidence::Valid || it.1 == evidence)
    {
        if !rivals.contains(&candidate.notation) {
            rivals.push(candidate.notation);
        }
    }
    let names: Vec<_> = rivals.iter().map(|it| it.name()).collect();
    let (ways, flags) = (names.join(" and as "), names.join(" or --input "));
    if evidence == Evidence::Valid && rivals.len() > 1 {
        let reason =
            format!("this text is a valid stream as {ways}; settle it with --input {flags}");
        return (Choice::Refused(reason), evidence);
    }
    let doubt = (evidence < Evidence::Strong && rivals.len() > 1).then(|| {
        format!("this text reads as {ways}, and is a valid stream in no way; settle it with --input {flags}")
    });
    let (best, _) = ranked.swap_remove(0);
    (Choice::Pasted { form: best.form(), bytes: best.bytes, doubt }, evidence)
}

/// The line at which the text is cut, if what comes before is a paste.
fn abridged_at(text: &str, is_dump: bool, settings: &Settings) -> Option<usize> {
    let (before, line) = abridged::before_mark(text, is_dump)?;
    let is_paste = |part| {
        let ranked = ranked(Candidates::of(part).all, settings);
        ranked.first().is_some_and(|best| counts(best, settings) && best.0.bytes.len() > 1)
    };
    abridged::whole_parts(before).any(is_paste).then_some(line)
}

fn no_reading(problem: Option<String>, settings: &Settings) -> Choice {
    match (problem, settings.form) {
        (Some(problem), _) => Choice::NoPaste(format!("cannot read this text as bytes: {problem}")),
        (None, Form::Notation(it)) => {
            Choice::NoPaste(format!("this text does not read as {}", it.name()))
        }
        (None, _) => Choice::NoPaste("this is text, and neither a stream nor pasted bytes".into()),
    }
}
