//! The search loop: decide, propagate, learn from the conflict, jump back.
//!
//! A jump over many levels would mostly be followed by the same decisions again, so search then undoes
//! just one: chronological backtracking (Nadel and Ryvchin, SAT 2018; Möhle and Biere, SAT 2019).
//!
//! Others may use the trail between calls, from level 0 and
//! back to it, without telling the search: there, every free variable is waiting in the current mode's order.

mod analyse;
mod assumptions;
mod call;
mod consult;
mod insert;
mod lucky;
mod minimise;
mod mode;
mod phases;
mod preferred;
mod reduce;
mod reorder;
mod rephase;
mod restart;
mod state;
mod tiers;
mod trace;
mod vmtf;
mod vsids;

pub(super) use analyse::Analyser;
pub(super) use lucky::LuckyPhases;
pub(super) use tiers::{GlueUsage, Tiers};
pub(super) use trace::Trace;
pub(super) use vmtf::Vmtf;

use super::options::Options;
use super::pace::{Backoff, Random, log};
use super::store::{Conflict, Kind, Renumbering, Store};
use crate::cnf::{Lit, Var};
use crate::engine::{Rng, Stop};
use assumptions::Assumptions;
use mode::Mode;
use phases::Phases;
use preferred::Preferred;
use reduce::Recent;
use rephase::Rephasing;
use restart::{Average, Restarts};
use vsids::Vsids;

/// The ticks by which theories may pass a limit, before search halts in the middle of their propagation.
const THEORY_OVERRUN: u64 = 1_000_000;

/// Why [`Search::run`] returned.
pub(super) enum Halt {
    /// The trail is a model.
    Satisfied,
    Refuted,
    /// This assumption is false under the earlier ones.
    Failed(Lit),
    Ticks,
    Conflicts,
    /// The caller's limit on conflicts, or a pause that the theories need.
    Budget,
}

#[derive(Default)]
pub(super) struct Search {
    pub(super) conflicts: u64,
    pub(super) decisions: u64,
    /// The share of the store's ticks that went into search.
    pub(super) ticks: u64,
    /// Search halts as soon as it has learned from this conflict.
    pub(super) last_conflict: Option<u64>,
    pub(super) assumptions: Assumptions,
    pub(super) phases: Phases,
    pub(super) trace: Option<Trace>,
    /// Those of the store, unless the call is young.
    pub(super) options: Options,
    young_until: Option<u64>,
    random: Random,
    mode: Mode,
    vmtf: Vmtf,
    pub(super) vsids: Vsids,
    preferred: Option<Preferred>,
    pub(super) analyser: Analyser,
    recent: Recent,
    pub(super) restarts: Restarts,
    rephasing: Rephasing,
    reorderings: u64,
    next_reordering: u64,
    reductions: u64,
    next_reduction: u64,
    last_reduction_ticks: u64,
    /// These three have an entry for focused mode, then one for stable mode.
    usage: [GlueUsage; 2],
    decision_rate: [Average; 2],
    reason_side: [Backoff; 2],
    decisions_at_last_conflict: u64,
    theory_conflicts: u64,
    /// Whether there has been a conflict since [`Search::maintain`] last ran.
    after_conflict: bool,
    /// Focused search decides at random until this conflict, and starts doing so again at that one.
    random_period: (u64, u64),
}

impl Search {
    pub(super) fn new(options: Options, rng: Rng) -> Self {
        let mut search = Self {
            options,
            random: Random(rng),
            mode: Mode::new(&options),
            vsids: Vsids::new(),
            next_reordering: options.reorder_interval,
            next_reduction: options.reduce_interval,
            random_period: (0, options.random_interval),
            ..Self::default()
        };
        search.begin_mode();
        search
    }

    pub(super) fn tiers(&self) -> Tiers {
        Tiers::new(&self.usage, &self.options)
    }

    /// Takes on the store's new variables, as the first to be decided or as the last.
    pub(super) fn grow_to(&mut self, variables: usize, first: bool) {
        self.preferred
            .take_if(|_| variables != self.phases.variables());
        self.vmtf.grow_to(variables, first);
        self.vsids.grow_to(variables, first);
        self.phases.grow_to(variables, self.options.initial_phase);
        self.analyser.resize(variables);
        self.assumptions.is_member.resize(variables, false);
        self.recent.reset(variables);
    }

