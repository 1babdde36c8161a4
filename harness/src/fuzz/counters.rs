//! Hiding flatelab's own code from a fuzzer.
//!
//! cargo-fuzz instruments every crate, and stable Rust cannot exempt one. Our generator and engine
//! have many times the edges of a decoder, so the search would go after them. The counters are
//! therefore put aside while our code runs, and only the subject's counts are left in the end.

use std::sync::{Mutex, MutexGuard};

use crate::lock::locked;

/// What the subject has counted on the current input.
#[derive(Default)]
pub(super) struct SubjectCounts(Mutex<Vec<u8>>);

impl SubjectCounts {
    /// Counts the edges that `subject` takes.
    pub fn count<T>(&self, subject: impl FnOnce() -> T) -> T {
        self.publish();
        let result = subject();
        section::read(&mut self.counts());
        result
    }

    /// Leaves only the subject's counts for the fuzzer to see.
    pub fn publish(&self) {
        section::write(&self.counts());
    }

    fn counts(&self) -> MutexGuard<'_, Vec<u8>> {
        locked(&self.0)
    }
}

/// SanitizerCoverage keeps its 8-bit counters in one section, whose ends the linker names.
#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
mod section {
    // Only assembly can refer to a symbol that may be absent. Without counters both ends are null.
    std::arch::global_asm!(
        ".weak __start___sancov_cntrs",
        ".weak __stop___sancov_cntrs",
        ".pushsection .data.rel.ro.flatelab_counters, \"aw\"",
        ".balign 8",
        ".weak flatelab_counters",
        "flatelab_counters: .quad __start___sancov_cntrs, __stop___sancov_cntrs",
        ".popsection",
    );

    unsafe extern "C" {
        #[link_name = "flatelab_counters"]
        safe static ENDS: [usize; 2];
    }

    fn bounds() -> Option<(*mut u8, usize)> {
        let [start, end] = ENDS;
        (start < end).then(|| (std::ptr::with_exposed_provenance_mut(start), end - start))
    }

    pub fn read(counts: &mut Vec<u8>) {
        let Some((start, len)) = bounds() else { return };
        counts.resize(len, 0);
        // SAFETY: the section has `len` bytes, and no reference to them exists.
        unsafe { start.copy_to_nonoverlapping(counts.as_mut_ptr(), len) };
    }

    /// Zeros, if `counts` were never read.
    pub fn write(counts: &[u8]) {
        let Some((start, len)) = bounds() else { return };
        // SAFETY: as above, and any value is a valid count.
        unsafe {
            match counts.len() == len {
                true => start.copy_from_nonoverlapping(counts.as_ptr(), len),
                false => start.write_bytes(0, len),
            }
        }
    }
}

/// Elsewhere the fuzzer sees all the code.
#[cfg(not(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"))))]
mod section {
    pub fn read(_: &mut [u8]) {}

    pub fn write(_: &[u8]) {}
}
