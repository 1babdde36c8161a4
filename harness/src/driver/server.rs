//! A command that is started once for each thread, and does job after job.

use std::ffi::OsString;
use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::process::{Listener, Pause, Process, Then};
use super::protocol::{Last, Reply, Request};
use super::{Attempt, Driver, Ending};
use crate::subject::Role;
use crate::{Ability, Job, Output};

pub(crate) struct Server {
    words: Vec<OsString>,
    role: Role,
    start_timeout: Duration,
    abilities: Vec<Ability>,
    /// What it says that it is.
    pub about: String,
    idle: Mutex<Vec<Process>>,
}

impl Server {
    /// `words` is not empty.
    pub fn start(words: &[OsString], role: Role, start_timeout: Duration) -> io::Result<Self> {
        let (process, abilities, about) = greet(words, start_timeout)?;
        Ok(Self {
            words: words.to_vec(),
            role,
            start_timeout,
            abilities,
            about,
            idle: Mutex::new(vec![process]),
        })
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Process>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// One that died or spoke between jobs is replaced, so that the next case is not blamed.
    fn process(&self) -> io::Result<Process> {
        let waiting = self.idle().pop();
        match waiting {
            Some(process) if process.is_idle()? => Ok(process),
            _ => Ok(greet(&self.words, self.start_timeout)?.0),
        }
    }
}

impl Driver for Server {
    fn abilities(&self) -> &[Ability] {
        &self.abilities
    }

    fn attempt(&self, job: &Job, output: Output, timeout: Duration) -> io::Result<Attempt> {
        let mut process = self.process()?;
        let mut reply = Reply::new(output, job.parameters.feed.flushes().count());
        let pause =
            process.exchange(Request::new(self.role, job), Then::KeepOpen, &mut reply, timeout)?;
        let is_fit = pause == Pause::Done && !reply.is_broken();
        let (ending, said) = match reply.last {
            Some(Last::Accepted) => (Ending::Accepted, String::new()),
            Some(Last::Refused(message)) => (Ending::Refused(None), message),
            Some(Last::Crashed(message)) => {
                (Ending::Crashed("an unexpected error".into()), message)
            }
            Some(Last::Nonsense(why)) => (Ending::Crashed("a breach of the protocol".into()), why),
            _ if pause == Pause::TimedOut => (Ending::TimedOut(timeout), String::new()),
            _ => (Ending::Crashed(death(&mut process)?), String::new()),
        };
        let message = [said, process.take_message()].join("\n").trim().to_owned();
        if is_fit {
            self.idle().push(process);
        }
        Ok(Attempt { ending, output: reply.output, message })
    }
}

impl Listener for Reply {
    fn take(&mut self, bytes: &[u8]) {
        Reply::take(self, bytes);
    }

    fn is_done(&self, is_input_sent: bool) -> bool {
        self.is_broken() || (self.last.is_some() && is_input_sent)
    }
}

fn greet(words: &[OsString], timeout: Duration) -> io::Result<(Process, Vec<Ability>, String)> {
    let (mut process, mut reply) = (Process::start(words)?, Reply::hello());
    let pause = process.exchange(io::empty(), Then::KeepOpen, &mut reply, timeout)?;
    let said = process.take_message();
    let why = match reply.last {
        Some(Last::Hello(abilities, about)) => return Ok((process, abilities, about)),
        Some(Last::Nonsense(why)) => why,
        _ if pause == Pause::TimedOut => format!("it sent no greeting within {timeout:?}"),
        _ => format!("it ended with {} before its greeting", death(&mut process)?),
    };
    let message =
        format!("{} does not speak the server protocol: {why}\n{said}", words[0].display());
    Err(io::Error::other(message.trim_end()))
}

fn death(process: &mut Process) -> io::Result<String> {
    Ok(match process.end()? {
        Ending::Crashed(how) => how,
        Ending::Refused(Some(status)) => format!("exit status {status}"),
        _ => "exit status 0".into(),
    })
}
