//! The binary's allocator on Linux: once the [`nursery`] is full, small blocks come from mimalloc, and large ones from
//! the kernel.
//!
//! A solver's memory is a few large vectors that grow and are rebuilt. A mapping of its own lets each grow without
//! being copied, and gives it back the moment it is freed, which about halves the peak. Invariant: a block's address
//! and layout tell which kind it is.

mod nursery;

use std::alloc::{GlobalAlloc, Layout};
use std::ptr::null_mut;
use std::sync::atomic::Ordering;

use mimalloc::MiMalloc;

use super::memory::WAS_REFUSED;

/// Below this, the system calls would cost more than the memory that they save.
const SMALLEST_MAPPING: usize = 64 << 10;
/// The smallest page that any Linux has, and so the alignment that a mapping is sure of.
const PAGE: usize = 4 << 10;
/// From this size a mapping gets huge pages, which spare the processor most address translations.
const SMALLEST_WITH_HUGE_PAGES: usize = 2 * HUGE_PAGE;
const HUGE_PAGE: usize = 2 << 20;

/// The global allocator of the `racesat` binary.
pub struct Allocator;

/// The length of the block's own mapping, if it has one.
fn mapped_length(size: usize, layout: Layout) -> Option<usize> {
    // Linux aligns a mapping for huge pages if its length is a multiple of them.
    let unit = if size >= SMALLEST_WITH_HUGE_PAGES {
        HUGE_PAGE
    } else {
        PAGE
    };
    (size >= SMALLEST_MAPPING && layout.align() <= PAGE).then(|| size.next_multiple_of(unit))
}

/// What `mmap` or `mremap` returned, as a block.
fn adopt(mapping: *mut libc::c_void, length: usize) -> *mut u8 {
    if mapping == libc::MAP_FAILED {
        return null_mut();
    }
    if length >= SMALLEST_WITH_HUGE_PAGES {
        ask_for_huge_pages(mapping.cast(), length);
    }
    mapping.cast()
}

fn ask_for_huge_pages(start: *mut u8, length: usize) {
    // SAFETY: the advice changes no content.
    unsafe { libc::madvise(start.cast(), length, libc::MADV_HUGEPAGE) };
}

fn map(length: usize) -> *mut u8 {
    let (access, kind) = (
        libc::PROT_READ | libc::PROT_WRITE,
        libc::MAP_PRIVATE | libc::MAP_ANONYMOUS,
    );
    // SAFETY: a new anonymous mapping, wherever the kernel likes, touches nothing that exists.
    adopt(
        unsafe { libc::mmap(null_mut(), length, access, kind, -1, 0) },
        length,
    )
}

#[inline]
fn noting_refusal(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        WAS_REFUSED.store(true, Ordering::Relaxed);
    }
    block
}

/// A block from the nursery, a mapping or, if it is small, what `small` returns.
#[inline]
fn allocate(layout: Layout, small: impl FnOnce() -> *mut u8) -> *mut u8 {
    nursery::take(layout).unwrap_or_else(|| {
        noting_refusal(mapped_length(layout.size(), layout).map_or_else(small, map))
    })
}

// SAFETY: mappings and the nursery's blocks are zeroed, disjoint, aligned and at least as long as asked for. Every other
// block is mimalloc's, and the callers' promises are passed on to it.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: see above.
        allocate(layout, || unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: see above.
        allocate(layout, || unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match mapped_length(layout.size(), layout) {
            _ if nursery::holds(block) => {}
            // SAFETY: the block is a mapping of this length, and the caller is done with it.
            Some(length) => _ = unsafe { libc::munmap(block.cast(), length) },
            // SAFETY: the block is mimalloc's.
            None => unsafe { MiMalloc.dealloc(block, layout) },
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let length = |size| mapped_length(size, layout);
        let is_young = nursery::holds(block);
        noting_refusal(match (length(layout.size()), length(size)) {
            _ if is_young && size <= layout.size() => block,
            // SAFETY: the block is mimalloc's.
            (None, None) if !is_young => unsafe { MiMalloc.realloc(block, layout, size) },
            // SAFETY: the block is a mapping of the old length, and the caller expects it to move.
            (Some(old), Some(new)) if !is_young => adopt(
                unsafe { libc::mremap(block.cast(), old, new, libc::MREMAP_MAYMOVE) },
                new,
            ),
            // SAFETY: the new layout is valid, the blocks are disjoint, and both hold the bytes that are copied.
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, layout.size().min(size));
                    self.dealloc(block, layout);
                }
                moved
            },
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_are_aligned_zeroed_and_keep_their_content_as_they_grow() {
        let blocks: Vec<(*mut u8, Layout)> = (0..200usize)
            .map(|index| {
                let (size, align) = (
                    1 + 297 * index + (index / 190) * (index % 4) * (1 << 20),
                    1 << (index % 10),
                );
                let [small, large] =
                    [size, 2 * size].map(|size| Layout::from_size_align(size, align).unwrap());
                // SAFETY: each block is used only within its layout.
                unsafe {
                    let block = Allocator.alloc_zeroed(small);
                    assert!(
                        std::slice::from_raw_parts(block, size)
                            .iter()
                            .all(|&byte| byte == 0)
                    );
                    block.write_bytes(index as u8, size);
                    let block = Allocator.realloc(block, small, large.size());
                    block.add(size).write_bytes(index as u8, size);
                    (block, large)
                }
            })
            .collect();
        let young = blocks.iter().filter(|(block, _)| nursery::holds(*block));
        assert!((10..100).contains(&young.count()));
        for (index, (block, layout)) in blocks.into_iter().enumerate() {
            assert_eq!(block.addr() % layout.align(), 0);
            // SAFETY: the block is live and wholly written, and is not used again.
            unsafe {
                assert!(
                    std::slice::from_raw_parts(block, layout.size())
                        .iter()
                        .all(|&byte| byte == index as u8)
                );
                Allocator.dealloc(block, layout);
            }
        }
    }
}
