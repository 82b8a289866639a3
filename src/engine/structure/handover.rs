//! A place in the race for an engine that is built elsewhere: the stages, or a search that one of them may prepare later.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};

use crate::engine::{Counters, Engine, Outlook, Step, Team};
use crate::platform::lock;

pub(super) type Search<'a> = Box<dyn Engine + Send + 'a>;

/// A team of one, which runs the search that it is sent, and gives up if the sender is dropped first.
pub(super) struct Handover<'a>(Mutex<Receiver<Search<'a>>>);

impl<'a> Handover<'a> {
    pub(super) fn new() -> (Sender<Search<'a>>, Self) {
        let (sender, receiver) = channel();
        (sender, Self(Mutex::new(receiver)))
    }
}

impl Team for Handover<'_> {
    fn member(&self, _: usize) -> Box<dyn Engine + '_> {
        Box::new(Member {
            team: self,
            search: Err(TryRecvError::Empty),
        })
    }

    /// Nothing is built before it has been saved up for.
    fn member_bytes(&self) -> usize {
        0
    }
}

struct Member<'t, 'a> {
    team: &'t Handover<'a>,
    search: Result<Search<'a>, TryRecvError>,
}

impl<'a> Member<'_, 'a> {
    fn receive(&mut self) -> &mut Result<Search<'a>, TryRecvError> {
        if let Err(TryRecvError::Empty) = self.search {
            self.search = lock(&self.team.0).try_recv();
        }
        &mut self.search
    }
}

impl Engine for Member<'_, '_> {
    fn run(&mut self, ticks: u64) -> Step {
        match self.receive() {
            Ok(search) => search.run(ticks),
            Err(TryRecvError::Empty) => Step::Paused,
            Err(TryRecvError::Disconnected) => Step::GaveUp,
        }
    }

    fn counters(&self) -> Counters {
        self.search
            .iter()
            .flat_map(|search| search.counters())
            .collect()
    }

    fn bytes(&self) -> usize {
        self.search.as_ref().map_or(0, |search| search.bytes())
    }

    /// The search is an extra, so it gives way altogether.
    fn shed_memory(&mut self) {
        self.search = Err(TryRecvError::Disconnected);
    }

    fn rest(&mut self) -> u64 {
        self.search.as_mut().map_or(0, |search| search.rest())
    }

    fn outlook(&mut self) -> Outlook {
        self.receive()
            .as_mut()
            .map_or(Outlook::Wants(0.0), |search| search.outlook())
    }
}
