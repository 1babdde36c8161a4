//! A command that is started once for each thread, and does job after job.

use std::io;
use std::num::NonZeroU32;
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use super::crash::{Said, describe};
use super::process::{Deaf, Listener, Pause, Process, Program, Then};
use super::protocol::{Last, Reply, Request};
use super::{Attempt, Driver, Ending};
use crate::lock::locked;
use crate::subject::Role;
use crate::{Ability, Job, Output};

pub(crate) struct Server {
    program: Program,
    role: Role,
    /// How long it may take to start, and to end.
    patience: Duration,
    abilities: Vec<Ability>,
    about: String,
    staff: Mutex<Staff>,
}

#[derive(Default)]
struct Staff {
    idle: Vec<Instance>,
    started: u32,
    /// The first process that ended badly between two jobs.
    bad_end: Option<Attempt>,
}

struct Instance {
    process: Process,
    number: Option<NonZeroU32>,
}

impl Server {
    pub fn start(program: Program, role: Role, patience: Duration) -> io::Result<Self> {
        let (process, abilities, about) = greet(&program, patience)?;
        let server = Self { program, role, patience, abilities, about, staff: Mutex::default() };
        let first = server.numbered(process);
        server.staff().idle.push(first);
        Ok(server)
    }

    fn staff(&self) -> MutexGuard<'_, Staff> {
        locked(&self.staff)
    }

    fn numbered(&self, process: Process) -> Instance {
        let mut staff = self.staff();
        staff.started += 1;
        Instance { process, number: NonZeroU32::new(staff.started) }
    }

    /// One that died or spoke between jobs is replaced, so that the next case is not blamed.
    fn instance(&self) -> io::Result<Instance> {
        let waiting = self.staff().idle.pop();
        if let Some(instance) = waiting {
            if instance.process.is_idle()? {
                return Ok(instance);
            }
            if let Some(bad_end) = self.dismiss(instance)? {
                self.staff().bad_end.get_or_insert(bad_end);
            }
        }
        Ok(self.numbered(greet(&self.program, self.patience)?.0))
    }

    /// Closes its input, and gives it time to write leak reports and coverage files.
    fn dismiss(&self, Instance { mut process, number }: Instance) -> io::Result<Option<Attempt>> {
        let pause = process.exchange(io::empty(), Then::Close, &mut Deaf, self.patience)?;
        let status = process.end()?;
        let ending = match pause {
            Pause::TimedOut => Ending::TimedOut(self.patience),
            _ if status.success() => Ending::Accepted,
            _ => Ending::crashed_with(describe(status)),
        };
        let attempt = Attempt { process: number, ..Attempt::new(ending, Output::default()) };
        Ok(Some(process.said()?.apply(attempt)).filter(|it| it.ending != Ending::Accepted))
    }
}

impl Driver for Server {
    fn abilities(&self) -> &[Ability] {
        &self.abilities
    }

    fn about(&self) -> Option<&str> {
        Some(self.about.as_str()).filter(|it| !it.is_empty())
    }

    fn attempt(&self, job: &Job, output: Output, timeout: Duration) -> io::Result<Attempt> {
        let mut instance = self.instance()?;
        let (process, request) =
            (&mut instance.process, Request::new(self.role, job, &self.abilities));
        let mut reply = Reply::new(output, job.parameters.feed.flushes().count());
        let pause = process.exchange(request, Then::KeepOpen, &mut reply, timeout)?;
        let is_fit = pause == Pause::Done && !reply.is_broken();
        let (ending, message) = match reply.last {
            Some(Last::Accepted) => (Ending::Accepted, String::new()),
            Some(Last::Refused(message)) => (Ending::Refused, message),
            Some(Last::Crashed(message)) => (Ending::crashed_with("an unexpected error"), message),
            Some(Last::Nonsense(why)) => (Ending::crashed_with("a breach of the protocol"), why),
            _ if pause == Pause::TimedOut => (Ending::TimedOut(timeout), String::new()),
            _ => (Ending::crashed_with(describe(process.end()?)), String::new()),
        };
        let attempt = Attempt { process: instance.number, ..Attempt::new(ending, reply.output) };
        let attempt = Said::new(&message, &self.program.rules).apply(attempt);
        let attempt = process.said()?.apply(attempt);
        // A sanitizer that goes on reports each place once, so its next job needs a new process.
        if is_fit && !matches!(attempt.ending, Ending::Reported(_)) {
            self.staff().idle.push(instance);
        }
        Ok(attempt)
    }

    fn end(&self) -> io::Result<Vec<Attempt>> {
        let idle = std::mem::take(&mut self.staff().idle);
        let mut bad_ends = Vec::from_iter(self.staff().bad_end.take());
        for instance in idle {
            bad_ends.extend(self.dismiss(instance)?);
        }
        Ok(bad_ends)
    }

    fn restart(&self) {
        let mut staff = self.staff();
        staff.idle.clear();
        staff.bad_end = None;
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

fn greet(program: &Program, timeout: Duration) -> io::Result<(Process, Vec<Ability>, String)> {
    let (mut process, mut reply) = (Process::start(program, &program.words)?, Reply::hello());
    let pause = process.exchange(io::empty(), Then::KeepOpen, &mut reply, timeout)?;
    let said = process.said()?.text;
    let why = match reply.last {
        Some(Last::Hello(abilities, about)) => return Ok((process, abilities, about)),
        Some(Last::Refused(why)) => return Err(io::Error::other(why)),
        Some(Last::Nonsense(why)) => why,
        _ if pause == Pause::TimedOut => format!("it sent no greeting within {timeout:?}"),
        _ => format!("it ended with {} before its greeting", describe(process.end()?)),
    };
    let name = program.words[0].display();
    let message = format!("{name} does not speak the server protocol: {why}\n{said}");
    Err(io::Error::other(message.trim_end()))
}
