//! Asks Linux for huge pages for long columns, as NumPy does.
//!
//! With small pages, the faults alone take longer than copying a column. docs/benchmarks.md has the gain.
#![allow(unsafe_code, reason = "an allocator")]

use std::alloc::{GlobalAlloc, Layout, System};

const HUGE_PAGE: usize = 2 << 20;
/// From this size on, rounding up to whole huge pages wastes at most half as much again.
const LARGE: usize = 2 * HUGE_PAGE;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

struct HugePages;

/// What is asked of the system for `layout`.
fn padded(layout: Layout) -> Layout {
    if layout.size() < LARGE {
        layout
    } else {
        layout.align_to(HUGE_PAGE).map_or(layout, |wide| wide.pad_to_align())
    }
}

// SAFETY: each block comes from `System` and goes back to it with the same padded layout, which is at least as
// large and as aligned as the caller's. The advice changes no contents.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let layout = padded(layout);
        let block = unsafe { System.alloc(layout) };
        if layout.size() >= LARGE && !block.is_null() {
            unsafe { libc::madvise(block.cast(), layout.size(), libc::MADV_HUGEPAGE) };
        }
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, padded(layout)) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if layout.size().max(size) < LARGE {
            return unsafe { System.realloc(block, layout, size) };
        }
        // SAFETY: the caller vouches for the new size, and the blocks are distinct and hold the bytes copied.
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}
