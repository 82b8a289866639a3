//! Vivification: making a clause's literals false one by one, without the clause, to see whether fewer suffice.
//!
//! If propagation meets a conflict or makes one of the literals true, the decisions that this depends on are a clause
//! too, and often a shorter one. To save propagation, a clause starts with the literals that most others have too,
//! and clauses that start alike are tried one after another on the same decisions.
//!
//! From Piette, Hamadi and Saïs (ECAI 2008), and for learned clauses Luo, Li, Xiao, Manyà and Lü
//! (IJCAI 2017). The schedule is CaDiCaL's.

use std::cmp::Reverse;

use crate::cnf::{Lit, LitMap, Var, VarMap};
use crate::engine::Budget;
use crate::engine::cdcl::store::{ClauseRef, Conflict, Header, Reason, Store};

/// Hardly any clause is vivified in fewer ticks.
const LEAST_TICKS_PER_CLAUSE: u64 = 500;

/// Vivifies the clauses that `selects` accepts, those left over from last time first. Returns how many it tried and changed.
pub(super) fn vivify(
    store: &mut Store,
    selects: impl Fn(&Header) -> bool,
    mut budget: Budget<'_>,
) -> (usize, usize) {
    if budget.is_spent(store.ticks()) {
        return (0, 0);
    }
    let mut vivifier = Vivifier {
        is_seen: VarMap::new(store.variables(), false),

        in_clause: LitMap::new(store.variables(), false),
        ..Vivifier::default()
    };
    let (mut tried, mut changed) = (0, 0);
    for clause in vivifier.schedule(store, selects, budget.left()) {
        if store.is_refuted() || budget.is_spent(store.ticks()) {
            break;
        }
        store
            .arena
            .header_mut(clause)
            .set_awaits_vivification(false);
        tried += 1;
        changed += usize::from(vivifier.vivify(store, clause));
    }
    store.trail.backtrack(0);
    (tried, changed)
}

#[derive(Default)]
struct Vivifier {
    /// How many candidates hold each literal.
    counts: LitMap<u32>,
    /// The current clause's literals that are not fixed, most frequent first.
    sorted: Vec<Lit>,
    is_seen: VarMap<bool>,
    seen: Vec<Var>,
    in_clause: LitMap<bool>,
    /// A clause met on the way to the outcome that holds only literals of the current one.
    subsumer: Option<Reason>,
    /// Whether a learned clause took part, which may itself have been learned from the current one.
    uses_learned: bool,
}

/// What came of making a clause's literals false.
#[derive(Clone, Copy)]
enum Outcome {
    Conflict(Conflict),
    Implied(Lit),
    AllFalse,
}

impl Vivifier {
    fn rank(&self, lit: Lit) -> (Reverse<u32>, Lit) {
        (Reverse(self.counts[lit]), lit)
    }

    /// As many candidates as `ticks` might last for, so that sorting them costs no more than trying them.
    fn schedule(
        &mut self,
        store: &mut Store,
        selects: impl Fn(&Header) -> bool,
        ticks: u64,
    ) -> Vec<ClauseRef> {
        let (variables, arena) = (store.variables(), &mut store.arena);
        let mut candidates: Vec<_> = arena
            .clauses()
            .filter(|&clause| selects(arena.header(clause)))
            .collect();
        if !candidates
            .iter()
            .any(|&clause| arena.header(clause).awaits_vivification())
        {
            for &clause in &candidates {
                arena.header_mut(clause).set_awaits_vivification(true);
            }
        }
        let most = 1 + (ticks / LEAST_TICKS_PER_CLAUSE) as usize;
        if candidates.len() > most {
            let awaiting = candidates
                .iter()
                .filter(|&&clause| arena.header(clause).awaits_vivification());
            let mut others = most.saturating_sub(awaiting.count());
            candidates.retain(|&clause| {
                let awaits = arena.header(clause).awaits_vivification();
                let is_kept = awaits || others > 0;
                others = others.saturating_sub(usize::from(!awaits));
                is_kept
            });
            candidates.truncate(most);
        }
        let lits = candidates.iter().flat_map(|&clause| arena.lits(clause));
        self.counts = LitMap::counting(variables, lits.copied());
        let key = |&clause: &ClauseRef| {
            let mut first = [(Reverse(0), Lit::FILLER); 3];
            for mut rank in arena.lits(clause).iter().map(|&lit| self.rank(lit)) {
                for slot in first.iter_mut() {
                    (*slot, rank) = (rank.min(*slot), rank.max(*slot));
                }
            }
            (
                !arena.header(clause).awaits_vivification(),
                first[0],
                first[1].1,
                first[2].1,
                clause,
            )
        };
        let mut keys = Vec::from_iter(candidates.iter().map(key));
        keys.sort_unstable();
        keys.into_iter().map(|key| key.4).collect()
    }