    pub(super) fn renumber(&mut self, renumbering: &Renumbering) {
        self.preferred = None;
        self.assumptions = Assumptions::default();
        self.vmtf.renumber(renumbering);
        self.vsids.renumber(renumbering);
        self.phases.renumber(renumbering);
        if let Some(trace) = &mut self.trace {
            // Simplification has taken the fixed literals off the trail.
            trace.told = 0;
        }
    }

    /// Searches until there is an answer, or the store's ticks or the conflicts reach their limit.
    pub(super) fn run(
        &mut self,
        store: &mut Store,
        tick_limit: u64,
        conflict_limit: u64,
        stop: &Stop,
    ) -> Halt {
        loop {
            let start = store.ticks();
            while !store.is_refuted()
                && self.last_conflict != Some(self.conflicts)
                && let Some(conflict) = self.propagate(store).filter(|_| store.trail.level() > 0)
            {
                self.learn(store, conflict);
            }
            self.ticks += store.ticks() - start;

            if store.is_refuted() {
                return Halt::Refuted;
            } else if self.last_conflict == Some(self.conflicts) {
                return Halt::Budget;
            } else if store.theories().is_some() {
                let has_news = self.consult(store);
                if store.ticks() > tick_limit + THEORY_OVERRUN
                    || store.with_theories().user.must_pause(stop)
                {
                    return Halt::Budget;
                } else if has_news {
                    continue;
                }
            }
            match self.assumptions.make_next(&mut store.trail) {
                Ok(true) => continue,
                Ok(false) => {}
                Err(failed) => return Halt::Failed(failed),
            }
            if store.trail.is_complete() {
                if store.accepts_model() {
                    return Halt::Satisfied;
                }
            } else if self.conflicts >= conflict_limit {
                self.after_conflict = false;
                return Halt::Conflicts;
            } else if std::mem::take(&mut self.after_conflict) && self.maintain(store, stop) {
                continue;
            } else if store.ticks() >= tick_limit {
                return Halt::Ticks;
            } else {
                self.decide(store);
            }
        }
    }

    #[inline(always)]
    fn propagate(&mut self, store: &mut Store) -> Option<Conflict> {
        let conflict = store.propagate();
        if let Some(trace) = &mut self.trace {
            trace.propagated(store, conflict);
        }
        conflict
    }

    /// Reduces, switches mode, restarts, reorders or rephases, whichever is due first. Tells whether one was.
    fn maintain(&mut self, store: &mut Store, stop: &Stop) -> bool {
        self.age(store);
        if self.reduction_is_due(store) {
            self.reduce(store);
        } else if self.mode.is_over(self.conflicts, self.ticks) {
            self.switch_mode(store);
        } else if self
            .restarts
            .is_due(self.mode.is_stable, self.ticks, &self.options)
        {
            self.restart(store);
        } else if self.options.reorder && self.conflicts >= self.next_reordering {
            self.reorder(store);
        } else if self.mode.is_stable && self.rephasing_is_due() {
            self.rephase(store, stop);
        } else {
            return false;
        }
        true
    }

