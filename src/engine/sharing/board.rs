//! Immutable notes that any thread may post and all may read: the one way in which engines hand things on.
//!
//! The lock is held only to move pointers. Notes stand in the order of their [stamps](Lockstep), and a reader sees those
//! before its horizon. Of these it gets only the last few, so a slow reader costs no memory.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use crate::engine::contract::{Lockstep, Stamp};
use crate::platform::lock;

pub(crate) struct Board<T> {
    lockstep: Lockstep,
    /// How far a reader may fall behind before it misses notes.
    kept: usize,
    notes: Mutex<Notes<T>>,
}

struct Notes<T> {
    queue: VecDeque<(Stamp, Arc<T>)>,
    dropped: usize,
}

impl<T> Notes<T> {
    fn before(&self, horizon: Stamp) -> usize {
        self.queue.partition_point(|(stamp, _)| *stamp < horizon)
    }
}

impl<T> Board<T> {
    pub(crate) fn new(lockstep: &Lockstep, kept: usize) -> Self {
        Self {
            lockstep: lockstep.clone(),
            kept,
            notes: Mutex::new(Notes {
                queue: VecDeque::new(),
                dropped: 0,
            }),
        }
    }

    /// Returns the notes that no further reader will get.
    pub(crate) fn post(&self, note: T) -> Vec<Arc<T>> {
        let [stamp, _, earliest_horizon] = self.lockstep.view();
        let mut notes = lock(&self.notes);
        let place = notes.queue.partition_point(|(other, _)| *other <= stamp);
        notes.queue.insert(place, (stamp, Arc::new(note)));
        let old = notes.before(earliest_horizon).saturating_sub(self.kept);
        notes.dropped += old;
        notes.queue.drain(..old).map(|(_, note)| note).collect()
    }

    /// The notes after the first `seen`, oldest first. Counts them, and any that were missed, as seen.
    pub(crate) fn read(&self, seen: &mut usize) -> Vec<Arc<T>> {
        let [_, horizon, _] = self.lockstep.view();
        let notes = lock(&self.notes);
        let end = notes.before(horizon);
        let start = std::mem::replace(seen, notes.dropped + end)
            .saturating_sub(notes.dropped)
            .clamp(end.saturating_sub(self.kept), end);
        let new = notes.queue.range(start..end);
        new.map(|(_, note)| Arc::clone(note)).collect()
    }

    pub(crate) fn latest(&self) -> Option<Arc<T>> {
        self.read(&mut 0).pop()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_reader_gets_the_last_notes_and_the_poster_the_dropped_ones() {
        let (board, mut seen) = (Board::new(&Lockstep::default(), 2), 0);
        let dropped = Vec::from_iter((0..5).flat_map(|note| board.post(note)));
        assert_eq!(dropped, [0, 1, 2].map(Arc::new));
        assert_eq!(board.read(&mut seen), [3, 4].map(Arc::new));
        assert!(board.read(&mut seen).is_empty());
    }

    #[test]
    fn in_lockstep_notes_come_by_their_stamps_and_not_before_the_horizon() {
        let lockstep = Lockstep::of(2);
        let board = Board::new(&lockstep, 9);
        lockstep.join(0);
        lockstep.begin_slice(0..20, 0);
        board.post("late");
        std::thread::scope(|scope| {
            scope.spawn(|| {
                lockstep.join(1);
                lockstep.begin_slice(0..10, 0);
                board.post("early");
                lockstep.leave();
            });
            lockstep.begin_slice(20..30, 15);
            assert_eq!(board.read(&mut 0), [Arc::new("early")]);
            lockstep.take_turn();
            assert_eq!(board.read(&mut 0), ["early", "late"].map(Arc::new));
        });
    }
}
