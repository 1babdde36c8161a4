//! Getting a subject to do one job, whatever it then does: in this process, as a command, or as
//! a server.

#[cfg(feature = "cli")]
mod command;
mod in_process;
#[cfg(feature = "cli")]
mod process;
#[cfg(feature = "cli")]
pub(crate) mod protocol;
#[cfg(feature = "cli")]
mod server;

use std::io;
use std::time::Duration;

#[cfg(feature = "cli")]
pub(crate) use command::{Command, Files};
pub(crate) use in_process::InProcess;
#[cfg(feature = "cli")]
pub(crate) use server::Server;

use crate::{Ability, Job, Output};

/// A way to reach a subject. Several threads call it at once.
pub(crate) trait Driver: Sync {
    fn abilities(&self) -> &[Ability];

    /// How the subject could come by an ability that it lacks.
    fn advice(&self, ability: Ability) -> String {
        format!("the ability `{}`", ability.name())
    }

    /// An error is ours, or means that the subject cannot start. It ends the run.
    fn attempt(&self, job: &Job, output: Output, timeout: Duration) -> io::Result<Attempt>;
}

/// What a subject did with a job.
#[derive(Debug)]
pub(crate) struct Attempt {
    pub ending: Ending,
    pub output: Output,
    /// Its standard error, or its error's message. Shown, and never judged.
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Accepted,
    /// With the exit status, if it is a command. Also when its output was cut off.
    Refused(Option<i32>),
    /// How, such as "signal 11".
    Crashed(String),
    TimedOut(Duration),
}
