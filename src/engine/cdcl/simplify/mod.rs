//! Inprocessing: simplification in rounds between periods of search.
//!
//! Each technique gets a share of the ticks that search has used since its last turn, and those that find little
//! skip turns. Vivification needs the watches; all the others share one stay in the [`Dense`] state, which ends
//! with the variables renumbered.

mod congruence;
mod dense;
mod eliminate;
mod factor;
mod implications;
mod probe;
mod substitute;
mod subsume;
mod sweep;
mod tidy;
mod transitive;
mod vivify;

pub(super) use tidy::Tidier;

use super::extension::ExtensionStack;
use super::options::Options;
use super::pace::{Backoff, Random, log};
use super::search::Search;
use super::store::{Header, Store};
use crate::cnf::{Lit, VarMap};
use crate::engine::{Budget, Rng, Stop};
use dense::Dense;
use eliminate::{Eliminator, Growth};
use implications::implications;

#[derive(Default)]
pub(super) struct Simplifier {
    pub(super) extension: ExtensionStack,
    pub(super) rounds: u64,
    random: Random,
    next_round: u64,
    /// The search's ticks at the last round, and at the last elimination.
    last_ticks: u64,
    last_elimination_ticks: u64,
    /// The ticks of search that the last round must be followed by.
    payback: u64,
    is_hurried: bool,
    /// Whether it only vivifies learned clauses, and leaves the formula to another solver.
    pub(super) is_searcher: bool,
    /// Whether much of the formula has not been through a round.
    is_fresh: bool,
    eliminations: u64,
    next_elimination: u64,
    /// How many clauses eliminating a variable may add. It doubles whenever nothing more can be done with it.
    growth: u64,
    sweep_passes: u64,
    congruence: Backoff,
    sweeping: Backoff,
    factoring: Backoff,
    irredundant_vivification: Backoff,
}

/// What the techniques of one round draw their budgets from.
struct Allowance<'a> {
    /// The ticks of search since the last round.
    earned: u64,
    /// Those, or the least allowance if that is more.
    ticks: u64,
    stop: &'a Stop,
}

impl<'a> Allowance<'a> {
    fn share(&self, store: &Store, per_mille: u64) -> Budget<'a> {
        Budget::new(
            store.ticks() + self.ticks.saturating_mul(per_mille) / 1000,
            self.stop,
        )
    }

    /// For techniques that are worth running over the whole formula, however little search has `earned`.
    fn whole_formula(&self, store: &Store, earned: u64) -> Budget<'a> {
        let free = store.options.ticks_per_literal * store.irredundant_literals as u64;
        Budget::new(store.ticks() + earned + free, self.stop)
    }
}

impl Simplifier {
    pub(super) fn new(options: &Options, rng: Rng) -> Self {
        Self {
            random: Random(rng),
            next_round: options.first_round,
            ..Self::default()
        }
    }

    /// Makes a full round due now, because the formula has changed much.
    pub(super) fn hurry(&mut self) {
        self.is_hurried = true;
        self.make_next_round_full();
    }

    /// Makes the next round come as soon, and be as full, as the first, because much of the formula is new.
    pub(super) fn start_over(&mut self) {
        self.is_fresh = true;
        self.make_next_round_full();
        // Eliminating new gates with the bound that the old ones have reached costs an eighth in time and memory.
        self.growth = 0;
    }

    fn make_next_round_full(&mut self) {
        self.next_elimination = 0;
        self.congruence = Backoff::default();
    }

    /// The counts that its schedules go by. The names are part of the checkpoint's format.
    pub(super) fn clocks(&mut self) -> impl Iterator<Item = (&'static str, &mut u64)> {
        [
            ("rounds", &mut self.rounds),
            ("next round", &mut self.next_round),
            ("last round", &mut self.last_ticks),
            ("payback", &mut self.payback),
            ("eliminations", &mut self.eliminations),
            ("next elimination", &mut self.next_elimination),
            ("last elimination", &mut self.last_elimination_ticks),
            ("growth", &mut self.growth),
            ("sweep passes", &mut self.sweep_passes),
        ]
        .into_iter()
    }