    /// Tells whether the clause was shortened or removed.
    fn vivify(&mut self, store: &mut Store, clause: ClauseRef) -> bool {
        if store
            .arena
            .lits(clause)
            .iter()
            .any(|&lit| store.trail.is_fixed(lit) && store.trail.is_true(lit))
        {
            return false;
        }
        let mut sorted = std::mem::take(&mut self.sorted);
        sorted.clear();
        sorted.extend(
            store
                .arena
                .lits(clause)
                .iter()
                .filter(|&&lit| !store.trail.is_fixed(lit)),
        );
        sorted.sort_unstable_by_key(|&lit| self.rank(lit));
        self.sorted = sorted;
        store.accesses += 1 + self.sorted.len() as u64;

        for &lit in &self.sorted {
            self.in_clause[lit] = true;
        }
        let outcome = self.falsify(store, clause);
        self.trace(store, clause, outcome);
        for &lit in &self.sorted {
            self.in_clause[lit] = false;
        }
        let is_needed = |lit: &Lit| match outcome {
            Outcome::Implied(implied) if implied == *lit => true,
            _ => self.is_seen[lit.var()] && store.trail.data(lit.var()).reason == Reason::NONE,
        };
        let length = self.sorted.len();
        self.sorted.retain(is_needed);
        for var in self.seen.drain(..) {
            self.is_seen[var] = false;
        }
        if let Outcome::Conflict(_) = outcome {
            store.trail.backtrack(store.trail.level() - 1);
        }

        let is_learned = store.arena.header(clause).is_learned();
        let is_implied = match outcome {
            Outcome::AllFalse => false,
            Outcome::Conflict(_) => !is_learned && !self.uses_learned,
            Outcome::Implied(_) => is_learned || !self.uses_learned,
        };
        if let Some(subsumer) = self.subsumer {
            if !is_learned && !subsumer.is_binary() {
                // It is to stand in for a clause of the formula.
                store.arena.header_mut(subsumer.clause()).make_irredundant();
            }
            store.remove(clause);
        } else if self.sorted.len() < length
            || matches!(outcome, Outcome::AllFalse) && self.drop_last_decision(store)
        {
            shorten(store, clause, &self.sorted);
        } else if is_implied {
            store.remove(clause);
        } else {
            return false;
        }
        true
    }

    /// Decides the negations of the sorted literals, keeping the decisions that are in place already.
    fn falsify(&self, store: &mut Store, clause: ClauseRef) -> Outcome {
        for &lit in &store.arena.lits(clause)[..2] {
            let data = *store.trail.data(lit.var());
            if store.trail.is_true(lit) && data.reason == Reason::long(clause) {
                store.trail.backtrack(data.level - 1);
            }
        }
        let mut level = 0;
        for &lit in &self.sorted {
            if level < store.trail.level() && store.trail.decision(level + 1) == !lit {
                level += 1;
                continue;
            }
            if !store.trail.is_assigned(lit.var()) || store.trail.level_of(lit) > level {
                store.trail.backtrack(level);
                store.trail.decide(!lit);
                level += 1;
                if let Some(conflict) = store.propagate_without(clause) {
                    return Outcome::Conflict(conflict);
                }
            } else if store.trail.is_true(lit) {
                return Outcome::Implied(lit);
            }
        }
        Outcome::AllFalse
    }

    /// Marks as seen all that the outcome depends on.
    fn trace(&mut self, store: &mut Store, clause: ClauseRef, outcome: Outcome) {
        (self.subsumer, self.uses_learned) = (None, false);
        match outcome {
            Outcome::Conflict(conflict) => self.resolve(store, conflict.lit, conflict.reason),
            Outcome::Implied(lit) => _ = self.see(store, lit),
            Outcome::AllFalse => {
                for &lit in store.arena.lits(clause) {
                    self.see(store, lit);
                }
            }
        }
        let mut next = 0;
        while let Some(&var) = self.seen.get(next).filter(|_| self.subsumer.is_none()) {
            next += 1;
            let reason = store.trail.data(var).reason;
            if reason != Reason::NONE {
                self.resolve(store, var.lit(store.trail.is_true(var.positive())), reason);
            }
        }
        store.accesses += next as u64;
    }

    /// Follows the clause that `lit` and `reason` make up.
    fn resolve(&mut self, store: &Store, lit: Lit, reason: Reason) {
        let mut subsumes = self.see(store, lit);
        store.for_each_in(reason, |lit| subsumes &= self.see(store, lit));
        self.uses_learned |=
            !reason.is_binary() && store.arena.header(reason.clause()).is_learned();
        if subsumes {
            self.subsumer = Some(reason);
        }
    }

    /// Tells whether the literal is in the clause, or fixed.
    fn see(&mut self, store: &Store, lit: Lit) -> bool {
        if store.trail.level_of(lit) == 0 {
            return true;
        }
        if !std::mem::replace(&mut self.is_seen[lit.var()], true) {
            self.seen.push(lit.var());
        }
        self.in_clause[lit]
    }

    /// With all other literals false, the clause makes its last one true. If that fails, the last one is needless.
    fn drop_last_decision(&mut self, store: &mut Store) -> bool {
        let Some(&last) = self.sorted.last() else {
            return false;
        };
        let level = store.trail.level_of(last) - 1;
        store.trail.backtrack(level);
        store.trail.decide(last);
        let fails = store.propagate().is_some();
        store.trail.backtrack(level);
        self.sorted.truncate(self.sorted.len() - usize::from(fails));
        fails
    }
}

fn shorten(store: &mut Store, clause: ClauseRef, lits: &[Lit]) {
    // Both watches must be unassigned, or the clause would miss what it implies.
    let watch_level = lits
        .iter()
        .rev()
        .take(2)
        .map(|&lit| store.trail.level_of(lit))
        .min()
        .unwrap_or(1);
    store
        .trail
        .backtrack(if lits.len() < 2 { 0 } else { watch_level - 1 });
    let reversed: Vec<Lit> = lits.iter().rev().copied().collect();
    store.unwatch(clause);
    store.rewrite(clause, &reversed);
    if lits.len() < 2 {
        store.propagate();
    } else {
        let header = store.arena.header(clause);
        store.export(
            lits,
            if header.is_learned() {
                header.glue()
            } else {
                lits.len() as u32 - 1
            },
        );
        store.watch(clause);
    }
}
