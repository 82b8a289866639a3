//! The first megabytes of the main thread, handed out by moving a pointer and never taken back.
//!
//! Starting a heap and faulting its pages in takes about half a millisecond, which is a fifth of a run on an easy
//! formula. Invariants: only one thread allocates here, so threads share no cache line by accident, and no byte is
//! handed out twice, so each block is zeroed.

use std::alloc::Layout;
use std::cell::{Cell, UnsafeCell};
use std::sync::atomic::{AtomicBool, Ordering};

use super::{HUGE_PAGE, ask_for_huge_pages};

/// The nursery starts with this many bytes of small pages, whose faults cost as much as its one huge page.
const SMALL_PAGES: usize = 256 << 10;
/// Enough for the small pages and a huge one, wherever the loader puts the region.
const REGION_BYTES: usize = SMALL_PAGES + 2 * HUGE_PAGE;

struct Region(UnsafeCell<[u8; REGION_BYTES]>);

// SAFETY: the region is reached only through the disjoint blocks that are handed out.
unsafe impl Sync for Region {}

static REGION: Region = Region(UnsafeCell::new([0; REGION_BYTES]));
static IS_CLAIMED: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// Where the rest for this thread starts and ends. It is empty, except on the first thread to allocate.
    static REST: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

fn region() -> *mut u8 {
    REGION.0.get().cast()
}

#[inline]
pub(super) fn holds(block: *mut u8) -> bool {
    block.addr().wrapping_sub(region().addr()) < REGION_BYTES
}

/// A zeroed block, if this thread has room for it.
#[inline]
pub(super) fn take(layout: Layout) -> Option<*mut u8> {
    if !IS_CLAIMED.load(Ordering::Relaxed) {
        claim();
    }
    let (next, end) = REST.get();
    let start = (next + layout.align() - 1) & !(layout.align() - 1);
    (layout.size() <= end.saturating_sub(start)).then(|| {
        REST.set((start + layout.size(), end));
        region().with_addr(start)
    })
}

#[cold]
fn claim() {
    if !IS_CLAIMED.swap(true, Ordering::Relaxed) {
        let huge_page = (region().addr() + SMALL_PAGES).next_multiple_of(HUGE_PAGE);
        REST.set((huge_page - SMALL_PAGES, huge_page + HUGE_PAGE));
        ask_for_huge_pages(region().with_addr(huge_page), HUGE_PAGE);
    }
}