    /// The conflict at which the next round is due. A round reads the whole formula several times, so it also
    /// waits until search has done a comparable amount of work.
    pub(super) fn due_at(&self, store: &Store, search: &Search) -> u64 {
        let (options, literals) = (&store.options, store.irredundant_literals as u64);
        let waited = (search.ticks - self.last_ticks) / search.patience();
        // A large formula is seldom solved before it is simplified, so its further literals count for a third.
        let weighted = literals + 2 * literals.min(options.large_literals);
        let first_wait = options.first_round_patience * weighted.max(options.first_round_literals);
        if !store.has_room_to_simplify() {
            u64::MAX
        } else if self.is_hurried {
            0
        } else if waited < self.payback.max(options.round_patience * literals) {
            u64::MAX
        } else if (self.rounds == 0 || self.is_fresh) && waited >= first_wait {
            0
        } else {
            self.next_round
        }
    }

    /// Runs a round from level 0, where propagation must be complete. No variable of `frozen` is eliminated.
    pub(super) fn run(
        &mut self,
        store: &mut Store,
        search: &mut Search,
        frozen: &[Lit],
        stop: &Stop,
    ) {
        let options = store.options;
        self.rounds += 1;
        self.is_fresh = false;
        let was_hurried = std::mem::take(&mut self.is_hurried);
        let start = store.ticks();
        let earned = search.ticks - std::mem::replace(&mut self.last_ticks, search.ticks);
        let allowance = Allowance {
            earned,
            ticks: earned.max(options.least_allowance),
            stop,
        };
        if self.rounds > 1 && !was_hurried && options.vivify {
            self.vivify(store, search, &allowance);
        }
        if !self.is_searcher && !store.is_refuted() && !stop.is_requested() {
            let mut dense = Dense::new(store);
            self.find_equivalences(&mut dense, &allowance);
            // Elimination destroys the grids of clauses that factoring looks for, so factoring goes first.
            if search.options.factor
                && options.factor
                && dense.propagate()
                && self.factoring.is_ready()
            {
                let budget = allowance.share(dense.store, options.factor_effort);
                let margin = options.factor_margin.max(self.growth as usize);
                let added = factor::factor(&mut dense, margin, budget);
                self.factoring.record(added > 0);
            }
            if search.conflicts >= self.next_elimination {
                self.eliminate(&mut dense, search, frozen, &allowance);
            }
            search.grow_to(dense.variables(), false);
            dense.finish(search);
        }
        search.grow_to(store.variables(), false);
        self.payback = (store.ticks() - start) * options.round_payback / 100;
        // A round that a stop has cut short is due again, in the next call or after a checkpoint.
        self.next_round = search.conflicts;
        if !stop.is_requested() {
            self.next_round += interval(store, options.round_interval, self.rounds, 1);
        }
    }

    fn vivify(&mut self, store: &mut Store, search: &Search, allowance: &Allowance<'_>) {
        let tiers = search.tiers();
        let tenth = store.options.vivify_effort / 10;
        for (glues, tenths) in [
            (0..=tiers.first, 3),
            (tiers.first + 1..=tiers.second, 3),
            (tiers.second + 1..=u32::MAX, 1),
        ] {
            let in_tier = |header: &Header| header.is_learned() && glues.contains(&header.glue());
            vivify::vivify(store, in_tier, allowance.share(store, tenths * tenth));
        }
        if !self.is_searcher && self.irredundant_vivification.is_ready() {
            let (tried, changed) = vivify::vivify(
                store,
                |header| !header.is_learned(),
                allowance.share(store, 3 * tenth),
            );
            self.irredundant_vivification
                .record(changed * store.options.vivify_yield > tried);
        }
    }

