//! Resolution by saturation, shortest clause first.
//!
//! A clause waits until it is the shortest, is dropped if an active clause subsumes it, and otherwise becomes active,
//! evicts the active clauses that it subsumes and is resolved with the rest. A unit clause resolves with any literal.
//! Two longer clauses resolve only on their pivot, the symbol that ranks highest in both: that derives far fewer
//! clauses, still finds a refutation if there is one, and leaves a set from which a model can be read off.
//! Clauses are sorted sets, so factoring comes with merging them.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::listing::{citations, numbered};
use super::{Decision, Report, Setback};
use crate::cnf::{Lit, LitMap, Model, Var, VarMap, is_tautology};
use crate::logic::normal::{Clause, Distributor, GROWTH_LIMIT};
use crate::logic::{Premise, Question};
use crate::race::Verdict;
use crate::sorting::ColdSort;

/// The resolvents that may be derived.
const RESOLVENT_LIMIT: usize = 200_000;

/// The clauses and literals that may be looked at, which ends a search among long clauses within about a second.
const EFFORT_LIMIT: usize = 200_000_000;

/// What writing a literal counts for, in looks. It holds the resolvents to some tens of megabytes.
const WRITE_EFFORT: usize = 16;

pub(super) fn decide(question: &Question, explain: bool) -> Decision {
    let mut distributor = Distributor::new(GROWTH_LIMIT);
    let mut inputs = Vec::new();
    for (index, (sentence, sign)) in question.denial().enumerate() {
        for clause in distributor.clauses(sentence, sign)? {
            inputs.push((clause, Origin::Sentence(index)));
        }
    }
    let mut prover = Prover::new(question.symbols.count(), inputs);
    if let Some(empty) = prover.saturate()? {
        let explanation = explain.then(|| prover.refutation(empty, question));
        return Ok(Report::new(Verdict::Unsatisfiable, explanation));
    }
    let explanation = format!(
        "Nothing new follows after {} resolvents, and none is empty.\n",
        prover.resolvents
    );
    Ok(Report::new(
        Verdict::Satisfiable(prover.model()),
        explain.then_some(explanation),
    ))
}

#[derive(Clone, Copy)]
enum Origin {
    /// The premise with this index or, after the last one, the negated query.
    Sentence(usize),
    Resolvent([usize; 2], Var),
}

struct Entry {
    /// Sorted.
    literals: Rc<[Lit]>,
    /// A bit for each literal, folded into one word: most clauses that are no subset differ here.
    signature: u64,
    origin: Origin,
    is_active: bool,
}

struct Prover {
    entries: Vec<Entry>,
    seen: FxHashSet<Rc<[Lit]>>,
    /// By length, then by age.
    waiting: BinaryHeap<Reverse<(usize, usize)>>,
    /// How often the input names each symbol.
    uses: VarMap<usize>,
    /// The clauses with this literal that have been active, and those among them whose pivot it is.
    holding: LitMap<Vec<usize>>,
    pivoting: LitMap<Vec<usize>>,
    units: LitMap<Option<usize>>,
    resolvents: usize,
    effort: usize,
}

impl Prover {
    fn new(variables: usize, inputs: Vec<(Clause, Origin)>) -> Self {
        let mut uses = VarMap::new(variables, 0usize);
        for lit in inputs.iter().flat_map(|(clause, _)| clause) {
            uses[lit.var()] += 1;
        }
        let mut prover = Self {
            entries: Vec::new(),
            seen: FxHashSet::default(),
            waiting: BinaryHeap::new(),
            uses,
            holding: LitMap::new(variables, Vec::new()),
            pivoting: LitMap::new(variables, Vec::new()),
            units: LitMap::new(variables, None),
            resolvents: 0,
            effort: 0,
        };
        for (clause, origin) in inputs {
            prover.add(clause, origin);
        }
        prover
    }

    /// Rare symbols rank highest, since resolving them away gives fewest clauses.
    fn rank(&self, var: Var) -> (Reverse<usize>, Var) {
        (Reverse(self.uses[var]), var)
    }

    /// Lets the clause wait, unless it is a tautology or not new.
    fn add(&mut self, mut clause: Clause, origin: Origin) {
        clause.sort_unstable();
        clause.dedup();
        if is_tautology(&clause) || self.seen.contains(&clause[..]) {
            return;
        }
        let signature = clause
            .iter()
            .fold(0, |bits, lit| bits | 1 << (lit.code() % u64::BITS));
        let literals: Rc<[Lit]> = clause.into();
        self.resolvents += usize::from(matches!(origin, Origin::Resolvent(..)));
        self.seen.insert(Rc::clone(&literals));
        self.waiting
            .push(Reverse((literals.len(), self.entries.len())));
        self.entries.push(Entry {
            literals,
            signature,
            origin,
            is_active: false,
        });
    }

