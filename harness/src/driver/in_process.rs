//! A [`Subject`] in this process. Each job has a thread, which is abandoned if it hangs.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Once, mpsc};
use std::time::Duration;
use std::{io, thread};

use super::{Attempt, Driver, Ending};
use crate::limits::MESSAGE_BYTES;
use crate::{Ability, Job, Output, Subject};

/// What a main thread usually has.
const STACK_BYTES: usize = 8 << 20;

thread_local! {
    /// `Some` on a subject's thread, where a panic's message goes here and not to the terminal.
    static PANIC: RefCell<Option<String>> = const { RefCell::new(None) };
}

pub(crate) struct InProcess(Arc<dyn Subject>);

impl InProcess {
    pub fn new(subject: impl Subject) -> Self {
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            let others = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                let kept =
                    PANIC.try_with(|it| it.borrow_mut().as_mut().map(|it| *it = info.to_string()));
                kept.ok().flatten().unwrap_or_else(|| others(info));
            }));
        });
        Self(Arc::new(subject))
    }
}

impl Driver for InProcess {
    fn abilities(&self) -> &[Ability] {
        self.0.abilities()
    }

    fn attempt(&self, job: &Job, output: Output, timeout: Duration) -> io::Result<Attempt> {
        let (subject, job, (sender, receiver)) = (self.0.clone(), job.clone(), mpsc::channel());
        let thread = thread::Builder::new().name("subject".into()).stack_size(STACK_BYTES);
        thread.spawn(move || sender.send(run(&*subject, &job, output)).is_ok())?;
        Ok(receiver.recv_timeout(timeout).unwrap_or_else(|_| Attempt {
            ending: Ending::TimedOut(timeout),
            output: Output::default(),
            message: String::new(),
        }))
    }
}

fn run(subject: &dyn Subject, job: &Job, mut output: Output) -> Attempt {
    PANIC.set(Some(String::new()));
    let call = || subject.run(job, &mut output).map_err(|error| error.to_string());
    let (ending, mut message) = match panic::catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(())) => (Ending::Accepted, String::new()),
        Ok(Err(message)) => (Ending::Refused(None), message),
        Err(_) => (Ending::Crashed("a panic".into()), PANIC.take().unwrap_or_default()),
    };
    message.truncate(message.floor_char_boundary(MESSAGE_BYTES));
    Attempt { ending, output, message }
}
