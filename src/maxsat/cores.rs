//! Core-guided search by OLL (Morgado, Dodaro and Marques-Silva, CP 2014).
//!
//! The objective is a lower bound and some terms: literals that cost their weight if they are false. A core is a set of
//! them that cannot all hold. Its least weight moves to the bound, and a totalizer charges it again for each false literal
//! after the first. Heavy terms are assumed first (stratification), and totalizers wait until the remaining weights
//! give no more cores (Berg and Järvisalo, CP 2017).
//!
//! Invariant: each solution that is better than the board's extends to a model of the solver in which the bound and the
//! false terms come to no more than its cost. Once nothing is pending, a model of all terms costs at most the bound.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::board::{Board, Cost, Member};
use super::cliques::{clique, rivals};
use super::oracle::Oracle;
use crate::cnf::{Lit, Totalizer};
use crate::sorting::{ColdSort, sorted};
use crate::tuning::maxsat::Options;

#[derive(Default)]
struct Term {
    weight: Cost,
    /// The sum that the literal bounds, until its next output has become a term too.
    sum: Option<Sum>,
}

/// The false literals of a core.
struct Sum {
    totalizer: Totalizer,
    /// The count up to which the bound or a term pays for them.
    paid: usize,
    weight: Cost,
}

struct Cores<'a> {
    oracle: Oracle<'a>,
    bound: Cost,
    terms: IndexMap<Lit, Term, FxBuildHasher>,
    /// The sums that have no term yet.
    pending: Vec<Sum>,
    /// The ticks that minimising and exhausting have taken.
    probe_ticks: u64,
    board: &'a Board<'a>,
    options: &'a Options,
}

pub(super) async fn search(member: &Member<'_>) {
    let mut cores = Cores {
        oracle: Oracle::new(member).await,
        bound: 0,
        terms: IndexMap::default(),
        pending: Vec::new(),
        probe_ticks: 0,
        board: member.board,
        options: &member.board.race.tuning.maxsat,
    };
    for (&lit, weight) in cores.oracle.softs.iter().zip(&member.board.weights) {
        cores.terms.entry(lit).or_default().weight += weight;
    }
    cores.pay_for_cliques();
    let mut stratum = Cost::MAX;
    loop {
        let heavy = cores
            .terms
            .iter()
            .filter(|(_, term)| term.weight >= stratum);
        let assumptions = Vec::from_iter(heavy.map(|(&lit, _)| lit));
        if cores.oracle.ask(&assumptions, u64::MAX).await == Some(false) {
            let core = cores.minimised_core().await;
            cores.pay(&core);
            continue;
        }
        cores.oracle.solution(cores.board.upper_bound());
        if cores.pending.is_empty() {
            let weights = cores.terms.values().map(|term| term.weight);
            let next = weights
                .filter(|&weight| weight < stratum)
                .max()
                .unwrap_or(0);
            stratum = (next - next / cores.options.stratum_width).max(1);
        }
        cores.relax().await;
        cores.harden();
    }
}

impl Cores<'_> {
    /// A clique of k terms costs k - 1 times its least weight, and once more if none of them holds.
    fn pay_for_cliques(&mut self) {
        let mut lits = sorted(self.terms.keys().copied());
        let (rivals, refuted) = rivals(&self.oracle.fresh, &lits, self.options.clique_ticks);
        for lit in refuted {
            self.pay(&[lit]);
        }
        lits.sort_cold_by_key(|&lit| rivals[lit].len());
        let mut ticks = 0;
        for first in lits {
            while self.terms[&first].weight > 0 && ticks < self.options.clique_ticks {
                let clique = clique(&rivals, first, |lit| self.terms[lit].weight > 0);
                ticks += 20 * clique.len() * rivals[first].len();
                if clique.len() == 1 {
                    break;
                }
                let weight = self.take_weight(&clique, clique.len() as Cost - 1);
                let any = self.oracle.fresh.add_variable();
                self.oracle
                    .fresh
                    .add_clause(&[&clique[..], &[!any]].concat());
                self.terms.insert(any, Term { weight, sum: None });
            }
        }
    }

    /// Whether `assumptions` are soon refuted, if there is time to ask.
    async fn refutes(&mut self, assumptions: &[Lit]) -> bool {
        let start = self.oracle.ticks();
        if self.probe_ticks > self.options.probe_effort * (start - self.probe_ticks) {
            return false;
        }
        let answer = self.oracle.ask(assumptions, self.options.probe_ticks).await;
        self.probe_ticks += self.oracle.ticks() - start;
        answer == Some(false)
    }

    /// The failed assumptions, less those that are soon found needless. They are tried from the end, where the light ones are.
    async fn minimised_core(&mut self) -> Vec<Lit> {
        let mut core = self.oracle.solver.failed_assumptions().to_vec();
        let mut untried = core.len();
        while self.options.minimise && untried > 0 && core.len() > 1 {
            untried -= 1;
            let tried = core.swap_remove(untried);
            if self.refutes(&core).await {
                let failed = FxHashSet::from_iter(self.oracle.solver.failed_assumptions());
                untried = core[..untried]
                    .iter()
                    .filter(|lit| failed.contains(lit))
                    .count();
                core.retain(|lit| failed.contains(lit));
            } else {
                core.push(tried);
            }
        }
        core
    }

    /// Takes their least weight from the terms of `lits`, and adds it to the bound this many `times`.
    fn take_weight(&mut self, lits: &[Lit], times: Cost) -> Cost {
        let weight = lits
            .iter()
            .map(|lit| self.terms[lit].weight)
            .min()
            .unwrap_or(Cost::MAX);
        for lit in lits {
            self.terms[lit].weight -= weight;
        }
        self.bound = self.bound.saturating_add(times * weight);
        self.board.raise_bound(self.bound);
        weight
    }

    /// Moves the weight of `core` to the bound. That of the empty core is infinite.
    fn pay(&mut self, core: &[Lit]) {
        let weight = self.take_weight(core, 1);
        let negated = Vec::from_iter(core.iter().map(|&lit| !lit));
        self.oracle.fresh.add_clause(&negated);
        for lit in core {
            self.pending.extend(self.terms[lit].sum.take());
        }
        self.pending.push(Sum {
            totalizer: Totalizer::new(&negated),
            paid: 1,
            weight,
        });
    }

    /// Makes a term of the next output of each pending sum. One that is a core by itself is paid for at once, and
    /// the next takes its place (exhaustion).
    async fn relax(&mut self) {
        while let Some(mut sum) = self.pending.pop() {
            sum.paid += 1;
            if let Some(output) = sum.totalizer.at_least(sum.paid, &mut self.oracle.fresh) {
                self.terms.insert(
                    !output,
                    Term {
                        weight: sum.weight,
                        sum: Some(sum),
                    },
                );
                if self.options.exhaust && self.refutes(&[!output]).await {
                    self.pay(&[!output]);
                }
            }
        }
    }

    /// Drops the terms without weight, makes those hard that no better solution can afford, and sorts the rest.
    fn harden(&mut self) {
        let gap = self.board.upper_bound().saturating_sub(self.bound);
        self.terms.retain(|&lit, term| {
            let is_hard = self.options.harden && term.weight >= gap;
            if is_hard {
                self.oracle.fresh.add_clause(&[lit]);
            }
            !is_hard && term.weight > 0
        });
        self.terms.sort_by(|_, a, _, b| b.weight.cmp(&a.weight));
    }
}
