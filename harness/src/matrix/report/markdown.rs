//! The matrix to publish. It holds no times, and no messages of crashes, which may name paths.

use super::{cell, deviating_marks, headings};
use crate::FailureKind;
use crate::matrix::digest::Deviation;
use crate::matrix::{Mark, Matrix};
use crate::plain_text::escape;

pub(crate) fn markdown(title: &str, matrix: &Matrix) -> String {
    let mut paragraphs = vec![format!("# {title}")];
    paragraphs.push(format!(
        "Written by `flatelab matrix`. {}",
        matrix.selection.as_deref().map_or("It ran every case.".into(), text)
    ));
    paragraphs.push(summary(matrix));
    paragraphs.push("The numbers count the cases where the implementation".into());
    paragraphs.push(lines(
        deviating_marks().map(|mark| format!("- **{}** {}", mark.sign(), mark.meaning())),
    ));
    paragraphs.extend((0..matrix.columns.len()).flat_map(|column| section(matrix, column)));
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs.join("\n\n") + "\n"
}

fn summary(matrix: &Matrix) -> String {
    let headings = headings(matrix);
    let row = |first: &str, cells: Vec<String>| format!("| {first} | {} |", cells.join(" | "));
    let titles = headings.iter().map(|(role, format)| format!("{format} {}", role.name()));
    let head =
        [row("Implementation", titles.collect()), row("---", vec!["---".into(); headings.len()])];
    let body = matrix.columns.iter().map(|column| {
        let parts = |&heading| {
            cell(column, heading).into_iter().map(|it| it.1).collect::<Vec<_>>().join(" ")
        };
        row(&text(&column.name), headings.iter().map(parts).collect())
    });
    lines(head.into_iter().chain(body))
}

fn section(matrix: &Matrix, place: usize) -> Vec<String> {
    let column = &matrix.columns[place];
    let about = text(column.absence.as_ref().unwrap_or(&column.version));
    let mut items: Vec<_> = matrix.deviations(place).iter().map(item).collect();
    for run in &column.runs {
        let stopped = |stop: &String| {
            format!("- The {} {} was stopped: {}", run.format, run.role.name(), text(stop))
        };
        items.extend(run.stop.as_ref().map(stopped));
    }
    if items.is_empty() && column.runs.iter().any(|run| run.tally.total() > 0) {
        items.push("- It passes every case that it was given.".into());
    }
    for (mark, verb) in [(Mark::AcceptsDisputed, "accepts"), (Mark::RefusesDisputed, "refuses")] {
        let rules = matrix.disputed(place, mark);
        items.extend(
            (!rules.is_empty())
                .then(|| format!("- Disputed streams that it {verb}: {}.", rules.join(", "))),
        );
    }
    vec![format!("## {}", text(&column.name)), about, lines(items)]
}

fn item(deviation: &Deviation<'_>) -> String {
    let example = deviation.example();
    let groups = deviation.groups().into_iter().map(|(name, count)| format!("{name} ({count})"));
    let (sign, role, formats) =
        (example.mark.sign(), deviation.role.name(), deviation.formats().join(", "));
    let is_refusal = example.smallest.kind() == Some(FailureKind::RefusedValid);
    let said = example.message().lines().next().filter(|_| is_refusal);
    let said = said.map(|line| format!(" It says: {}", text(line))).unwrap_or_default();
    let facts = [
        format!("- **{sign}** The {role} {} ({formats}).", text(&example.headline())),
        format!("  - In {}.", groups.collect::<Vec<_>>().join(", ")),
        format!("  - The smallest case is `{}`.{said}", example.smallest.id),
    ];
    let choice =
        deviation.choice.map(|it| format!("  - {} Source: {}", text(&it.note), text(&it.source)));
    lines(facts.into_iter().chain(choice))
}

fn lines(lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().collect::<Vec<_>>().join("\n")
}

/// Text that Markdown takes as it is. An underscore inside a word has no meaning.
fn text(text: &str) -> String {
    let (mut plain, mut is_in_word) = (String::new(), false);
    for character in escape(text).chars() {
        if r"\`*[]<>|&~#$".contains(character) || (character == '_' && !is_in_word) {
            plain.push('\\');
        }
        plain.push(character);
        is_in_word = character.is_alphanumeric();
    }
    plain
}
