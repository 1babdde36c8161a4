//! The handler of signals, and what is undone when one ends the process.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, Once, PoisonError, RwLock, RwLockReadGuard};
use std::time::{Duration, Instant};

use super::REQUESTED;
use crate::lock::locked;

/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// One event can send several signals: `timeout` signals its child, and then its whole group.
const SAME_EVENT: Duration = Duration::from_secs(1);

type CleanUps = BTreeMap<u64, Box<dyn FnOnce() + Send>>;

static CLEAN_UPS: Mutex<CleanUps> = Mutex::new(BTreeMap::new());
static POSTPONED: RwLock<()> = RwLock::new(());
static WINDS_DOWN: AtomicBool = AtomicBool::new(false);

/// From now on a signal only asks the work to stop, so that its results can still be written.
/// A later one ends the process.
pub(crate) fn wind_down_on_signal() {
    WINDS_DOWN.store(true, Ordering::Relaxed);
    install_handler();
}

/// A registered clean-up. Dropping this withdraws it, without running it.
#[must_use]
pub(crate) struct Registration(u64);

/// Runs `clean_up` if the process is interrupted. The latest registered runs first.
pub(crate) fn on_interrupt(clean_up: impl FnOnce() + Send + 'static) -> Registration {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    install_handler();
    let key = NEXT.fetch_add(1, Ordering::Relaxed);
    clean_ups().insert(key, Box::new(clean_up));
    Registration(key)
}

/// Holds interruptions back, from before something is made until its clean-up is registered.
pub(crate) fn postpone() -> RwLockReadGuard<'static, ()> {
    install_handler();
    POSTPONED.read().unwrap_or_else(PoisonError::into_inner)
}

impl Drop for Registration {
    fn drop(&mut self) {
        clean_ups().remove(&self.0);
    }
}

fn clean_ups() -> MutexGuard<'static, CleanUps> {
    locked(&CLEAN_UPS)
}

fn install_handler() {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        let is_under_nohup = ignore_hangups();
        // Without a handler the work still gets done, so a failure is no reason to stop.
        let _ = ctrlc::set_handler(handle);
        if is_under_nohup {
            ignore_hangups();
        }
    });
}

/// Says whether they were ignored already.
fn ignore_hangups() -> bool {
    // SAFETY: ignoring a signal runs no code of ours.
    unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) == libc::SIG_IGN }
}

fn handle() {
    let is_first_event = REQUESTED.get_or_init(Instant::now).elapsed() < SAME_EVENT;
    if !(is_first_event && WINDS_DOWN.load(Ordering::Relaxed)) {
        clean_up_and_exit();
    }
}

/// Both locks are held to the end, so that no other thread starts anything new.
fn clean_up_and_exit() {
    let _nothing_new = POSTPONED.write();
    let mut clean_ups = clean_ups();
    while let Some((_, clean_up)) = clean_ups.pop_last() {
        clean_up();
    }
    std::process::exit(INTERRUPTED);
}
