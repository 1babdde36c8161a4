//! The matrix as text. As a web page, it is in [`crate::html`].

mod json;
mod markdown;
mod table;

pub(crate) use json::json;
pub(crate) use markdown::markdown;
pub(crate) use table::table;

use flatelab_engine::Format;

use super::{Column, Mark, Matrix};
use crate::subject::Role;

/// The roles and formats that the summary has a cell for.
fn headings(matrix: &Matrix) -> Vec<(Role, Format)> {
    matrix.roles().into_iter().flat_map(|role| Format::ALL.map(|format| (role, format))).collect()
}

/// A cell of the summary, such as `ok` or `12F 3L`, in parts that each have a mark.
fn cell(column: &Column, (role, format): (Role, Format)) -> Vec<(Mark, String)> {
    let run = column.run(role, format);
    let deviations = run.iter().flat_map(|run| run.tally.deviations());
    let mut parts: Vec<_> =
        deviations.map(|(mark, count)| (mark, format!("{count}{}", mark.sign()))).collect();
    parts.extend(match run {
        Some(run) if run.stop.is_some() => Some((Mark::Fails, "stopped".into())),
        _ if !parts.is_empty() => None,
        Some(run) if run.tally.total() > 0 => Some((Mark::Passes, "ok".into())),
        _ if column.absence.is_some() => Some((Mark::Skipped, "absent".into())),
        _ => Some((Mark::Skipped, Mark::Skipped.sign().into())),
    });
    parts
}

/// The marks that a cell can show.
fn deviating_marks() -> impl Iterator<Item = Mark> {
    Mark::ALL.into_iter().filter(|mark| mark.is_deviation())
}
