//! Makes the C library give freed memory back. By itself, glibc keeps what the busiest moment needed, for each thread.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code, reason = "calls into the C library; docs/performance.md has the gain")]
mod glibc {
    /// Free memory beyond this at the end of a heap goes back at once. Unless it is set, it grows to 64 MiB.
    const KEPT_PER_HEAP: i32 = 1 << 20;
    /// Setting the one above also fixes from which size a block is mapped afresh, so that is set as well.
    const MAPPED_FROM: i32 = 4 << 20;

    pub fn prepare() {
        for (setting, bytes) in [(libc::M_TRIM_THRESHOLD, KEPT_PER_HEAP), (libc::M_MMAP_THRESHOLD, MAPPED_FROM)] {
            // SAFETY: the settings change no block that is in use, and no worker runs yet.
            unsafe { libc::mallopt(setting, bytes) };
        }
    }

    pub fn give_back() {
        // SAFETY: it takes the allocator's locks and touches only free memory.
        unsafe { libc::malloc_trim(0) };
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(super) use glibc::{give_back, prepare};

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(super) fn prepare() {}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(super) fn give_back() {}
