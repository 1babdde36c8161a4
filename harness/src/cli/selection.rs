//! The flags that choose cases, for `test` and `vectors`.

use flatelab_engine::Expectation::{self, *};

use super::values;

#[derive(clap::Args)]
#[command(next_help_heading = "Choosing cases")]
pub(super) struct Selection {
    /// Only the cases that match: a topic, a sweep, an id or a glob. May be repeated
    #[arg(long, value_name = "GLOB")]
    pub only: Vec<String>,
    /// Leave out the cases that match. May be repeated
    #[arg(long, value_name = "GLOB")]
    pub skip: Vec<String>,
    /// Only the cases with this expectation. May be repeated
    #[arg(long, value_delimiter = ',', value_parser = values::one_of(EXPECTATIONS))]
    expect: Vec<&'static [Expectation]>,
    /// Add the cases with gigabytes of output or millions of blocks
    #[arg(long)]
    pub huge: bool,
}

const EXPECTATIONS: [(&str, &[Expectation]); 3] =
    [("accept", &[Accept]), ("reject", &[ShouldReject, MustReject]), ("either", &[Either])];

impl Selection {
    /// Empty if any will do.
    pub fn expectations(&self) -> Vec<Expectation> {
        self.expect.concat()
    }
}
