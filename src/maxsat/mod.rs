//! MaxSAT: the solution of the hard clauses that leaves the least weight of soft clauses false.
//!
//! Three kinds of member share a [`Board`] with the best solution and the best lower bound, and the search ends when
//! those meet. [`cores`] raises the bound, and [`walk`] and [`improve`] lower the cost. Each is written as one
//! `async` function that pauses after about a millisecond of work, and returns only with a solution that costs nothing.
//! So any number of them take turns on a thread, by
//! their ticks, and one thread repeats exactly.

mod board;
mod cliques;
mod cores;
mod improve;
mod oracle;
#[cfg(test)]
mod tests;
mod walk;

use std::pin::Pin;
use std::task::{Context, Waker};
use std::thread;

use crate::cnf::WeightedFormula;
use crate::race::{Race, RaceError};
use board::{Board, Member};
pub use board::{Optimum, Solution};

impl Race {
    /// Searches for the cheapest solution of `formula`, and shows `listener` each one that is better than the last.
    ///
    /// At a limit or an interrupt, the result has the best so far. The choice of [engines](Race::engines) plays no
    /// part, and a [deterministic](Race::deterministic) search runs on one thread.
    ///
    /// ```
    /// use racesat::{Lit, Race, WeightedFormula};
    ///
    /// let [p, q] = [1, 2].map(|number| Lit::from_dimacs(number).unwrap());
    /// let mut formula = WeightedFormula::default();
    /// formula.add_clause(&[p, q], None);
    /// formula.add_clause(&[!p], Some(3));
    /// formula.add_clause(&[!q], Some(2));
    ///
    /// let optimum = Race::new().maxsat(&formula, |_| ())?;
    /// assert!(optimum.is_proved);
    /// assert!(optimum.best.is_some_and(|best| best.cost == 2 && best.model.holds(q)));
    /// # Ok::<(), racesat::RaceError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If threads cannot be started.
    ///
    /// # Panics
    ///
    /// Rather than give a solution that fails its check against `formula`, which would be a bug in racesat.
    pub fn maxsat(
        &self,
        formula: &WeightedFormula,
        listener: impl Fn(&Solution) + Sync,
    ) -> Result<Optimum, RaceError> {
        let board = &Board::new(self, formula, &listener);
        let last = if self.is_deterministic {
            0
        } else {
            self.threads - 1
        };
        thread::scope(|scope| {
            // The last thread takes all the members that are left, so that of two, core-guided search gets one to itself.
            for index in 0..last {
                let started = thread::Builder::new()
                    .spawn_scoped(scope, move || take_turns(board, index, index));
                if let Err(error) = started {
                    board.stop.end();
                    return Err(RaceError::Threads(error.to_string()));
                }
            }
            take_turns(board, last, last.max(2));
            Ok(())
        })?;
        Ok(board.conclude())
    }
}

/// Runs the members from `first` to `last` until the search ends: always the one that is furthest behind its share.
fn take_turns(board: &Board<'_>, first: usize, last: usize) {
    let members = Vec::from_iter((first..=last).map(|index| Member {
        board,
        index,
        ticks: 0.into(),
    }));
    let mut turns = Vec::new();
    for member in &members {
        let work: Pin<Box<dyn Future<Output = ()>>> = match member.index % 3 {
            0 => Box::pin(cores::search(member)),
            1 => Box::pin(walk::search(member)),
            _ => Box::pin(improve::search(member)),
        };
        turns.push((member, work));
    }
    let clock = |member: &Member<'_>| {
        member.ticks.get() / board.race.tuning.maxsat.shares.0[member.index % 3] as u64
    };
    while !board.stop.is_requested()
        && let Some((_, work)) = turns.iter_mut().min_by_key(|(member, _)| clock(member))
        && work
            .as_mut()
            .poll(&mut Context::from_waker(Waker::noop()))
            .is_pending()
    {}
}
