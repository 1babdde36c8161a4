//! Work on several threads, with the results in the order of the items and in bounded memory.

use std::sync::mpsc::sync_channel;
use std::sync::{LazyLock, Mutex};
use std::{io, thread};

use crate::lock::locked;

/// How far workers get ahead of the consumer: in items, and in results of one item.
const ITEMS_AHEAD: usize = 1024;
const RESULTS_AHEAD: usize = 8;

/// Hands a result to the consumer. It fails once the consumer has.
pub(crate) type Emit<'a, R> = &'a dyn Fn(R) -> io::Result<()>;

/// One thread for each core.
pub(crate) fn default_threads() -> usize {
    // Asking reads several files, and a fuzz target makes a suite for each input.
    static CORES: LazyLock<usize> =
        LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

/// Runs `work` on each item, and gives `consume` all that it emits for one item at a time.
/// After an error of either, no further item is begun.
pub(crate) fn stream<T, R: Send>(
    threads: usize,
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(T, Emit<'_, R>) -> io::Result<()> + Sync,
    mut consume: impl FnMut(&mut dyn Iterator<Item = R>) -> io::Result<()>,
) -> io::Result<()> {
    let threads = threads.min(items.size_hint().1.unwrap_or(threads));
    let (begun, in_order) = sync_channel(ITEMS_AHEAD);
    let queue = Mutex::new((threads > 0).then_some((items, begun)));
    // Taking an item and queueing its results are one step, which fixes the order.
    let take = || {
        let mut queue = queue.lock().ok()?;
        let (items, begun) = queue.as_mut()?;
        let (sender, results) = sync_channel(RESULTS_AHEAD);
        let item = items.next().filter(|_| begun.send(results).is_ok())?;
        Some((item, sender))
    };
    let worker = || {
        let _closing = Closing(&queue);
        while let Some((item, sender)) = take() {
            work(item, &|result| {
                sender.send(result).map_err(|_| io::ErrorKind::BrokenPipe.into())
            })?;
        }
        Ok(())
    };
    thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(worker)).collect();
        let consumed = in_order.into_iter().try_for_each(|it| consume(&mut it.into_iter()));
        let ends = workers.into_iter().map(|worker| worker.join());
        let ends = ends.map(|end| end.unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        ends.fold(consumed, io::Result::and)
    })
}

/// As [`stream`], with one result for each item.
pub(crate) fn map<T, R: Send>(
    threads: usize,
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> io::Result<R> + Sync,
    mut consume: impl FnMut(R),
) -> io::Result<()> {
    let consume_all = |results: &mut dyn Iterator<Item = R>| {
        results.for_each(&mut consume);
        Ok(())
    };
    stream(threads, items, |item, emit| emit(work(item)?), consume_all)
}

/// However a worker ends, no more items are handed out, and the consumer stops waiting for any.
struct Closing<'a, Q>(&'a Mutex<Option<Q>>);

impl<Q> Drop for Closing<'_, Q> {
    fn drop(&mut self) {
        locked(self.0).take();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order() {
        let mut squares = Vec::new();
        map(4, 0..5000_u64, |it| Ok(it * it), |square| squares.push(square)).unwrap();
        assert!(squares.into_iter().eq((0..5000).map(|it| it * it)));
    }

    #[test]
    fn an_error_ends_the_work_and_keeps_what_came_before() {
        let work = |it| if it == 100 { Err(io::Error::other("bad")) } else { Ok(it) };
        let mut done = Vec::new();
        let error = map(4, 0_u64.., work, |it| done.push(it)).unwrap_err();
        assert_eq!(error.to_string(), "bad");
        assert!(done[..100].iter().copied().eq(0..100));
    }
}
