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
use crate::sorting::{ColdSort, distinct};

/// The resolvents that may be derived.
const RESOLVENT_LIMIT: usize = 200_000;

/// The clauses and literals that may be looked at, which ends a search among long clauses within about a second.
const EFFORT_LIMIT: usize = 200_000_000;

/// What writing a literal counts for, in looks. It holds the resolvents to some tens of megabytes.
const WRITE_EFFORT: usize = 16;

pub(super) fn decide(question: &Question, explain: bool) -> Decision {
    let variables = question.symbols.count();
    let mut prover = Prover {
        uses: VarMap::new(variables, 0),
        holding: LitMap::new(variables, Vec::new()),
        pivoting: LitMap::new(variables, Vec::new()),
        units: LitMap::new(variables, None),
        ..Prover::default()
    };
    let mut distributor = Distributor::new(GROWTH_LIMIT);
    for (index, (sentence, sign)) in question.denial().enumerate() {
        for clause in distributor.clauses(sentence, sign)? {
            for lit in &clause {
                prover.uses[lit.var()] += 1;
            }
            prover.add(clause, Origin::Sentence(index));
        }
    }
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

#[derive(Default)]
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
    /// Rare symbols rank highest, since resolving them away gives fewest clauses.
    fn rank(&self, var: Var) -> (Reverse<usize>, Var) {
        (Reverse(self.uses[var]), var)
    }

    /// Lets the clause wait, unless it is a tautology or not new.
    fn add(&mut self, clause: Clause, origin: Origin) {
        let literals: Rc<[Lit]> = distinct(clause).into();
        if is_tautology(&literals) || !self.seen.insert(literals.clone()) {
            return;
        }
        self.resolvents += usize::from(matches!(origin, Origin::Resolvent(..)));
        self.waiting
            .push(Reverse((literals.len(), self.entries.len())));
        self.entries.push(Entry {
            signature: literals
                .iter()
                .fold(0, |bits, lit| bits | 1 << (lit.code() % u64::BITS)),
            literals,
            origin,
            is_active: false,
        });
    }

    /// The empty clause, or `None` once nothing new follows.
    fn saturate(&mut self) -> Result<Option<usize>, Setback> {
        while let Some(Reverse((_, given))) = self.waiting.pop() {
            self.check_limits()?;
            let entry = &self.entries[given];
            let Some(&pivot) = entry.literals.iter().max_by_key(|lit| self.rank(lit.var())) else {
                return Ok(Some(given));
            };
            let mut others = entry.literals.iter().flat_map(|&lit| &self.pivoting[lit]);
            if others.any(|&other| self.entries[other].subsumes(entry, &mut self.effort)) {
                continue;
            }
            let opposed = |&lit: &Lit| Some((lit, self.units[!lit]?));
            if let Some((lit, unit)) = entry.literals.iter().find_map(opposed) {
                // The resolvent subsumes the given clause, which therefore need not become active.
                self.resolve([given, unit], lit.var());
                continue;
            }
            let partners = if entry.literals.len() == 1 {
                self.units[pivot] = Some(given);
                self.holding[!pivot].clone()
            } else {
                self.pivoting[!pivot].clone()
            };
            self.activate(given, pivot);
            self.effort += partners.len();
            for partner in partners {
                if self.entries[partner].is_active {
                    self.resolve([given, partner], pivot.var());
                    self.check_limits()?;
                }
            }
        }
        Ok(None)
    }

    fn resolve(&mut self, parents: [usize; 2], var: Var) {
        let mut resolvent = parents
            .map(|parent| &*self.entries[parent].literals)
            .concat();
        resolvent.retain(|lit| lit.var() != var);
        self.effort += WRITE_EFFORT * (1 + resolvent.len());
        self.add(resolvent, Origin::Resolvent(parents, var));
    }

    /// Makes a clause active, and evicts those that it subsumes.
    fn activate(&mut self, given: usize, pivot: Lit) {
        let literals = self.entries[given].literals.clone();
        let rarest = literals
            .iter()
            .map(|&lit| &self.holding[lit])
            .min_by_key(|list| list.len());
        for &other in rarest.into_iter().flatten() {
            if self.entries[given].subsumes(&self.entries[other], &mut self.effort) {
                self.entries[other].is_active = false;
            }
        }
        self.entries[given].is_active = true;
        for &lit in literals.iter() {
            self.holding[lit].push(given);
        }
        self.pivoting[pivot].push(given);
    }

    fn check_limits(&self) -> Result<(), Setback> {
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
        let mut by_rank = Vec::from_iter(Var::first(self.uses.len()));
        by_rank.sort_cold_by_key(|&var| self.rank(var));
        let mut model = Model::constant(by_rank.len(), false);
        for var in by_rank {
            let is_false = |&clause: &usize| !model.satisfies(&self.entries[clause].literals);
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
            if used.insert(index)
                && let Origin::Resolvent(parents, _) = self.entries[index].origin
            {
                pending.extend(parents);
            }
        }
        let used = Vec::from_iter(used);
        let place = |index| used.partition_point(|&other| other < index);
        let step = |&index: &usize| {
            let entry = &self.entries[index];
            let reason = match entry.origin {
                Origin::Sentence(index) => question
                    .premises
                    .get(index)
                    .map_or("negated query".to_owned(), Premise::label),
                Origin::Resolvent([a, b], var) => {
                    let parents = citations(&[place(a.min(b)), place(a.max(b))]);
                    format!("resolve {parents} on {}", question.symbols.name(var))
                }
            };
            (question.symbols.show_clause(&entry.literals), reason)
        };
        numbered("Refutation:", used.iter().map(step).collect())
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
