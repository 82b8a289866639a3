//! Dealing a formula's clauses out to gates, from the outputs towards the inputs.
//!
//! A variable whose remaining clauses make it a function of their other variables is a gate that nothing reads any
//! more. It is peeled off, which bares the gates below it (Iser, Manthey and Sinz, "Recognition of Nested Gates in CNF
//! Formulas", 2015). This goes by the clauses' truth table, so their form and order do not matter, and it gives a
//! direction to gates that have none of their own, such as XOR. Constraints look like readers and hold the peeling up.
//! Then the clauses that can belong to no gate are set aside. It goes on with the definition that leaves the fewest of
//! its variable's clauses unexplained.
//!
//! Invariant: a clause belongs to at most one gate. A poor choice of gates costs only time.

use std::cmp::{Reverse, min_by_key};
use std::collections::BinaryHeap;
use std::ops::Range;

use super::circuit::{Encoding, Wiring};
use super::definition::Definitions;
use super::options::Options;
use super::table::{TABLE_INPUTS, allowed_rows};
use super::worklist::Worklist;
use crate::cnf::{Formula, Lit, LitMap, Occurrences, Var, VarMap};

/// A longer clause is not read for a literal, since reading it for each of its variables would take quadratic time.
const LONGEST_READ_CLAUSE: usize = 32;
/// The cost of a literal when the occurrences are listed, of a step, and of a clause that a step reads.
const LISTING_TICKS: u64 = 5;
const STEP_TICKS: u64 = 30;
const CLAUSE_TICKS: u64 = 18;

pub(crate) struct Peeling<'f> {
    formula: &'f Formula,
    wiring: Wiring,
    occurrences: Occurrences,
    definitions: Definitions<u32>,
    /// The clauses that belong to a gate, or are set aside as constraints.
    is_taken: Vec<bool>,
    /// How many clauses of each variable are not taken.
    remaining: VarMap<u32>,
    /// How many of a positive literal's first clauses, or a negative one's last, are known to be taken.
    skipped: LitMap<u32>,
    /// The remaining clauses of the positive and of the negative literal of the variable in hand.
    sides: [Vec<u32>; 2],
    inputs: Vec<Var>,
    options: Options,
    has_root: bool,
    pub(crate) ticks: u64,

    // What is left to try, from the safest to the boldest.
    changed: Worklist,
    /// Gates that may be others read backwards, patchwork last and then by degree: the inputs of a circuit tend to
    /// occur more often.
    doubtful: BinaryHeap<Reverse<(bool, u32, Var)>>,
    pure: Vec<Lit>,
    /// The clauses that may yet be set aside, the last first, since encoders write the constraints after the gates.
    unexamined: Range<u32>,
    unranked: Worklist,
    /// Variables with a definition, by the number of their other clauses.
    contested: BinaryHeap<Reverse<(u32, Var)>>,
}

impl<'f> Peeling<'f> {
    pub(crate) fn new(formula: &'f Formula, options: Options) -> Self {
        let variables = formula.variable_count();
        let occurrences = Occurrences::new(formula);
        let degree = |var| occurrences.of_both(var).len() as u32;
        let mut remaining: VarMap<u32> = Var::first(variables).map(degree).collect();
        for unit in formula.clauses().filter(|clause| clause.len() == 1) {
            remaining[unit[0].var()] -= 1;
        }
        Self {
            formula,
            wiring: Wiring::without_gates(variables),
            occurrences,
            remaining,
            definitions: Definitions::new(variables),
            is_taken: formula.clauses().map(|clause| clause.len() == 1).collect(),
            skipped: LitMap::new(variables, 0),
            sides: Default::default(),
            inputs: Vec::new(),
            options,
            has_root: false,
            ticks: LISTING_TICKS * formula.literal_count() as u64,
            changed: Worklist::of_all(variables),
            doubtful: BinaryHeap::new(),
            pure: Vec::new(),
            unexamined: 0..formula.clause_count() as u32,
            unranked: Worklist::of_all(variables),
            contested: BinaryHeap::new(),
        }
    }