    fn learn(&mut self, store: &mut Store, conflict: Conflict) {
        self.after_conflict = true;
        if store.trail.has_out_of_order() {
            match store.conflict_level(conflict) {
                (0, _) => return store.refute(),
                // The clause should have implied that literal, and propagating again finds that.
                (level, true) => return self.backtrack(store, level - 1),
                (level, false) => self.backtrack(store, level),
            }
        }
        self.conflicts += 1;
        let stable = self.mode.is_stable;
        if stable {
            self.phases
                .note_consistent(store.trail.up_to(store.trail.level() - 1));
        }
        self.analyser.assumed_levels = if self.options.selectors {
            self.assumptions.lits.len() as u32
        } else {
            0
        };
        self.analyser
            .analyse(store, conflict, &mut self.usage[usize::from(stable)]);
        self.bump(store);
        if let Some(trace) = &self.trace {
            trace.learned(store, &self.analyser.clause);
        }
        let glue = self.analyser.glue;
        self.restarts.note_conflict(stable, glue, &self.options);

        let jump = self.analyser.jump_level(store);
        let is_far = self.options.chrono
            && jump > 0
            && store.trail.level() - jump > self.options.chrono_levels;
        self.backtrack(
            store,
            if is_far {
                store.trail.level() - 1
            } else {
                jump
            },
        );

        match *self.analyser.clause {
            [unit] => store.add_unit(unit),
            ref clause => {
                let reason = store.add_watched(clause, Kind::Learned { glue });
                store.export(clause, glue);
                if self.options.eager_subsume {
                    self.recent.replace_subsumed(store, clause, reason);
                }
                store.trail.assign_at(jump, clause[0], reason);
            }
        }
        if self.options.strengthen {
            for &(reason, pivot) in &self.analyser.strengthenable {
                store.strengthen(reason, pivot);
            }
        }
    }

    fn bump(&mut self, store: &Store) {
        if self.analyser.assumed_levels > 0 {
            self.analyser.leave_out(&self.assumptions.is_member);
        }
        let mode = usize::from(self.mode.is_stable);
        self.decision_rate[mode].add(
            (self.decisions - self.decisions_at_last_conflict) as f64,
            self.options.slow_window,
        );
        self.decisions_at_last_conflict = self.decisions;
        if self.options.reason_side
            && self.decision_rate[mode].value() < self.options.reason_side_rate
            && self.reason_side[mode].is_ready()
        {
            self.reason_side[mode].record(self.analyser.involve_reason_side(store));
        }
        let decay = self.options.decay as f64 / 1000.0;
        if let Some(preferred) = &mut self.preferred {
            preferred.order.bump(self.analyser.involved(), decay);
        }
        if self.mode.is_stable {
            self.vsids.bump(self.analyser.involved(), decay);
        } else {
            self.vmtf.bump(self.analyser.involved());
        }
        self.analyser.finish();
    }

    pub(super) fn backtrack(&mut self, store: &mut Store, level: u32) {
        store.backtrack_theories(level);
        if let Some(trace) = &mut self.trace {
            trace.jumping(store, level);
        }
        if let Some(preferred) = &mut self.preferred {
            let undone = &store.trail.lits()[store.trail.up_to(level).len()..];
            for lit in undone {
                preferred.unassign(lit.var());
            }
        }
        if self.mode.is_stable {
            store.trail.backtrack_with(level, |lit| {
                self.phases.save(lit);
                self.vsids.unassign(lit.var());
            });
        } else {
            store.trail.backtrack_with(level, |lit| {
                self.phases.save(lit);
                self.vmtf.unassign(lit.var());
            });
        }
    }

    #[inline]
    fn next_variable(&mut self, store: &Store) -> Option<Var> {
        if self.mode.is_stable {
            self.vsids.next(&store.trail)
        } else {
            self.vmtf.next(&store.trail)
        }
    }

    fn decide(&mut self, store: &mut Store) {
        self.decisions += 1;
        // Rarely enough that a check costs each decision about sixteen words.
        if cfg!(debug_assertions) && self.decisions.is_multiple_of(1 + store.bytes() as u64 / 64) {
            store.check_watches();
        }
        if let Some(lit) = store.users_decision() {
            return store.trail.decide(lit);
        }
        let preferred = self.preferred.as_mut();
        let var = preferred
            .and_then(|preferred| preferred.order.next(&store.trail))
            .or_else(|| self.random_variable(store))
            .or_else(|| self.next_variable(store))
            .expect("a variable is unassigned");
        // Now and then a whole focused period ignores the saved phases, which can hold it in one region for ever.
        let lit = match self.mode.periods % 8 {
            _ if self.mode.is_stable => self.phases.choose(var, self.options.target),
            2 if self.options.rephase => var.lit(self.options.initial_phase),
            4 if self.options.rephase => var.lit(!self.options.initial_phase),
            _ => self.phases.choose(var, false),
        };
        store.trail.decide(self.phases.forced(var).unwrap_or(lit));
    }

