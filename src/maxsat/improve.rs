//! Local search whose moves are SAT calls, for hard clauses that are too tight for flips (Nadel, "Polosat", FMCAD 2020).
//!
//! A move assumes one soft clause that the current solution leaves false. Decisions follow that solution, so the model
//! is a near one, and it becomes the current one unless it is much worse. Tries start from the best solution, and take
//! turns between three styles.

use super::board::{Cost, Member};
use super::oracle::Oracle;
use crate::engine::random::{fraction, pick};

#[derive(PartialEq)]
enum Style {
    Plain,
    /// Decisions try to satisfy the false soft clauses too.
    Optimistic,
    /// The true soft clauses are assumed too. One of each core is given up, as far as the gain pays for that.
    Trading,
}

pub(super) async fn search(member: &Member<'_>) {
    let (board, oracle, rng) = (
        member.board,
        &mut Oracle::new(member).await,
        &mut member.rng(),
    );
    let options = &board.race.tuning.maxsat;
    for style in [Style::Plain, Style::Optimistic, Style::Trading]
        .iter()
        .cycle()
    {
        let end = oracle.ticks() * 17 / 16 + options.try_ticks;
        let Some(mut current) = board.best() else {
            oracle.ask(&[], options.try_ticks).await;
            oracle.solution(Cost::MAX);
            continue;
        };
        while oracle.ticks() < end {
            let (mut phases, mut open, mut held) = (
                Vec::from_iter(current.model.literals()),
                Vec::new(),
                Vec::new(),
            );
            for (soft, &lit) in oracle.softs.iter().enumerate() {
                let holds = current.model.satisfies(board.clauses.clause(soft));
                phases.push(lit.negated_if(!holds && *style != Style::Optimistic));
                if !holds {
                    open.push(soft);
                } else if *style == Style::Trading {
                    held.push(lit);
                }
            }
            if open.is_empty() {
                return;
            }
            oracle.charge(2 * phases.len());
            oracle.solver.force_phases(&phases);
            while oracle.ticks() < end
                && let Some(soft) = pick(rng, &open)
            {
                let mut assumptions = [&[oracle.softs[soft]], &held[..]].concat();
                let mut credit = board.weights[soft];
                while oracle.ask(&assumptions, options.move_ticks).await == Some(false)
                    && let [_, rivals @ ..] = oracle.solver.failed_assumptions()
                    && let Some(rival) = pick(rng, rivals)
                    && let Some(place) = oracle.softs.iter().position(|&lit| lit == rival)
                    && board.weights[place] <= credit
                {
                    credit -= board.weights[place];
                    assumptions.retain(|&lit| lit != rival);
                }
                let slack =
                    -options.temperature * (1.0 - fraction(rng)).ln() * board.weights[soft] as f32;
                if let Some(next) = oracle.solution(current.cost + slack as Cost) {
                    current = next;
                    break;
                }
            }
        }
    }
}
