//! Minimal unsatisfiable sets of clauses, or of groups of them, by leaving out one group after another.
//!
//! Each group has a selector. If the rest is refuted, so much goes as the refutation did not use. If it has a model, the
//! group is necessary, and *model rotation* finds others for free: flipping a variable of the false clause may leave just
//! one other group false. After Belov, Lynce and Marques-Silva (AI Communications 2012), and Wieringa (CP 2012) for
//! rotating on through groups that are known to be necessary.
//!
//! Invariant: the groups that are not dropped have no model together.

use rustc_hash::FxHashMap;

use super::incremental::Solver;
use crate::cnf::{Formula, Lit, Model, Occurrences, Var};
use crate::race::Race;
use crate::sorting::distinct;

/// Groups of clauses that have no model together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Core {
    /// Their numbers, ascending.
    pub groups: Vec<usize>,
    /// Whether none can be left out. A limit or an interrupt may end the search before that is known.
    pub is_minimal: bool,
}

impl Race {
    /// A minimal set of groups that has no model. `groups` has a number for each clause of `formula`; group 0 is always
    /// there, and never listed. For a minimal set of clauses, number them from 1.
    ///
    /// `None` if there is a model, or a limit comes before the first refutation. The time limit holds for each search anew.
    ///
    /// ```
    /// use racesat::{Race, dimacs};
    ///
    /// let formula = dimacs::read("p cnf 2 4 \n 1 2 0 \n -1 0 \n 2 -1 0 \n 1 0".as_bytes())?.formula;
    /// assert_eq!(Race::new().minimal_core(&formula, &[1, 2, 3, 4]).unwrap().groups, [2, 4]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    ///
    /// Unless there are as many numbers as clauses, or if variables and groups together pass [`Var::LIMIT`].
    pub fn minimal_core(&self, formula: &Formula, groups: &[usize]) -> Option<Core> {
        assert_eq!(
            groups.len(),
            formula.clause_count(),
            "each clause needs a group"
        );
        let numbers = distinct([groups, &[0]].concat());
        let mut search = Deletion::new(
            self,
            formula,
            groups
                .iter()
                .map(|&group| numbers.partition_point(|&other| other < group)),
            numbers.len(),
        );
        let is_minimal = search.run()?;
        let kept =
            (1..numbers.len()).filter(|&group| search.groups[group].status != Status::Dropped);
        Some(Core {
            groups: kept.map(|group| numbers[group]).collect(),
            is_minimal,
        })
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Status {
    #[default]
    Open,
    Necessary,
    Dropped,
}

#[derive(Clone, Default)]
struct Group {
    status: Status,
    clauses: Vec<u32>,
    /// The group whose model was last rotated through this one.
    rotated_from: usize,
}

struct Deletion {
    solver: Solver,
    /// Over dense variables, after which come the selectors.
    formula: Formula,
    occurrences: Occurrences,
    group_of: Vec<usize>,
    groups: Vec<Group>,
    detours: u32,
}

/// One step of rotation: the literal that it has made true, and those that may be next.
struct Turn {
    flipped: Option<Lit>,
    candidates: Vec<Lit>,
    /// The groups known to be necessary that have been passed since the last new one.
    detours: u32,
}

impl Deletion {
    fn new(
        race: &Race,
        given: &Formula,
        group_of: impl Iterator<Item = usize>,
        count: usize,
    ) -> Self {
        let mut names = FxHashMap::default();
        let mut rename = |&lit: &Lit| {
            let next = Var::new(names.len());
            names.entry(lit.var()).or_insert(next).with_sign_of(lit)
        };
        let formula = Formula::from_iter(
            given
                .clauses()
                .map(|clause| Vec::from_iter(clause.iter().map(&mut rename))),
        );
        let mut search = Self {
            solver: Solver::like(race),
            occurrences: Occurrences::new(&formula),
            formula,
            group_of: group_of.collect(),
            groups: vec![Group::default(); count],
            detours: race.tuning.cdcl.rotation_detours,
        };
        assert!(
            search.formula.variable_count() + count <= Var::LIMIT,
            "too many variables and groups"
        );
        search.settle(0, Status::Necessary);
        for (index, &group) in search.group_of.iter().enumerate() {
            search.groups[group].clauses.push(index as u32);
            search
                .solver
                .add_clause(&[search.formula.clause(index), &[!search.selector(group)]].concat());
        }
        search
    }

    fn selector(&self, group: usize) -> Lit {
        Var::new(self.formula.variable_count() + group).positive()
    }

    fn settle(&mut self, group: usize, status: Status) {
        self.groups[group].status = status;
        self.solver
            .add_clause(&[self.selector(group).negated_if(status == Status::Dropped)]);
    }

    /// Whether it got to the end; `None` if it refuted nothing.
    fn run(&mut self) -> Option<bool> {
        let mut open = Vec::from_iter(1..self.groups.len());
        if self.solver.decide(&self.selectors(&open))? {
            return None;
        }
        let mut has_refined = self.drop_unused(&open);
        loop {
            open.retain(|&group| self.groups[group].status == Status::Open);
            let Some(group) = open.pop() else {
                return Some(true);
            };
            let mut assumptions = self.selectors(&open);
            // Any model of the rest falsifies this clause, so saying so spares search. But a refutation that uses it
            // says nothing about other groups, and then the next one goes without.
            if let [only] = self.groups[group].clauses[..]
                && has_refined
            {
                assumptions.extend(self.formula.clause(only as usize).iter().map(|&lit| !lit));
            }
            match self.solver.decide(&assumptions) {
                None => return Some(false),
                Some(true) => self.rotate(group),
                Some(false) => {
                    self.settle(group, Status::Dropped);
                    has_refined = self.drop_unused(&open);
                }
            }
        }
    }

    fn selectors(&self, groups: &[usize]) -> Vec<Lit> {
        groups.iter().map(|&group| self.selector(group)).collect()
    }

    /// Drops the `open` groups that the latest refutation did without, unless it assumed more than selectors.
    fn drop_unused(&mut self, open: &[usize]) -> bool {
        // They come in the order given, so the selectors ascend, and the others are last.
        let failed = self.solver.failed_assumptions().to_vec();
        let is_pure = failed.last().is_none_or(|&lit| lit >= self.selector(0));
        for &group in open.iter().filter(|_| is_pure) {
            if failed.binary_search(&self.selector(group)).is_err() {
                self.settle(group, Status::Dropped);
            }
        }
        is_pure
    }

    /// Marks `start` as necessary, and what rotating the solver's model shows to be.
    fn rotate(&mut self, start: usize) {
        let mut model = Model::from_fn(self.formula.variable_count(), |var| {
            self.solver.value(var.positive()) == Some(true)
        });
        let mut path = Vec::from_iter(self.enter(start, start, None, 0, &model));
        while let Some(turn) = path.last_mut() {
            let Some(lit) = turn.candidates.pop() else {
                if let Some(flipped) = turn.flipped {
                    model.set(!flipped);
                }
                path.pop();
                continue;
            };
            let detours = turn.detours;
            model.set(lit);
            let is_broken = |&&index: &&u32| self.is_false(index, &model);
            let mut broken = self
                .occurrences
                .of(!lit)
                .iter()
                .filter(is_broken)
                .map(|&index| self.group_of[index as usize]);
            let only = broken
                .next()
                .filter(|&group| group > 0 && broken.all(|other| other == group));
            match only.and_then(|group| self.enter(group, start, Some(lit), detours, &model)) {
                Some(turn) => path.push(turn),
                None => model.set(!lit),
            }
        }
    }

    fn is_false(&self, clause: u32, model: &Model) -> bool {
        !model.satisfies(self.formula.clause(clause as usize))
            && self.groups[self.group_of[clause as usize]].status != Status::Dropped
    }

    /// Notes that `model` falsifies `group` alone. The next flip must satisfy all of the group's false clauses.
    fn enter(
        &mut self,
        group: usize,
        start: usize,
        flipped: Option<Lit>,
        mut detours: u32,
        model: &Model,
    ) -> Option<Turn> {
        detours += 1;
        if self.groups[group].status == Status::Open {
            self.settle(group, Status::Necessary);
            detours = 0;
        }
        if detours > self.detours
            || std::mem::replace(&mut self.groups[group].rotated_from, start) == start
        {
            return None;
        }
        let mut clauses = self.groups[group]
            .clauses
            .iter()
            .filter(|&&index| self.is_false(index, model))
            .map(|&index| self.formula.clause(index as usize));
        let mut candidates = clauses.next()?.to_vec();
        for clause in clauses {
            candidates.retain(|lit| clause.contains(lit));
        }
        Some(Turn {
            flipped,
            candidates,
            detours,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::cdcl::Options;
    use crate::testing::{Dice, is_satisfiable, small_formula, uniform_formula};

    #[test]
    fn cores_have_no_model_and_need_every_group() {
        let mut sizes = 0;
        for seed in 0..400 {
            let dice = &mut Dice::new(seed);
            let formula = if seed % 2 == 0 {
                small_formula(seed)
            } else {
                uniform_formula(seed, 7, 50, 3)
            };
            let (count, is_grouped) = (formula.clause_count(), dice.one_in(2));
            let groups = Vec::from_iter((1..=count).map(|own| {
                if is_grouped {
                    3 * dice.below(count / 2 + 1)
                } else {
                    own
                }
            }));
            let mut race = Race::new();
            race.tuning.cdcl = Options::drawn(dice);
            let Some(core) = race.minimal_core(&formula, &groups) else {
                assert!(is_satisfiable(&formula), "seed {seed}");
                continue;
            };
            let has_model_without = |left_out: Option<usize>| {
                let is_kept = |group: usize| {
                    group == 0 || core.groups.contains(&group) && Some(group) != left_out
                };
                let kept = formula
                    .clauses()
                    .zip(&groups)
                    .filter(|&(_, &group)| is_kept(group));
                is_satisfiable(&kept.map(|(clause, _)| clause).collect())
            };
            assert!(core.is_minimal && !has_model_without(None), "seed {seed}");
            assert!(
                core.groups
                    .iter()
                    .all(|&group| has_model_without(Some(group))),
                "seed {seed}"
            );
            sizes += core.groups.len();
        }
        assert!(sizes > 1000, "{sizes}");
    }
}
