//! Work on all cores, with the results in the order of the jobs and in bounded memory.

use std::io;
use std::sync::Mutex;
use std::sync::mpsc::sync_channel;
use std::thread;

/// How far workers get ahead of the consumer: in jobs, and in results of one job.
const JOBS_AHEAD: usize = 256;
const RESULTS_AHEAD: usize = 8;

/// Runs `work` on each job, and gives what it emits to `consume`. Once that fails, so does `emit`.
pub(super) fn run<J: Sync, R: Send>(
    jobs: &[J],
    work: impl Fn(&J, &dyn Fn(R) -> io::Result<()>) -> io::Result<()> + Sync,
    mut consume: impl FnMut(&J, &mut dyn Iterator<Item = R>) -> io::Result<()>,
) -> io::Result<()> {
    let (started, in_order) = sync_channel(JOBS_AHEAD);
    let waiting = Mutex::new((jobs.iter(), started));
    let next = || {
        // Taking a job and queueing its results are one step, which fixes the order.
        let (jobs, started) = &mut *waiting.lock().ok()?;
        let (job, (sender, results)) = (jobs.next()?, sync_channel(RESULTS_AHEAD));
        started.send((job, results)).ok().map(|()| (job, sender))
    };
    let worker = || {
        while let Some((job, sender)) = next() {
            let emit = |result| sender.send(result).map_err(|_| io::ErrorKind::BrokenPipe.into());
            if work(job, &emit).is_err() {
                break;
            }
        }
    };
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from).min(jobs.len()) {
            scope.spawn(worker);
        }
        let mut in_order = in_order.into_iter().take(jobs.len());
        in_order.try_for_each(|(job, results)| consume(job, &mut results.into_iter()))
    })
}
