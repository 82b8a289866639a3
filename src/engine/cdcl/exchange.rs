//! Where workers leave their best clauses for each other.
//!
//! The exchange is a list of immutable batches. A visit holds the lock only to add one pointer and copy a few, and a
//! worker that finds it taken goes on searching. A batch drops out once all have seen it, or when it is old, so a slow
//! worker costs no memory; it only misses clauses, which are all implied. Invariant: a batch is in the shared proof before it is here.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use crate::cnf::Formula;

/// How many batches are kept for each worker in the team.
const BATCHES_PER_WORKER: usize = 256;

struct Batch {
    author: usize,
    /// How many other workers have yet to see it.
    readers: usize,
    clauses: Arc<Formula>,
}

#[derive(Default)]
struct Queue {
    batches: VecDeque<Batch>,
    /// How many batches have dropped out.
    dropped: usize,
}

pub(super) struct Exchange {
    queue: Mutex<Queue>,
    members: usize,
}

/// One worker's place in the exchange.
pub(super) struct Subscriber<'a> {
    exchange: &'a Exchange,
    member: usize,
    /// How many batches it has had the chance to see.
    seen: usize,
    /// The batches that it has received or taken off the queue, and not yet released.
    held: Vec<Arc<Formula>>,
}

impl Exchange {
    pub(super) fn new(members: usize) -> Self {
        Self {
            queue: Mutex::default(),
            members,
        }
    }

    pub(super) fn subscriber(&self, member: usize) -> Subscriber<'_> {
        Subscriber {
            exchange: self,
            member,
            seen: 0,
            held: Vec::new(),
        }
    }
}

impl Subscriber<'_> {
    /// Leaves the clauses of `outbox` and returns the others' new batches, unless someone else is visiting.
    pub(super) fn visit(&mut self, outbox: &mut Formula) -> &[Arc<Formula>] {
        let Ok(mut queue) = self.exchange.queue.try_lock() else {
            return &[];
        };
        let first_received = self.held.len();
        let first_new = self.seen.saturating_sub(queue.dropped);
        for batch in queue.batches.range_mut(first_new..) {
            if batch.author != self.member {
                batch.readers -= 1;
                self.held.push(batch.clauses.clone());
            }
        }
        let received = first_received..self.held.len();
        if outbox.clause_count() > 0 {
            queue.batches.push_back(Batch {
                author: self.member,
                readers: self.exchange.members - 1,
                clauses: Arc::new(std::mem::take(outbox)),
            });
        }
        while queue.batches.front().is_some_and(|old| old.readers == 0)
            || queue.batches.len() > BATCHES_PER_WORKER * self.exchange.members
        {
            self.held
                .extend(queue.batches.pop_front().map(|old| old.clauses));
            queue.dropped += 1;
        }
        self.seen = queue.dropped + queue.batches.len();
        &self.held[received]
    }

    /// Lets go of the batches received so far, and returns those that nobody else holds or will get.
    pub(super) fn release(&mut self) -> impl Iterator<Item = Formula> {
        self.held.drain(..).filter_map(Arc::into_inner)
    }
}