    /// Short periods of random decisions bring variables into the focused queue that no conflict would.
    fn random_variable(&mut self, store: &Store) -> Option<Var> {
        if self.mode.is_stable || !self.options.random {
            return None;
        }
        if self.conflicts >= self.random_period.1 && store.trail.level() <= 1 {
            let stretch = log(self.conflicts / self.options.random_interval);
            let after = |conflicts: u64| self.conflicts + (conflicts as f64 * stretch) as u64;
            self.random_period = (
                after(self.options.random_length),
                after(self.options.random_interval),
            );
        }
        let var =
            (self.conflicts < self.random_period.0).then(|| self.random.below(store.variables()));
        var.map(Var::new)
            .filter(|&var| !store.trail.is_assigned(var))
    }

    /// Jumps back to the first decision that would not be made again.
    fn restart(&mut self, store: &mut Store) {
        let assumed_levels = self.assumptions.lits.len() as u32;
        self.restarts
            .note_restart(self.mode.is_stable, &self.options);
        let before = store.trail.len();
        let Some(next) = self.next_variable(store) else {
            return;
        };
        let outranks = |var: Var| {
            if self.mode.is_stable {
                self.vsids.score(var) > self.vsids.score(next)
            } else {
                self.vmtf.rank(var) > self.vmtf.rank(next)
            }
        };
        let reuses = self.options.reuse_trail && self.preferred.is_none();
        let levels = assumed_levels + 1..=store.trail.level();
        let kept = levels
            .take_while(|&level| reuses && outranks(store.trail.decision(level).var()))
            .count();

        self.backtrack(store, assumed_levels + kept as u32);
        let undone = (before - store.trail.len()).saturating_sub(self.options.cheap_restart) as u64;
        self.restarts.earliest_ticks = self.ticks + self.options.restart_patience * undone;
    }

    fn switch_mode(&mut self, store: &mut Store) {
        self.backtrack(store, 0);
        let mut options = self.options;
        options.stable_share +=
            options.theory_stable_share * self.theory_conflicts / self.conflicts.max(1);
        self.mode.switch(self.conflicts, self.ticks, &options);
        self.begin_mode();
    }

    /// The search must be at level 0.
    fn begin_mode(&mut self) {
        self.restarts.begin_mode(self.mode.is_stable, &self.options);
        if self.mode.is_stable {
            self.vsids.refill()
        } else {
            self.vmtf.refill()
        }
    }

    /// Where conflicts are slow, the learned clauses are a small part of the store, and not worth a collection.
    fn reduction_is_due(&self, store: &Store) -> bool {
        self.conflicts >= self.next_reduction
            && self.ticks - self.last_reduction_ticks
                >= self.options.reduce_patience * store.collection_ticks()
            || store.arena.is_nearly_full()
    }

    fn reduce(&mut self, store: &mut Store) {
        self.last_reduction_ticks = self.ticks;
        self.reductions += 1;
        let interval = self.options.reduce_interval as f64 * (self.reductions as f64).sqrt();
        self.next_reduction = self.conflicts + interval as u64;
        let share = self.options.reduce_share - self.options.reduce_ramp / log(self.reductions);
        self.forget(store, self.tiers(), share);
    }

    /// Frees garbage and lays the watches out, at level 0.
    pub(super) fn collect(&mut self, store: &mut Store) {
        store.collect();
        self.recent.reset(store.variables());
    }

    /// Drops all learned clauses but the very best.
    pub(super) fn shed_clauses(&mut self, store: &mut Store) {
        self.forget(
            store,
            Tiers {
                first: 1,
                second: 1,
            },
            1.0,
        );
    }

    fn forget(&mut self, store: &mut Store, tiers: Tiers, share: f64) {
        if self.return_to_root(store) {
            reduce::reduce(store, tiers, share);
            self.collect(store);
        }
    }

    /// Undoes all decisions and propagates the units. Returns false if the formula is refuted.
    pub(super) fn return_to_root(&mut self, store: &mut Store) -> bool {
        self.backtrack(store, 0);
        !store.is_refuted() && store.propagate().is_none()
    }
}
