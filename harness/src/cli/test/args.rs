//! The flags of `flatelab test`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use flatelab_engine::Format;

use crate::cli::selection::Selection;
use crate::cli::values;
use crate::limits::RANDOM_CASES;
use crate::peers::{self, Peer};
use crate::subject::{Parameters, Role};
use crate::{Profile, Suite};

/// Run the suite on a decoder or an encoder
#[derive(clap::Args)]
#[command(after_help = "\
The command reads standard input and writes standard output. Exit status 0 is acceptance; a
signal, 101 or over 127 is a crash; any other is a refusal. The suite varies each parameter
whose placeholder is among the arguments:
  {in} {out}  files, in place of standard input and output
  {dict}      a file with the preset dictionary; empty if there is none
  {chunk}     how many bytes to feed the implementation at a time
  {size}      the exact size of the right output; ample if there is none
  {level}     the compression level
  {window}    the window bits, 9 to 15

Examples:
  flatelab test decoder --format gzip -- gzip -dc
  flatelab test encoder --format gzip --levels 1-9 -- gzip -c -{level}
  flatelab test decoder --format raw --peer flate2 --out failures/
  flatelab test decoder --format zlib --server -- python3 my_adapter.py")]
#[command(override_usage = "\
flatelab test <ROLE> --format <FORMAT> [OPTIONS] [--server] -- <COMMAND>...
       flatelab test <ROLE> --format <FORMAT> [OPTIONS] --peer <NAME>")]
#[command(group = clap::ArgGroup::new("subject").args(["command", "peer"]).required(true))]
pub(in crate::cli) struct Args {
    /// What the subject is
    #[arg(value_parser = values::one_of([Role::Decoder, Role::Encoder].map(|it| (it.name(), it))))]
    pub role: Role,
    /// The command and its arguments. No shell is involved
    #[arg(last = true)]
    pub command: Vec<OsString>,
    /// The format that it reads or writes
    #[arg(long, value_parser = values::format())]
    pub format: Format,
    /// Test a built-in implementation in place of a command
    #[arg(long, value_name = "NAME", value_parser = values::one_of(peers::ALL.iter().map(|it| (it.name(), *it))))]
    pub peer: Option<&'static Peer>,
    /// Start the command once, and speak the server protocol with it
    #[arg(long, conflicts_with = "peer")]
    pub server: bool,
    /// The encoder's levels, such as 1-9 or 0,1,6 [default: 0-9]
    #[arg(long, value_name = "LIST", value_parser = levels)]
    pub levels: Option<Levels>,
    /// Seconds for each case, or such as 500ms [default: 5, and more for large cases]
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    pub timeout: Option<Duration>,
    /// How many cases run at once [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,

    #[command(flatten)]
    selection: Selection,
    /// Run this many generated cases in place of the fixed ones
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=RANDOM_CASES))]
    pub random: Option<u64>,
    /// The seed of the generated cases
    #[arg(long, value_name = "S", default_value_t = 0, requires = "random")]
    pub seed: u64,
    /// Run part K of N, counted from 1
    #[arg(long, value_name = "K/N", value_parser = shard)]
    shard: Option<(usize, usize)>,
    /// Run one file in place of the suite: a payload, a stream, or stream text if it ends in .flate
    #[arg(long, value_name = "FILE", conflicts_with_all = ["random", "shard", "only", "skip", "expect", "huge"])]
    pub replay: Option<PathBuf>,
    /// Its parameters, as after the @ of an id: level=1,chunk=7
    #[arg(long, value_name = "LIST", requires = "replay")]
    pub parameters: Option<Parameters>,
    /// Its preset dictionary
    #[arg(long, value_name = "FILE", requires = "replay")]
    pub dict: Option<PathBuf>,

    /// What fails a decoder: only MUSTs; SHOULDs too; or any difference from C zlib [default: standard]
    #[arg(long, help_heading = "Judging", value_parser = values::one_of(PROFILES))]
    pub profile: Option<Profile>,
    /// Fail an encoder on warnings: streams that are valid, but not portable
    #[arg(long, help_heading = "Judging")]
    pub strict: bool,
    /// Globs of cases that are expected to fail. An entry that passes fails the run
    #[arg(long, help_heading = "Judging", value_name = "FILE")]
    pub known_failures: Option<PathBuf>,
    /// Add this run's failures to such a file, and take out the entries that now pass
    #[arg(long, help_heading = "Judging", value_name = "FILE", conflicts_with = "known_failures")]
    pub write_known_failures: Option<PathBuf>,

    /// Shrink each distinct failure, and write a reproducer under this folder
    #[arg(long, help_heading = "Reports", value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// The time for shrinking all of them
    #[arg(long, help_heading = "Reports", value_name = "TIME", default_value = "30s", value_parser = values::duration, requires = "out")]
    pub shrink_time: Duration,
    /// Write a JUnit XML report
    #[arg(long, help_heading = "Reports", value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Write a web page that opens down to each case
    #[arg(long, help_heading = "Reports", value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Print one JSON document in place of the summary
    #[arg(long, help_heading = "Reports")]
    pub json: bool,
}

pub(super) const PROFILES: [(&str, Profile); 3] =
    [("rfc", Profile::Rfc), ("standard", Profile::Standard), ("zlib", Profile::Zlib)];

/// A name of its own keeps clap from taking the list for a repeated flag.
type Levels = Vec<u8>;

impl Args {
    pub fn suite(&self) -> Suite {
        let Selection { only, skip, huge, .. } = &self.selection;
        let mut suite = Suite::new(self.role, self.format);
        suite = only.iter().fold(suite, |suite, glob| suite.only(glob));
        suite = skip.iter().fold(suite, |suite, glob| suite.skip(glob));
        suite = self.selection.expectations().into_iter().fold(suite, Suite::expecting);
        suite = self.levels.iter().cloned().fold(suite, Suite::levels);
        suite = self.timeout.into_iter().fold(suite, Suite::timeout);
        suite = self.profile.into_iter().fold(suite, Suite::profile);
        suite = self.jobs.into_iter().map(usize::from).fold(suite, Suite::jobs);
        suite = self.random.into_iter().fold(suite, |suite, count| suite.random(count, self.seed));
        suite = self.shard.into_iter().fold(suite, |suite, (part, parts)| suite.shard(part, parts));
        suite = if *huge { suite.huge() } else { suite };
        if self.strict { suite.strict() } else { suite }
    }
}

fn levels(text: &str) -> Result<Levels, &'static str> {
    let range = |part: &str| {
        let (first, last) = part
            .split_once("..=")
            .or(part.split_once(".."))
            .or(part.split_once('-'))
            .unwrap_or((part, part));
        let range = first.trim().parse::<u8>().ok()?..=last.trim().parse().ok()?;
        (!range.is_empty()).then(|| range.collect::<Vec<_>>())
    };
    let ranges = text.split(',').map(range).collect::<Option<Vec<_>>>();
    ranges.map(|it| it.concat()).ok_or("expected levels and ranges, such as 1-9 or 0,1,6")
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(part, parts)| part.parse().ok().zip(parts.parse().ok()));
    numbers
        .filter(|&(part, parts)| (1..=parts).contains(&part))
        .ok_or("expected K/N with K from 1 to N, such as 2/4")
}
