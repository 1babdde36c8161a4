//! A picture of a stream. Each part of it is built from the inflater's events, in bounded memory.

mod blocks;
mod codes;
mod excerpt;
mod map;

use std::io::{self, Read};

use askama::Template;
use flatelab_engine::{
    Event, Finding, Format, InflateError, InflateOptions, Inflater, Observer, Report,
};

use crate::cost::{Profile, Purpose, Spending};
use crate::page::{Frame, counted, grouped, visible};
use crate::plain_text::escape;
use excerpt::Shown;

/// A stream that has been read, ready to be drawn.
pub struct Picture {
    format: Format,
    parts: Parts,
    /// How many findings have a place in the stream. Those of a container follow them.
    placed_findings: usize,
}

impl Picture {
    pub fn read(
        source: impl Read,
        options: &InflateOptions,
    ) -> Result<(Self, Report), InflateError> {
        let mut parts = Parts::default();
        let report = Inflater::new(source, options).observe(&mut parts).finish()?;
        let placed_findings = report.findings.len();
        Ok((Self { format: options.format(), parts, placed_findings }, report))
    }

    /// The page. `remarks` say how the stream was found.
    pub fn page(self, title: &str, remarks: &[String], report: &Report) -> String {
        let frame = Frame {
            title: escape(title),
            style: include_str!("../../templates/picture.css"),
            script: include_str!("../../templates/picture.js"),
        };
        let Self { format, parts, placed_findings } = self;
        Page { frame, remarks, format, report, parts, placed_findings }.to_string()
    }
}

#[derive(Default)]
struct Parts {
    map: map::Map,
    spending: Spending,
    profile: Profile,
    excerpt: excerpt::Excerpt,
    blocks: blocks::Blocks,
}

impl Observer for Parts {
    fn event(&mut self, event: &Event<'_>) -> io::Result<()> {
        self.map.add(event);
        self.spending.add(event);
        self.profile.add(event);
        self.excerpt.add(event);
        self.blocks.add(event);
        Ok(())
    }

    fn finding(&mut self, finding: &Finding) -> io::Result<()> {
        self.excerpt.mark(finding);
        self.blocks.mark(finding);
        Ok(())
    }
}

#[derive(Template)]
#[template(path = "picture.html")]
struct Page<'a> {
    frame: Frame,
    remarks: &'a [String],
    format: Format,
    report: &'a Report,
    parts: Parts,
    placed_findings: usize,
}

impl Page<'_> {
    /// How many findings the report counts but does not hold, as it keeps only a few per rule.
    fn findings_left_out(&self) -> u64 {
        self.report.counts.values().sum::<u64>() - self.report.findings.len() as u64
    }
}

/// What the chart counts. It leaves out block headers, to agree with the colours of the tokens.
const TOKENS: &[Purpose] =
    &[Purpose::Literals, Purpose::Lengths, Purpose::Distances, Purpose::Stored];

/// The bits per byte at which each colour after the first begins. From 8 on, storing is no dearer.
const HEAT_STEPS: [f64; 5] = [1.0, 2.0, 4.0, 6.0, 8.0];

/// Which colour a cost has, from 0 for the cheapest.
fn heat(bits_per_byte: f64) -> usize {
    HEAT_STEPS.partition_point(|&step| step <= bits_per_byte)
}
