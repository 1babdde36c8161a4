//! The matrix for scripts, which rely on these names.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::matrix::digest::Deviation;
use crate::matrix::{Mark, Matrix, Run};

pub(crate) fn json(matrix: &Matrix) -> Value {
    let implementations = matrix.columns.iter().enumerate().map(|(place, column)| {
        json!({
            "name": column.name,
            "version": column.absence.is_none().then_some(&column.version),
            "absent": column.absence.is_some(),
            "runs": column.runs.iter().map(run).collect::<Value>(),
            "deviations": matrix.deviations(place).iter().map(deviation).collect::<Value>(),
            "disputed": {
                "accepts": matrix.disputed(place, Mark::AcceptsDisputed),
                "refuses": matrix.disputed(place, Mark::RefusesDisputed),
            },
        })
    });
    json!({"version": 1, "selection": matrix.selection, "implementations": implementations.collect::<Value>()})
}

fn run(run: &Run) -> Value {
    let counts = Mark::ALL.map(|mark| (mark, 0)).into_iter().chain(run.tally.counts());
    let counts: BTreeMap<_, _> = counts.map(|(mark, count)| (mark.name(), count)).collect();
    json!({"role": run.role.name(), "format": run.format.name(), "counts": counts, "stopped": run.stop})
}

fn deviation(deviation: &Deviation<'_>) -> Value {
    let example = deviation.example();
    json!({
        "role": deviation.role.name(),
        "mark": example.mark.name(),
        "kind": example.smallest.kind().map(|kind| kind.name()),
        "headline": example.headline(),
        "count": deviation.count(),
        "formats": deviation.formats(),
        "groups": deviation.groups(),
        "smallest": {"id": example.smallest.id, "detail": example.detail(), "message": example.message()},
        "choice": deviation.choice.map(|it| json!({"note": it.note, "source": it.source})),
    })
}
