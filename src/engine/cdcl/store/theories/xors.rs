//! XORs, as a [`Matrix`] for each connected set of them.
//!
//! A matrix that is too large and sparse, or that has implied too little for its work, retires: its XORs are encoded, if
//! they were not already. Both rules follow Soos, Gocht and Meel, "Tinted, Detached, and Lazy CNF-XOR Solving" (CAV 2020).

use super::contract::{Context, Finding, Theory};
use crate::cnf::{Equivalences, Line, Lit, Matrix, Row, VarMap};
use crate::engine::cdcl::store::Trail;
use crate::sorting::{distinct, sort_by_rank};

/// The ticks after which an elimination lets search look at its limits.
const LONGEST_TURN: usize = 1_000_000;

/// An XOR over external literals, and whether the store has clauses for it too.
type Xor = (Line, bool);

struct System {
    xors: Vec<Xor>,
    matrix: Matrix,
    /// The ticks that each literal which it implies is worth, and what it has earned by that.
    worth: usize,
    earned: usize,
}

#[derive(Default)]
pub(crate) struct Xors {
    pub(crate) new: Vec<Xor>,
    systems: Vec<System>,
    /// The system and the column of each variable that has one.
    places: VarMap<Option<(u32, u32)>>,
    /// The matrices know the trail up to here.
    followed: usize,
    /// The systems that may have waiting rows.
    busy: Vec<usize>,
    /// The level, the system and the number of each closed row, in that order.
    closed: Vec<(u32, usize, usize)>,
}

impl Xors {
    pub(super) fn lines(&self) -> impl Iterator<Item = &Line> {
        let attached = self.systems.iter().flat_map(|system| &system.xors);
        attached.chain(&self.new).map(|xor| &xor.0)
    }

    /// How many variables the store had when the matrices were last built.
    pub(crate) fn variables(&self) -> usize {
        self.places.len()
    }

    #[inline]
    fn place(&self, lit: Lit) -> Option<(usize, usize)> {
        let (system, column) = (*self.places.get(lit.var().index())?)?;
        Some((system as usize, column as usize))
    }

    #[inline]
    fn wake(&mut self, system: usize) {
        if self.busy.last() != Some(&system) {
            self.busy.push(system);
        }
    }

    /// Gives a connected set of XORs a matrix. Each comes with its open internal literals, and their parity.
    fn add_system(&mut self, rows: &mut [(Xor, Vec<Lit>, bool)], context: &mut Context) {
        let lits = rows.iter().flat_map(|row| &row.1);
        let (vars, length) = (distinct(lits.clone().map(|lit| lit.var())), lits.count());
        let xors = rows
            .iter_mut()
            .map(|row| std::mem::take(&mut row.0))
            .collect();
        // A dense matrix may be of any size, since it is smaller than its encoding.
        if rows.len().saturating_mul(vars.len()) > context.options.matrix_bits.max(64 * length) {
            return retire(xors, context);
        }
        for (var, column) in vars.iter().zip(1..) {
            self.places[*var] = Some((self.systems.len() as u32, column));
        }
        self.wake(self.systems.len());
        let worth = context.options.matrix_worth * length / rows.len();
        self.systems.push(System {
            xors,
            matrix: Matrix::new(vars, rows.iter().map(|row| (&row.1[..], row.2))),
            worth,
            earned: worth * context.options.matrix_credit * rows.len(),
        });
    }
}

fn retire(xors: Vec<Xor>, context: &mut Context) {
    let unencoded = xors.into_iter().filter(|xor| !xor.1);
    context.retired.extend(unencoded.map(|xor| xor.0));
}

impl Theory for Xors {
    fn attach(&mut self, context: &mut Context, is_renumbered: bool) {
        if !is_renumbered && (self.new.is_empty() || context.trail.level() > 0) {
            return;
        }
        let mut old = std::mem::take(self);
        for system in old.systems {
            match system.matrix.ticks > system.earned {
                true => retire(system.xors, context),
                false => old.new.extend(system.xors),
            }
        }
        if old.new.is_empty() {
            return;
        }
        self.places.resize(context.trail.variables(), None);
        let (mut sets, mut rows) = (Equivalences::new(self.variables()), Vec::new());
        for xor in old.new {
            let (mut lits, mut is_odd) = (Vec::new(), true);
            for &lit in &xor.0.lits {
                match context.resolve(lit) {
                    Ok(lit) => lits.push(lit),
                    Err(value) => is_odd ^= value,
                }
            }
            for lit in &lits {
                sets.join(lits[0].var().index() as u32, lit.var().index() as u32);
            }
            rows.push((xor, lits, is_odd));
        }
        let set = |row: &(Xor, Vec<Lit>, bool)| {
            let first = row.1.first();
            first.map_or(u32::MAX, |lit| sets.root(lit.var().positive()).code())
        };
        sort_by_rank(&mut rows, set);
        for rows in rows.chunk_by_mut(|a, b| set(a) == set(b)) {
            self.add_system(rows, context);
        }
    }

    fn propagate(&mut self, context: &mut Context) -> Option<Finding> {
        for &lit in &context.trail.lits()[self.followed..] {
            if let Some((system, column)) = self.place(lit) {
                self.systems[system]
                    .matrix
                    .assign(column, lit.is_positive());
                self.wake(system);
            }
        }
        self.followed = context.trail.len();
        while let Some(&index) = self.busy.last() {
            let system = &mut self.systems[index];
            while let Some(row) = system.matrix.next_waiting() {
                let before = system.matrix.ticks;
                let state = system.matrix.examine(row);
                context.ticks += system.matrix.ticks - before + 5;
                match state {
                    Row::Contradictory => return Some(Finding::CONTRADICTION),
                    Row::Closed(Some(lit)) => {
                        self.closed.push((context.trail.level(), index, row));
                        system.earned += system.worth * usize::from(!context.trail.is_true(lit));
                        if let conflict @ Some(_) = context.imply(lit, row) {
                            return conflict;
                        }
                    }
                    _ if context.ticks > LONGEST_TURN => return Some(Finding::Progress),
                    _ => {}
                }
            }
            self.busy.pop();
        }
        None
    }

    fn explain(&mut self, lit: Lit, row: usize, _: &Trail, clause: &mut Vec<Lit>) {
        let (system, _) = self.place(lit).expect("a matrix has implied it");
        self.systems[system].matrix.explain(row, clause);
    }

    fn backtrack(&mut self, trail: &Trail, level: u32) {
        let kept = trail.up_to(level).len().min(self.followed);
        for &lit in &trail.lits()[kept..self.followed] {
            if let Some((system, column)) = self.place(lit) {
                self.systems[system].matrix.unassign(column);
            }
        }
        self.followed = kept;
        while let Some((_, system, row)) = self.closed.pop_if(|closed| closed.0 > level) {
            self.systems[system].matrix.reopen(row);
            self.wake(system);
        }
    }
}