    /// Looks for units and equivalences, by ever stronger and dearer means.
    fn find_equivalences(&mut self, dense: &mut Dense<'_>, allowance: &Allowance<'_>) {
        let options = dense.store.options;
        let mut settled = self.simplify_binaries(dense, allowance);
        if options.congruence && dense.propagate() && self.congruence.is_ready() {
            let found =
                congruence::close(dense, allowance.whole_formula(dense.store, allowance.ticks));
            self.congruence
                .record(found * options.worthwhile_yield > dense.variables());
            settled += found;
        }
        // Merged variables leave many clauses twice, which would double the cost of all that follows.
        if settled * options.worthwhile_yield > dense.variables()
            && options.subsume
            && dense.propagate()
        {
            subsume::subsume(dense, &mut allowance.whole_formula(dense.store, 0));
        }
        if options.sweep && dense.propagate() && self.sweeping.is_ready() {
            let budget = allowance.share(dense.store, options.sweep_effort);
            let reward = allowance.earned.saturating_mul(options.sweep_reward)
                / dense.variables().max(1) as u64;
            let (swept, found) = sweep::sweep(
                dense,
                &mut self.sweep_passes,
                &mut self.random.0,
                budget,
                reward,
            );
            dense.restore_long_clauses();
            self.sweeping
                .record(found * options.worthwhile_yield > swept);
        }
    }

    /// Returns how many variables substitution replaced.
    fn simplify_binaries(&mut self, dense: &mut Dense<'_>, allowance: &Allowance<'_>) -> usize {
        if !dense.propagate() {
            return 0;
        }
        let (options, mut graph) = (dense.store.options, implications(dense));
        let budget = allowance.whole_formula(dense.store, allowance.ticks);
        let replaced = if options.substitute {
            substitute::substitute(dense, &graph, budget)
        } else {
            0
        };
        if options.probe && dense.propagate() {
            if replaced > 0 {
                drop(graph);
                graph = implications(dense);
            }
            // A budget seldom lasts for all literals, so each round starts somewhere else.
            let mut sources: Vec<Lit> = Lit::all(dense.variables())
                .filter(|&lit| !graph[lit].is_empty())
                .collect();
            let start = self.random.below(sources.len().max(1));
            sources.rotate_left(start);
            transitive::reduce(
                dense,
                &graph,
                &sources,
                allowance.share(dense.store, options.probe_effort),
            );
            probe::probe(
                dense,
                &graph,
                sources,
                allowance.share(dense.store, options.probe_effort),
            );
        }
        replaced
    }

    fn eliminate(
        &mut self,
        dense: &mut Dense<'_>,
        search: &Search,
        frozen: &[Lit],
        allowance: &Allowance<'_>,
    ) {
        let options = dense.store.options;
        let earned =
            search.ticks - std::mem::replace(&mut self.last_elimination_ticks, search.ticks);
        let earned = earned.max(options.least_allowance) * options.eliminate_effort / 1000;
        let mut budget = allowance.whole_formula(dense.store, earned);
        let pending = dense.store.pending.iter();
        let mut is_frozen = VarMap::from_iter(pending.map(|pending| pending.was_assumed));
        for &lit in frozen {
            is_frozen[dense.representative(lit).var()] = true;
        }

        let is_large = dense.store.irredundant_literals as u64 >= options.large_literals;
        let slack = (options.literal_growth * (1 + self.growth)) as usize;
        let growth = Growth {
            clauses: self.growth as usize,
            literals: if is_large { slack } else { usize::MAX },
        };
        let mut eliminator =
            Eliminator::new(dense.variables(), &mut self.extension, &is_frozen, growth);
        for pass in 0..search.options.eliminate_passes {
            if options.subsume && dense.propagate() {
                // Its tables would otherwise come on top of all that elimination has left behind.
                if is_large && pass > 0 {
                    dense.give_back_memory();
                }
                subsume::subsume(dense, &mut budget);
            }
            if !options.eliminate || eliminator.run(dense, &mut budget) == 0 {
                break;
            }
        }
        if eliminator.has_finished && self.growth < options.growth_limit {
            self.growth = (2 * self.growth).max(1);
            for pending in dense.store.pending.iter_mut() {
                pending.elimination = true;
            }
        }
        if allowance.stop.is_requested() {
            return;
        }
        self.eliminations += 1;
        self.next_elimination = search.conflicts
            + interval(
                dense.store,
                options.eliminate_interval,
                self.eliminations,
                2,
            );
    }
}

/// Conflicts until turn `turn + 1`. Large formulas wait longer, since each turn costs more.
fn interval(store: &Store, base: u64, turn: u64, power: i32) -> u64 {
    let size = (store.irredundant_clauses as f64 / store.options.round_clauses)
        .max(1.0)
        .log10();
    ((base * turn) as f64 * log(turn).powi(power) * (1.0 + size * size)) as u64
}
