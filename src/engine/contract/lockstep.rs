//! Making a race on several threads repeat exactly, by ordering what they share by ticks and not by time.
//!
//! Before each slice a thread announces the tick at which that will end. All that it does in the slice has this *stamp*.
//! It sees only what is stamped before its *horizon*, and first waits until the others are past that. The horizon lags
//! behind, so that threads seldom wait (as in Nabeshima and Inoue, SAT 2020). To change something that is shared, a
//! thread waits for its *turn*, when its stamp is the earliest (as in Kendo: Olszewski, Ansel and Amarasinghe, ASPLOS 2009).
//!
//! Invariant: no other thread's stamp is before a running thread's horizon. The earliest thread never waits.

use std::ops::Range;
use std::sync::{Arc, Condvar, Mutex};
use std::thread::{ThreadId, current};

use crate::platform::lock;

/// A thread's ticks, and its number to break ties.
pub(crate) type Stamp = (u64, usize);

const NEVER: Stamp = (u64::MAX, usize::MAX);

#[derive(Debug)]
struct Seat {
    thread: Option<ThreadId>,
    stamp: Stamp,
    horizon: Stamp,
    /// The tick that work in this slice is known to have reached.
    worked: u64,
}

/// The default is off: all stamps are equal, everything is seen at once, and nobody waits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lockstep(Option<Arc<(Mutex<Vec<Seat>>, Condvar)>>);

impl Lockstep {
    pub(crate) fn of(threads: usize) -> Self {
        let seats = (0..threads).map(|number| Seat {
            thread: None,
            stamp: (0, number),
            horizon: (0, 0),
            worked: 0,
        });
        Self((threads > 1).then(|| Arc::new((Mutex::new(seats.collect()), Condvar::new()))))
    }

    pub(crate) fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// For a race that starts fewer threads than it may.
    pub(crate) fn keep_threads(&self, threads: usize) {
        if let Some(shared) = &self.0 {
            lock(&shared.0).truncate(threads);
        }
    }

    /// Gives the calling thread its number.
    pub(crate) fn join(&self, number: usize) {
        if let Some(shared) = &self.0 {
            lock(&shared.0)[number].thread = Some(current().id());
        }
    }

    /// Announces a slice, and waits to see what came before the tick `horizon`.
    pub(crate) fn begin_slice(&self, slice: Range<u64>, horizon: u64) {
        self.advance(|seat| {
            seat.worked = slice.start;
            seat.stamp.0 = slice.end.max(seat.stamp.0);
            seat.horizon = seat.horizon.max((horizon, 0));
        });
    }

    /// Moves the stamp on if work outlasts its slice, so that the others need not wait for its end. That ends a turn.
    #[inline]
    pub(super) fn note_work(&self, ticks: u64) {
        self.advance(|seat| {
            seat.worked += ticks;
            seat.stamp.0 = seat.worked.max(seat.stamp.0);
        });
    }

    /// Waits until all earlier slices have ended. The turn lasts until the thread's next slice.
    pub(crate) fn take_turn(&self) {
        self.advance(|seat| seat.horizon = (seat.stamp.0, seat.stamp.1 + 1));
    }

    pub(crate) fn leave(&self) {
        self.advance(|seat| (seat.thread, seat.stamp, seat.horizon) = (None, NEVER, NEVER));
    }

    fn advance(&self, change: impl FnOnce(&mut Seat)) {
        let Some((seats, moved)) = self.0.as_deref() else {
            return;
        };
        let (mut seats, thread) = (lock(seats), Some(current().id()));
        let Some(seat) = seats.iter_mut().find(|seat| seat.thread == thread) else {
            return;
        };
        let before = seat.stamp;
        change(seat);
        if seat.stamp > before {
            moved.notify_all();
        }
        if seat.thread.is_some() {
            let horizon = seat.horizon;
            let is_behind = |other: &Seat| other.thread != thread && other.stamp < horizon;
            drop(moved.wait_while(seats, |seats| seats.iter().any(is_behind)));
        }
    }

    /// The calling thread's stamp and horizon, and the earliest horizon of any.
    pub(crate) fn view(&self) -> [Stamp; 3] {
        let Some((seats, _)) = self.0.as_deref() else {
            return [(0, 0), NEVER, NEVER];
        };
        let (seats, thread) = (lock(seats), Some(current().id()));
        let earliest = seats.iter().map(|seat| seat.horizon).fold(NEVER, Ord::min);
        let own = seats.iter().find(|seat| seat.thread == thread);
        own.map_or([NEVER, earliest, earliest], |own| {
            [own.stamp, own.horizon, earliest]
        })
    }
}