    /// The empty clause, or `None` once nothing new follows.
    fn saturate(&mut self) -> Result<Option<usize>, Setback> {
        while let Some(Reverse((_, given))) = self.waiting.pop() {
            let literals = Rc::clone(&self.entries[given].literals);
            let Some(&pivot) = literals.iter().max_by_key(|lit| self.rank(lit.var())) else {
                return Ok(Some(given));
            };
            if self.is_subsumed(given)? {
                continue;
            }
            if let Some((lit, unit)) = literals
                .iter()
                .find_map(|&lit| Some((lit, self.units[!lit]?)))
            {
                // The resolvent subsumes the given clause, which therefore need not become active.
                self.resolve([given, unit], lit.var())?;
                continue;
            }
            self.activate(given, pivot)?;
            let partners = if literals.len() == 1 {
                &self.holding[!pivot]
            } else {
                &self.pivoting[!pivot]
            }
            .clone();
            self.spend(partners.len())?;
            for partner in partners {
                if self.entries[partner].is_active {
                    self.resolve([given, partner], pivot.var())?;
                }
            }
        }
        Ok(None)
    }

    fn resolve(&mut self, parents: [usize; 2], var: Var) -> Result<(), Setback> {
        let literals = parents
            .iter()
            .flat_map(|&parent| self.entries[parent].literals.iter().copied());
        let resolvent: Clause = literals.filter(|lit| lit.var() != var).collect();
        let effort = WRITE_EFFORT * (1 + resolvent.len());
        self.add(resolvent, Origin::Resolvent(parents, var));
        self.spend(effort)
    }

    fn is_subsumed(&mut self, given: usize) -> Result<bool, Setback> {
        let mut effort = 0;
        let entry = &self.entries[given];
        let mut others = entry.literals.iter().flat_map(|&lit| &self.pivoting[lit]);
        let is_subsumed = others.any(|&other| self.entries[other].subsumes(entry, &mut effort));
        self.spend(effort).map(|()| is_subsumed)
    }

    fn activate(&mut self, given: usize, pivot: Lit) -> Result<(), Setback> {
        let literals = Rc::clone(&self.entries[given].literals);
        let rarest = literals
            .iter()
            .copied()
            .min_by_key(|&lit| self.holding[lit].len())
            .unwrap_or(pivot);
        let mut effort = 0;
        for &other in &self.holding[rarest] {
            if self.entries[given].subsumes(&self.entries[other], &mut effort) {
                self.entries[other].is_active = false;
            }
        }
        self.entries[given].is_active = true;
        for &lit in literals.iter() {
            self.holding[lit].push(given);
        }
        self.pivoting[pivot].push(given);
        if literals.len() == 1 {
            self.units[pivot] = Some(given);
        }
        self.spend(effort)
    }

    fn spend(&mut self, effort: usize) -> Result<(), Setback> {
        self.effort += effort;
        if self.effort > EFFORT_LIMIT || self.resolvents > RESOLVENT_LIMIT {
            Err(Setback::BeyondMethod(format!(
                "resolution reached its limit of {RESOLVENT_LIMIT} resolvents or {EFFORT_LIMIT} comparisons"
            )))
        } else {
            Ok(())
        }
    }

    /// A model of a saturated set: from the lowest rank up, a symbol is true only if a clause leaves no other way.
    fn model(&self) -> Model {
        let mut by_rank = Vec::from_iter(Var::first(self.uses.as_slice().len()));
        by_rank.sort_cold_by_key(|&var| self.rank(var));
        let mut model = Model::constant(by_rank.len(), false);
        for var in by_rank {
            let is_false = |&clause: &usize| {
                !self.entries[clause]
                    .literals
                    .iter()
                    .any(|&lit| model.holds(lit))
            };
            let value = self.pivoting[var.positive()].iter().any(is_false);
            model.set(var.lit(value));
        }
        model
    }

    /// The clauses that the empty one descends from, in the order in which they appeared.
    fn refutation(&self, empty: usize, question: &Question) -> String {
        let mut used = BTreeSet::new();
        let mut pending = vec![empty];
        while let Some(index) = pending.pop() {
            if let (true, Origin::Resolvent(parents, _)) =
                (used.insert(index), self.entries[index].origin)
            {
                pending.extend(parents);
            }
        }
        let used = Vec::from_iter(used);
        let place = |index| used.partition_point(|&other| other < index);
        let step = |&index: &usize| {
            let Entry {
                literals, origin, ..
            } = &self.entries[index];
            let reason = match *origin {
                Origin::Sentence(index) => question
                    .premises
                    .get(index)
                    .map_or("negated query".to_owned(), Premise::label),
                Origin::Resolvent([a, b], var) => {
                    let parents = citations([place(a.min(b)), place(a.max(b))]);
                    format!("resolve {parents} on {}", question.symbols.name(var))
                }
            };
            (question.symbols.show_clause(literals), reason)
        };
        numbered("Refutation:", used.iter().map(step))
    }
}

impl Entry {
    fn subsumes(&self, other: &Self, effort: &mut usize) -> bool {
        *effort += 1;
        self.signature & !other.signature == 0 && {
            *effort += other.literals.len();
            let mut theirs = other.literals.iter();
            self.literals
                .iter()
                .all(|ours| theirs.find(|lit| *lit >= ours) == Some(ours))
        }
    }
}
