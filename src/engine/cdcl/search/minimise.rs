//! Shortening a learned clause, level by level from the lowest.
//!
//! *Shrinking* replaces all literals of a level by that level's own unique implication point, if everything met on
//! the way from lower levels follows from the clause. Where that fails, *minimisation* drops the single literals that
//! follow from the others. Neither adds a level, so the glue never rises.
//!
//! Recursive minimisation is from Sörensson and Biere (SAT 2009), and all-UIP shrinking from Fleury
//! and Biere (SAT 2021).

use crate::cnf::{Lit, Var, VarMap};
use crate::engine::cdcl::store::{Reason, Store};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    Unknown,
    /// False whenever the clause is.
    Follows,
    /// Tried, and not shown to follow.
    Independent,
}

/// A literal's level and trail position, in one word that sorts by both.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Place(u64);

impl Place {
    fn level(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn position(self) -> u32 {
        self.0 as u32
    }
}

#[derive(Default)]
pub(super) struct Minimiser {
    marks: VarMap<Mark>,
    marked: Vec<Var>,
    /// The clause's literals, ascending.
    places: Vec<Place>,
    /// For each level, the earliest position of a literal of the clause. Nothing before it can follow, and it needs no mark.
    earliest: Vec<u32>,
    /// While shrinking: the literals of the level that are still to be resolved.
    is_open: VarMap<bool>,
    opened: Vec<Var>,
}

impl Minimiser {
    pub(super) fn resize(&mut self, variables: usize) {
        self.marks.resize(variables, Mark::Unknown);
        self.is_open.resize(variables, false);
    }

    /// Appends a short equivalent of the literals in `seen` that lie strictly between level 0 and the current level, one
    /// of the highest level first. Returns the number of their levels, those of assumptions counting as one.
    pub(super) fn append_lower_levels(
        &mut self,
        store: &Store,
        seen: &[Lit],
        assumed_levels: u32,
        clause: &mut Vec<Lit>,
    ) -> u32 {
        let trail = &store.trail;
        if self.earliest.len() < trail.level() as usize {
            self.earliest.resize(trail.level() as usize, u32::MAX);
        }
        let mut places = std::mem::take(&mut self.places);
        places.resize(seen.len(), Place::default());
        let (start, mut count) = (clause.len(), 0);
        let selector_levels = assumed_levels.min(trail.level() - 1);
        for &lit in seen {
            let data = trail.data(lit.var());
            // An assumption is the first of its level and must stay. There may be thousands, so they are not sorted.
            if data.level.wrapping_sub(1) < selector_levels && data.reason == Reason::NONE {
                self.earliest[data.level as usize] = data.position;
                clause.push(lit);
            } else {
                places[count] = Place(u64::from(data.level) << 32 | u64::from(data.position));
                count += usize::from(data.level.wrapping_sub(1) < trail.level() - 1);
            }
        }
        places.truncate(count);
        places.sort_unstable();

        let lit_at = |position: u32| !trail.lits()[position as usize];
        let mut glue = u32::from(clause.len() > start);
        for block in places.chunk_by(|a, b| a.level() == b.level()) {
            let level = block[0].level();
            glue += u32::from(level > assumed_levels || glue == 0);
            let mut single = None;
            if self.earliest[level as usize] == u32::MAX {
                single = match *block {
                    [only] => Some(only.position()),
                    _ if store.options.shrink => self.shrink(store, block, level),
                    _ => None,
                };
                self.earliest[level as usize] = single.unwrap_or(block[0].position());
                clause.push(lit_at(self.earliest[level as usize]));
            }
            let first = self.earliest[level as usize];
            for position in block
                .iter()
                .map(|place| place.position())
                .filter(|&position| position != first)
            {
                let var = lit_at(position).var();
                if single.is_none()
                    && !(store.options.minimise && self.reason_follows(store, var, 0))
                {
                    clause.push(lit_at(position));
                }
                self.mark(var, Mark::Follows);
            }
        }
        clause[start..].reverse();

        let mut highest = 0;
        for place in start..clause.len() {
            let level = trail.level_of(clause[place]);
            self.earliest[level as usize] = u32::MAX;
            if level > highest {
                highest = level;
                clause.swap(start, place);
            }
        }
        for var in self.marked.drain(..) {
            self.marks[var] = Mark::Unknown;
        }
        self.places = places;
        glue
    }

    #[inline]
    fn mark(&mut self, var: Var, mark: Mark) {
        self.marks[var] = mark;
        self.marked.push(var);
    }

    /// The position of the literal that can stand for all of `block`, which is on one level.
    fn shrink(&mut self, store: &Store, block: &[Place], level: u32) -> Option<u32> {
        let lits = store.trail.lits();
        for place in block {
            self.open(lits[place.position() as usize].var());
        }
        let mut position = block.last()?.position() as usize + 1;
        let mut resolved = 0;
        let found = loop {
            position = lits[..position]
                .iter()
                .rposition(|lit| self.is_open[lit.var()])?;
            resolved += 1;
            if resolved == self.opened.len() {
                break Some(position as u32);
            }
            let reason = store.trail.data(lits[position].var()).reason;
            let mut resolves = |lit: Lit| {
                if store.trail.level_of(lit) != level {
                    return self.follows(store, lit.var(), 1);
                }
                if !self.is_open[lit.var()] {
                    self.open(lit.var());
                }
                true
            };
            let passes = if reason.is_binary() {
                resolves(reason.other())
            } else if reason.is_lazy() {
                store.all_in_lazy(reason, false, &mut resolves)
            } else {
                store
                    .arena
                    .lits(reason.clause())
                    .iter()
                    .all(|&lit| resolves(lit))
            };
            if !passes {
                break None;
            }
        };
        for var in self.opened.drain(..) {
            self.is_open[var] = false;
        }
        found
    }

    #[inline]
    fn open(&mut self, var: Var) {
        self.is_open[var] = true;
        self.opened.push(var);
    }

    /// Whether the assignment of `var` follows from the clause being false.
    #[inline(always)]
    fn follows(&mut self, store: &Store, var: Var, depth: u32) -> bool {
        if self.marks[var] != Mark::Unknown {
            return self.marks[var] == Mark::Follows;
        }
        let data = store.trail.data(var);
        let earliest = self.earliest[data.level as usize];
        if data.position <= earliest {
            return data.level == 0 || data.position == earliest;
        }
        let follows =
            depth < store.options.minimise_depth && self.reason_follows(store, var, depth);
        self.mark(
            var,
            if follows {
                Mark::Follows
            } else {
                Mark::Independent
            },
        );
        follows
    }

    fn reason_follows(&mut self, store: &Store, var: Var, depth: u32) -> bool {
        match store.trail.data(var).reason {
            Reason::NONE => false,
            reason if reason.is_binary() => self.follows(store, reason.other().var(), depth + 1),
            reason if reason.is_lazy() => store.all_in_lazy(reason, false, &mut |lit| {
                self.follows(store, lit.var(), depth + 1)
            }),
            reason => {
                let mut others = store
                    .arena
                    .lits(reason.clause())
                    .iter()
                    .filter(|lit| lit.var() != var);
                others.all(|lit| self.follows(store, lit.var(), depth + 1))
            }
        }
    }
}
