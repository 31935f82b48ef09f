//! The system's allocator, on huge pages.
//!
//! Faulting memory in 4 KiB at a time takes about a third of a contest run. General allocators that use huge pages
//! cost a small run a millisecond at start-up, which is more than it takes to solve.

#![allow(unsafe_code, reason = "an allocator cannot be written without it; the gain is stated above")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering};

const HUGE_PAGE: usize = 2 << 20;
/// How far the heap grows at a time, and from which size a block gets a mapping of its own.
const GROWTH: usize = 32 << 20;
/// Smaller blocks are not worth a call to the kernel. It is more than the heap has at first.
const LEAST_ADVISED: usize = HUGE_PAGE / 8;
/// A run that never asks for this much at once is over before a huge page would be cleared.
const FIRST_LARGE_BLOCK: usize = 96 << 10;

static IS_PREPARED: AtomicBool = AtomicBool::new(false);
static IS_YET_TO_SKIP: AtomicBool = AtomicBool::new(false);

struct HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

/// Keeps freed memory for the next array, and turns huge pages on. Without this call, the allocator is simply the
/// system's.
pub fn prepare() {
    IS_PREPARED.store(true, Ordering::Relaxed);
    IS_YET_TO_SKIP.store(true, Ordering::Relaxed);
    for setting in [libc::M_MMAP_THRESHOLD, libc::M_TRIM_THRESHOLD, libc::M_TOP_PAD] {
        // SAFETY: these settings may be changed at any time, and no other thread runs yet.
        unsafe { libc::mallopt(setting, GROWTH as i32) };
    }
}

/// Moves the heap's free end onto a huge page that is advised and still untouched.
#[cold]
fn skip_to_a_huge_page() {
    // The system writes its own mark after each block, and advice that comes after a touch is too late. So one block
    // grows the heap, which advises it, and only then a second skips the rest of the page.
    let untouched = |size: usize| std::hint::black_box(Vec::<u8>::with_capacity(size)).leak().as_ptr().addr();
    let end = untouched(LEAST_ADVISED) + LEAST_ADVISED;
    untouched(end.next_multiple_of(HUGE_PAGE) - end);
}

fn advise(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LEAST_ADVISED && !block.is_null() && IS_PREPARED.load(Ordering::Relaxed) {
        // A block within a heap takes the heap's next stretch along, which would be too late to advise once touched.
        let before = block.addr() % HUGE_PAGE;
        // SAFETY: the advice changes no content, also of the block's neighbours. If the kernel refuses it, nothing
        // happens.
        unsafe { libc::madvise(block.wrapping_sub(before).cast(), before + size.max(GROWTH), libc::MADV_HUGEPAGE) };
    }
    block
}

// SAFETY: every block comes from the system's allocator and goes back to it, with the caller's own layout.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() >= FIRST_LARGE_BLOCK && IS_YET_TO_SKIP.swap(false, Ordering::Relaxed) {
            skip_to_a_huge_page();
        }
        advise(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if layout.size() >= GROWTH || !IS_PREPARED.load(Ordering::Relaxed) {
            return advise(unsafe { System.alloc_zeroed(layout) }, layout.size());
        }
        // Within a heap the system would clear the block before the advice could be given.
        let block = unsafe { self.alloc(layout) };
        if !block.is_null() {
            // SAFETY: the block is new and has this size.
            unsafe { block.write_bytes(0, layout.size()) };
        }
        block
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advise(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
