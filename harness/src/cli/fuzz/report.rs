//! What `flatelab fuzz` prints at its end. Scripts rely on the names in the JSON.

use std::io::{self, Write};
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use serde::Serialize;

use crate::cli::style::{counted, path_name};
use crate::cli::{Exit, json, test};
use crate::fuzz::lab::{Intake, Kept, Lab};
use crate::plain_text::escape_lines;
use crate::report::json::Failure;

pub(super) struct Report {
    figures: Figures,
    kept: Vec<Kept>,
}

#[derive(Serialize)]
struct Figures {
    role: &'static str,
    format: &'static str,
    success: bool,
    /// Why the search ended early.
    stopped: Option<String>,
    guided: bool,
    seed: u64,
    seconds: f64,
    executions: u64,
    /// Of the subject's own code. None are known of an unguided one.
    edges: u64,
    /// The parameters that crashed so often that the search left them out.
    avoided: Vec<String>,
    corpus: CorpusFigures,
}

#[derive(Serialize)]
struct CorpusFigures {
    /// At the end.
    inputs: usize,
    /// At the start: from earlier runs, of the user's, and from the suite.
    stored: usize,
    own: usize,
    seeds: usize,
    passed_over: Vec<String>,
}

#[derive(Serialize)]
struct Document<'a> {
    #[serde(flatten)]
    figures: &'a Figures,
    findings: Vec<Found<'a>>,
    /// What would fail a strict run.
    warnings: Vec<Found<'a>>,
}

#[derive(Serialize)]
struct Found<'a> {
    #[serde(flatten)]
    failure: Failure<'a>,
    folder: String,
}

impl Report {
    pub fn new(
        lab: &Lab<'_>,
        intake: &Intake,
        time: Duration,
        stop: Option<&io::Error>,
    ) -> io::Result<Self> {
        let (suite, kept) = (lab.examiner.runner.suite, lab.findings.kept().clone());
        let executions = lab.progress.executions.load(Relaxed);
        let nothing_ran = (executions == 0).then(|| "no input ran in that time".into());
        let interruption = crate::interrupt::check().err();
        let stopped = stop.or(interruption.as_ref()).map(io::Error::to_string).or(nothing_ran);
        let corpus = CorpusFigures {
            inputs: lab.corpus.inputs()?.len(),
            stored: intake.stored,
            own: intake.own,
            seeds: intake.seeds,
            passed_over: intake
                .passed_over
                .iter()
                .map(|(path, _)| path.to_string_lossy().into())
                .collect(),
        };
        let figures = Figures {
            role: suite.role.name(),
            format: suite.format.name(),
            success: stopped.is_none() && kept.iter().all(|it| it.is_warning),
            stopped,
            guided: lab.guide.is_some(),
            seed: lab.seed,
            seconds: time.as_secs_f64(),
            executions,
            edges: lab.progress.edges.load(Relaxed),
            avoided: lab.hazards.avoided(),
            corpus,
        };
        Ok(Self { figures, kept })
    }

    pub fn exit(&self) -> Exit {
        match self.of_weight(false).next() {
            Some(_) => Exit::Fault,
            None if self.figures.success => Exit::Success,
            None => Exit::CannotJudge,
        }
    }

    fn of_weight(&self, is_warning: bool) -> impl Iterator<Item = &Kept> {
        self.kept.iter().filter(move |it| it.is_warning == is_warning)
    }

    pub fn print_json(&self) -> io::Result<()> {
        let found = |is_warning| {
            let kept = self.of_weight(is_warning);
            kept.map(|it| Found {
                failure: (&it.reproducer.failure).into(),
                folder: it.folder.to_string_lossy().into(),
            })
            .collect()
        };
        let document =
            Document { figures: &self.figures, findings: found(false), warnings: found(true) };
        io::stdout().write_all(json::line(&document).as_bytes())
    }

    pub fn print(&self) -> io::Result<()> {
        let mut text = String::new();
        for Kept { reproducer, is_warning, folder } in
            self.of_weight(false).chain(self.of_weight(true))
        {
            let label = if *is_warning { "WARN" } else { "FAIL" };
            text += &format!("{label} {reproducer}  folder    {}\n\n", path_name(folder));
        }
        for part in &self.figures.avoided {
            text += &format!("Jobs with {part} crashed so often that the search left them out.\n");
        }
        text.extend(self.figures.stopped.iter().map(|why| escape_lines(why) + "\n"));
        test::print_coloured(&(text + &self.totals()))
    }

    fn totals(&self) -> String {
        let Figures { role, format, seconds, executions, edges, corpus, .. } = &self.figures;
        let verdict = if self.figures.success { "ok" } else { "FAILED" };
        let findings = counted(self.of_weight(false).count(), "finding");
        let edges = if self.figures.guided { counted(edges, "edge") } else { "unguided".into() };
        format!(
            "{verdict}: {format} {role}: {findings} in {} and {seconds:.0} s; {edges}, {} in the corpus",
            counted(executions, "execution"),
            counted(corpus.inputs, "input")
        )
    }
}