    pub(crate) fn finish(self) -> Wiring {
        self.wiring
    }

    /// Looks at one variable. Returns false once there is nothing left to try.
    pub(crate) fn step(&mut self) -> bool {
        self.ticks += STEP_TICKS;
        if let Some(var) = self.changed.pop() {
            self.peel(var, false);
        } else if let Some(Reverse((.., var))) = self.doubtful.pop() {
            self.peel(var, true);
        } else if let Some(lit) = self.pure.pop() {
            self.peel_one_sided(lit);
        } else if !std::mem::replace(&mut self.has_root, true) {
            self.set_longest_clause_aside();
        } else if let Some(clause) = self
            .unexamined
            .rfind(|&clause| !self.is_taken[clause as usize])
        {
            if !self.may_be_in_gate(clause) {
                self.remove(clause);
            }
        } else if let Some(var) = self.unranked.pop() {
            self.contest(var, None);
        } else if let Some(Reverse((rank, var))) = self.contested.pop() {
            self.contest(var, Some(rank));
        } else {
            return false;
        }
        true
    }

    fn lits(&self, clause: u32) -> &'f [Lit] {
        self.formula.clause(clause as usize)
    }

    fn contains(&self, clause: u32, lit: Lit) -> bool {
        match self.lits(clause) {
            lits if lits.len() <= LONGEST_READ_CLAUSE => lits.contains(&lit),
            _ => self.occurrences.of(lit).binary_search(&clause).is_ok(),
        }
    }

    fn names(&self, clause: u32, var: Var) -> bool {
        self.contains(clause, var.positive()) || self.contains(clause, var.negative())
    }

    /// Takes `var` for a gate if all its remaining clauses together define it.
    fn peel(&mut self, var: Var, takes_doubtful: bool) {
        if self.wiring.has_gate(var) {
            return;
        }
        match var.literals().map(|lit| self.outermost_remaining(lit)) {
            // The clauses of one gate say nothing about its inputs, so any two of opposite sides clash in one of them.
            [Some(first), Some(last)] => {
                let [short, long] = if self.lits(last).len() < self.lits(first).len() {
                    [last, first]
                } else {
                    [first, last]
                };
                let is_opposed = |&lit: &Lit| lit.var() != var && self.contains(long, !lit);
                let (short, long) = (self.lits(short), self.lits(long));
                // Only an AND has more clauses than a table has rows: as many as its long one has literals.
                let count = self.remaining[var] as usize;
                let is_gate_sized = short.len() <= TABLE_INPUTS + 1
                    && (count <= 1 << TABLE_INPUTS || count == long.len());
                if !is_gate_sized || !short.iter().any(is_opposed) {
                    return;
                }
            }
            [None, None] => return,
            [positive, _] => {
                let pure = var.lit(positive.is_some());
                return self.pure.extend(self.options.one_sided.then_some(pure));
            }
        }
        self.gather(var);
        if !self.is_gate(var) {
            return;
        }
        if takes_doubtful || !self.is_reversible(var) && !self.is_patchwork(var) {
            self.take(var, Encoding::Full);
        } else {
            let degree = self.occurrences.of_both(var).len() as u32;
            self.doubtful
                .push(Reverse((self.is_patchwork(var), degree, var)));
        }
    }

    /// Opposite ends of the two lists are the least likely to belong to the same reader.
    fn outermost_remaining(&mut self, lit: Lit) -> Option<u32> {
        let (clauses, skipped) = (self.occurrences.of(lit), &mut self.skipped[lit]);
        for place in *skipped as usize..clauses.len() {
            let clause = clauses[if lit.is_positive() {
                place
            } else {
                clauses.len() - 1 - place
            }];
            if !self.is_taken[clause as usize] {
                return Some(clause);
            }
            *skipped += 1;
        }
        None
    }

    fn gather(&mut self, var: Var) {
        for (side, lit) in self.sides.iter_mut().zip(var.literals()) {
            let clauses = self.occurrences.of(lit);
            side.clear();
            side.extend(clauses.iter().filter(|&&c| !self.is_taken[c as usize]));
            self.ticks += clauses.len() as u64 + CLAUSE_TICKS * side.len() as u64;
        }
    }

    /// Whether the gathered clauses leave `var` exactly one value, whatever their other variables are.
    fn is_gate(&mut self, var: Var) -> bool {
        let counts = self.sides.each_ref().map(Vec::len);
        if counts.contains(&1) && counts[0] + counts[1] > TABLE_INPUTS + 1 {
            return self.define(var) == Some(counts);
        }
        let clauses = self
            .sides
            .iter()
            .flat_map(|side| self.formula.clauses_at(side));
        let allowed = allowed_rows(clauses, var, &mut self.inputs);
        allowed.is_some_and(|[as_true, as_false]| as_true == as_false.map(|word| !word))
    }

    /// If some of the gathered clauses define `var`, moves them to the front, and returns how many each side has.
    fn define(&mut self, var: Var) -> Option<[usize; 2]> {
        let lits = |clause: u32| self.formula.clause(clause as usize);
        self.definitions.move_to_front(&lits, var, &mut self.sides)
    }

    /// Whether another variable is in all the gathered clauses, as it is when they define that one too.
    fn is_reversible(&self, var: Var) -> bool {
        let is_in_all = |lit: &Lit| {
            let has_it = |&clause: &u32| self.names(clause, lit.var());
            lit.var() != var && self.sides.iter().flatten().all(has_it)
        };
        let [first, last] = self.sides.each_ref().map(|side| self.lits(side[0]));
        min_by_key(first, last, |clause| clause.len())
            .iter()
            .any(is_in_all)
    }

    /// Whether the gathered clauses may be parts of several readers: an input of two if-then-else gates with opposite
    /// conditions looks like the output of a third. An AND is beyond doubt, and so are clauses that stand together.
    fn is_patchwork(&self, var: Var) -> bool {
        let mut clauses = self.sides.iter().flatten();
        let span = clauses.clone().max().zip(clauses.clone().min());
        let count = self.sides[0].len() + self.sides[1].len();
        self.sides.iter().all(|side| side.len() > 1)
            && span.is_some_and(|(last, first)| (last - first) as usize >= count)
            && clauses.all(|&clause| self.has_other_half(clause, var))
    }

    /// Whether the rarest input in a clause of `var` has a clause without `var` for the opposite value of another.
    fn has_other_half(&self, clause: u32, var: Var) -> bool {
        let inputs = self.lits(clause).iter().filter(|lit| lit.var() != var);
        let occurrences = |lit: &Lit| self.occurrences.of_both(lit.var());
        let rarest = inputs.clone().min_by_key(|lit| occurrences(lit).len());
        rarest.is_some_and(|rarest| {
            let others = occurrences(rarest)
                .iter()
                .take(self.options.compared_clauses);
            let mut remaining = others.filter(|&&other| !self.is_taken[other as usize]);
            remaining.any(|&other| {
                !self.names(other, var)
                    && inputs
                        .clone()
                        .any(|lit| lit != rarest && self.contains(other, !*lit))
            })
        })
    }

    /// Takes all the clauses of `lit` for a gate, if no other gate has one of them.
    fn peel_one_sided(&mut self, lit: Lit) {
        let is_whole = self.remaining[lit.var()] as usize == self.occurrences.of(lit).len();
        if self.wiring.has_gate(lit.var()) || !is_whole || self.occurrences.of(!lit).is_empty() {
            return;
        }
        self.gather(lit.var());
        if self.is_cheap_to_complete(lit) {
            self.take(lit.var(), Encoding::OneSided);
        }
    }

    /// Whether the gathered clauses of `lit` are an AND, or few clauses would give them their other side.
    fn is_cheap_to_complete(&mut self, lit: Lit) -> bool {
        let side = &self.sides[usize::from(!lit.is_positive())];
        let clauses = self.formula.clauses_at(side);
        let lengths = clauses.clone().map(|clause| clause.len() - 1);
        let is_and = side.len() == 1 || lengths.clone().all(|length| length == 1);
        is_and
            || lengths.fold(1, usize::saturating_mul) <= self.options.completing_clauses
                && allowed_rows(clauses, lit.var(), &mut self.inputs).is_some()
    }

    /// Where no unit clause asserts the outputs, the longest clause mostly does. It cannot be part of a gate if each of
    /// its literals has fewer clauses against it than that gate would have inputs.
    fn set_longest_clause_aside(&mut self) {
        let remaining = (0..self.is_taken.len() as u32).filter(|&c| !self.is_taken[c as usize]);
        self.ticks += self.is_taken.len() as u64;
        if let Some(longest) = remaining.max_by_key(|&clause| self.lits(clause).len())
            && let lits = self.lits(longest)
            && lits
                .iter()
                .all(|&lit| self.occurrences.of(!lit).len() + 1 < lits.len())
        {
            self.remove(longest);
        }
    }

    /// A clause of a two-sided gate clashes with another in the output and in an input.
    fn may_be_in_gate(&mut self, clause: u32) -> bool {
        let lits = self.lits(clause);
        let opponents = |lit: &Lit| self.occurrences.of(!*lit);
        // The partner is also an opponent of some literal other than the commonest.
        let commonest = lits.iter().max_by_key(|lit| opponents(lit).len());
        let others = lits.iter().filter(|&lit| Some(lit) != commonest);
        let mut compared = 0;
        let has_partner = others.flat_map(opponents).any(|&other| {
            compared += 1;
            let other = self.lits(other);
            compared > self.options.compared_clauses
                || other.len().max(lits.len()) > self.options.compared_clauses
                || other
                    .iter()
                    .filter(|&&lit| lits.contains(&!lit))
                    .nth(1)
                    .is_some()
        });
        self.ticks += CLAUSE_TICKS * compared as u64;
        has_partner
    }

    /// Looks for a definition among the remaining clauses of `var`, and takes it if it still has the `due` rank.
    fn contest(&mut self, var: Var, due: Option<u32>) {
        if self.wiring.has_gate(var) {
            return;
        }
        self.gather(var);
        let all = self.sides[0].len() + self.sides[1].len();
        self.ticks += 2 * CLAUSE_TICKS * all as u64;
        let Some(counts) = self.define(var) else {
            return;
        };
        for (side, count) in self.sides.iter_mut().zip(counts) {
            side.truncate(count);
        }
        if counts.contains(&0) || !self.is_gate(var) {
            return;
        }
        let rank = (all - counts[0] - counts[1]) as u32;
        // The direction of an AND gate is plain, whatever else its output occurs in.
        if due.is_some_and(|due| rank <= due) || counts.contains(&1) && counts != [1, 1] {
            self.take(var, Encoding::Full);
        } else if due.is_none() {
            self.contested.push(Reverse((rank, var)));
        }
    }

    fn take(&mut self, var: Var, encoding: Encoding) {
        let sides = std::mem::take(&mut self.sides);
        self.wiring.add_gate(var, &sides, encoding);
        for &clause in sides.iter().flatten() {
            self.remove(clause);
        }
        self.sides = sides;
    }

    fn remove(&mut self, clause: u32) {
        self.is_taken[clause as usize] = true;
        self.ticks += CLAUSE_TICKS;
        for lit in self.lits(clause) {
            self.remaining[lit.var()] -= 1;
            if !self.wiring.has_gate(lit.var()) {
                self.changed.push(lit.var());
                // Until there is a root, all are waiting to be ranked anyway.
                if self.has_root
                    && self.occurrences.of_both(lit.var()).len() <= self.options.reranked_clauses
                {
                    self.unranked.push(lit.var());
                }
            }
        }
    }
}
