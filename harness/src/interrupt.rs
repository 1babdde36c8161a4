//! What is undone when Ctrl-C or SIGTERM ends the process.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, Once, PoisonError, RwLock, RwLockReadGuard};

/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

type CleanUps = BTreeMap<u64, Box<dyn FnOnce() + Send>>;

static CLEAN_UPS: Mutex<CleanUps> = Mutex::new(BTreeMap::new());
static POSTPONED: RwLock<()> = RwLock::new(());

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
    CLEAN_UPS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn install_handler() {
    static INSTALL: Once = Once::new();
    // Without a handler the work still gets done, so a failure is no reason to stop.
    INSTALL.call_once(|| drop(ctrlc::set_handler(clean_up_and_exit)));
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
