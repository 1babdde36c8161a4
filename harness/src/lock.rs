//! Locking what a subject's panic may have poisoned.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic is a result here, so what it leaves behind is still used.
pub(crate) fn locked<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
