//! The models of a formula, one after another.

use std::borrow::Cow;
use std::sync::Arc;

use super::enumerate::{Enumeration, Next};
use super::projection::Projection;
use crate::cnf::{Constraints, Formula, Lit, Model, Normalised, Numbering, Var, VarMap};
use crate::race::{EngineKind, Race, RaceError, Verdict};

/// The distinct values that models give to some variables, each as the true literals in ascending order.
///
/// ```
/// use racesat::{Lit, Race, dimacs};
///
/// let formula = dimacs::read("p cnf 3 1 \n 1 2 3 0".as_bytes())?.formula;
/// let shown = [1, 2].map(|number| Lit::from_dimacs(number).unwrap().var());
/// let mut models = Race::new().models(&formula, shown)?;
/// assert_eq!(models.by_ref().count(), 4);
/// assert!(models.is_complete());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Models {
    /// `None` once the list has ended.
    listing: Option<Listing>,
    has_started: bool,
    is_complete: bool,
}

/// A walk over the variables that clauses use, and the way back to those of the caller.
struct Listing {
    walk: Enumeration,
    /// With the encodings of its lines, which the walk may set aside.
    formula: Formula,
    numbering: Numbering,
    projection: Projection,
    /// Has the values that the variables in no clause start from.
    first: Model,
    /// The lines that the formula encodes, to check each block against.
    constraints: Option<Arc<Constraints>>,
    /// A bit for each free variable, set if it differs from the leaf's model. Nobody lists more than 2^64 models.
    variation: u64,
}

impl Race {
    /// Races for a first model of `formula`, and lists all that differ in the `shown` variables. The time limit holds
    /// for each later search anew.
    ///
    /// # Errors
    ///
    /// As for [`Race::run`].
    pub fn models(
        &self,
        formula: &Formula,
        shown: impl IntoIterator<Item = Var>,
    ) -> Result<Models, RaceError> {
        let first = self.run(formula)?;
        let models = Models::after(
            self,
            formula,
            &[],
            Projection::from_iter(shown),
            &first.verdict,
        );
        Ok(models.following(first.winner))
    }
}

impl Models {
    /// The list that starts with the `first` verdict on `formula` under `assumptions`.
    pub(crate) fn after(
        race: &Race,
        formula: &Formula,
        assumptions: &[Lit],
        projection: Projection,
        first: &Verdict,
    ) -> Self {
        let mut formula = Cow::Borrowed(formula);
        for unit in assumptions.chunks(1) {
            formula.to_mut().add_clause(unit);
        }
        let listing = match first {
            Verdict::Satisfiable(model) => Some(Listing::new(&formula, projection, model, race)),
            _ => None,
        };
        Self {
            listing,
            has_started: false,
            is_complete: *first == Verdict::Unsatisfiable,
        }
    }

    /// Leaves the hard searches to the `winner` of the race for the first model, if clause learning is no match for it.
    pub(crate) fn following(mut self, winner: Option<EngineKind>) -> Self {
        if let (Some(listing), Some(EngineKind::Lookahead)) = (&mut self.listing, winner) {
            listing.walk.fall_back_on(EngineKind::Lookahead);
        }
        self
    }

    /// Whether every model is known to have been listed. A limit or an interrupt ends the list without that.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The clauses whose models are listed, which of their variables are shown, and how many shown ones they lack.
    pub(super) fn subject(&self) -> Option<(Formula, VarMap<bool>, usize)> {
        let Listing {
            formula,
            walk,
            projection,
            ..
        } = self.listing.as_ref()?;
        let is_shown = formula
            .variables()
            .map(|var| walk.shown.binary_search(&var).is_ok())
            .collect();
        Some((
            formula.clone(),
            is_shown,
            projection.count() - walk.shown.len(),
        ))
    }

    /// Passes over the next block of models, which differ only in free variables, and returns how many are free.
    /// `before_search` is called before each step that may take long.
    pub(crate) fn skip_block(&mut self, before_search: &mut dyn FnMut()) -> Option<usize> {
        let listing = self.listing.as_mut()?;
        let next = if std::mem::replace(&mut self.has_started, true) {
            listing.walk.advance(before_search)
        } else {
            Next::Leaf
        };
        listing.variation = 0;
        self.is_complete = next != Next::Interrupted && listing.walk.is_at_last();
        self.listing.take_if(|_| next != Next::Leaf);
        self.listing
            .as_ref()
            .inspect(|listing| listing.check())
            .map(Listing::free_count)
    }

    /// The next model, without storing it. `before_search` is called before each step that may take long.
    pub(crate) fn advance(
        &mut self,
        before_search: &mut dyn FnMut(),
    ) -> Option<impl Iterator<Item = Lit> + use<'_>> {
        let listing = self.listing.as_mut()?;
        if self.has_started && !listing.is_at_last_variation() {
            listing.variation += 1;
        } else {
            self.skip_block(before_search);
        }
        let listing = self.listing.as_ref()?;
        self.is_complete = listing.is_at_last_variation() && listing.walk.is_at_last();
        Some(listing.current())
    }
}

impl Iterator for Models {
    type Item = Vec<Lit>;

    fn next(&mut self) -> Option<Vec<Lit>> {
        self.advance(&mut || ()).map(Vec::from_iter)
    }
}

impl Listing {
    fn new(formula: &Formula, projection: Projection, first: &Model, race: &Race) -> Self {
        let constraints = formula.constraints.clone();
        let Normalised { formula, numbering } = Normalised::new(formula);

        let variables = formula.variable_count();
        let shown = Var::first(variables)
            .filter(|&var| projection.contains(numbering.input_variable(var)))
            .collect();
        let model = Model::from_fn(variables, |var| first.value(numbering.input_variable(var)));
        Self {
            formula: Formula::clone(&formula),
            walk: Enumeration::new(formula.into_owned(), shown, model, race),
            numbering,
            projection,
            first: first.clone(),
            constraints,
            variation: 0,
        }
    }

    fn check(&self) {
        if let Some(constraints) = &self.constraints {
            let model = self
                .numbering
                .model_of_input(self.walk.repairer.model.clone());
            assert!(
                constraints.are_met_by(&model),
                "internal error: a model does not satisfy the constraints"
            );
        }
    }

    fn free_count(&self) -> usize {
        self.projection.count() - self.walk.shown.len() + self.walk.free.len()
    }

    fn is_at_last_variation(&self) -> bool {
        self.variation.count_ones() as usize == self.free_count()
    }

    fn current(&self) -> impl Iterator<Item = Lit> {
        let mut walked = self.walk.shown.iter().peekable();
        let mut free = self.walk.free.iter().peekable();
        let mut bits = self.variation;
        self.projection.variables().map(move |var| {
            let is_named = |&&used: &&Var| self.numbering.input_variable(used) == var;
            let (value, is_free) = match walked.next_if(is_named) {
                Some(used) => (
                    self.walk.repairer.model.value(*used),
                    free.next_if_eq(&used).is_some(),
                ),
                None => (self.first.value(var), true),
            };
            let differs = is_free && bits & 1 == 1;
            bits >>= u32::from(is_free);
            var.lit(value != differs)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Interrupt;
    use crate::testing::{
        Counting, Dice, Draft, all_models, formula, lit, small_formula, uniform_formula,
    };

    fn starting_at(first: &Model, formula: &Formula, assumptions: &[Lit], shown: &[Var]) -> Models {
        let first = Verdict::Satisfiable(first.clone());
        Models::after(
            &Race::new(),
            formula,
            assumptions,
            shown.iter().copied().collect(),
            &first,
        )
    }

    /// Everything that is listed, sorted, and how often that needed the solver.
    fn listed(mut models: Models) -> (Vec<Vec<Lit>>, usize) {
        let (mut list, mut searches) = (Vec::new(), 0);
        loop {
            let was_complete = models.is_complete();
            let Some(model) = models.advance(&mut || searches += 1).map(Vec::from_iter) else {
                break;
            };
            assert!(!was_complete);
            list.push(model);
        }
        assert!(models.is_complete());
        list.sort();
        (list, searches)
    }

    #[test]
    fn each_projected_model_is_listed_and_counted_exactly_once() {
        let mut searches = 0;
        for seed in 0..1500 {
            let mut dice = Dice::new(!seed);
            let mut formula = if seed % 3 == 0 {
                uniform_formula(seed, 10, 80, 4)
            } else {
                small_formula(seed)
            };
            let variables = formula.variable_count();
            formula.add_clause(&[(); 4].map(|()| dice.lit(variables.min(3))));
            let assumptions: Vec<Lit> = (0..dice.below(3)).map(|_| dice.lit(variables)).collect();
            let shown: Vec<Var> = Var::first(variables)
                .filter(|_| seed % 2 == 0 || dice.below(2) == 0)
                .collect();

            let models: Vec<_> = all_models(&formula)
                .filter(|m| assumptions.iter().all(|&l| m.holds(l)))
                .collect();
            let project =
                |model: &Model| shown.iter().map(|&var| var.lit(model.value(var))).collect();
            let mut expected: Vec<Vec<Lit>> = models.iter().map(project).collect();
            expected.sort();
            expected.dedup();
            if !models.is_empty() {
                let first = &models[dice.below(models.len())];
                let start = || starting_at(first, &formula, &assumptions, &shown);
                assert_eq!(start().next(), Some(project(first)));
                let (found, more) = listed(start());
                assert_eq!(found, expected, "seed {seed}");
                searches += more;
                let mut counted = start();
                let blocks = std::iter::from_fn(|| counted.skip_block(&mut || ()));
                assert_eq!(
                    blocks.map(|free| 1 << free).sum::<usize>(),
                    expected.len(),
                    "seed {seed}"
                );
            }
        }
        assert!(searches > 100, "only {searches} turns needed the solver");
    }

    #[test]
    fn exact_covers_are_listed_alike_by_backtracking_and_by_clause_learning() {
        let mut total = 0;
        for seed in 0..60 {
            let (mut draft, dice) = (Draft::default(), &mut Dice::new(seed));
            let options = draft.several(14);
            for _ in 0..6 {
                let choice = &dice.shuffled(options.iter().copied())[..dice.within(2..=6)];
                draft.add(choice.iter().copied());
                draft.at_most(
                    choice,
                    1,
                    [Counting::Directly, Counting::Counter][seed as usize % 2],
                );
            }
            draft.add(dice.clause(14, 1 + seed as usize % 3));
            let formula = Formula::from_iter(draft.clauses);
            let lists = [0, 2000, u64::from(u32::MAX)].map(|ticks| {
                let mut race = Race::new().engines([EngineKind::Cdcl]);
                race.tuning.structure.cover_ticks = ticks;
                listed(race.models(&formula, Var::first(14)).unwrap()).0
            });
            assert!(lists[0] == lists[1] && lists[0] == lists[2], "seed {seed}");
            total += lists[0].len();
        }
        assert!(total > 200, "{total}");
    }

    #[test]
    fn look_ahead_lists_what_clause_learning_does() {
        let hard = uniform_formula(3, 150, 600, 3);
        let mut race = Race::new();
        race.tuning.cdcl.listing_conflicts = 0;
        let [by_learning, by_lookahead] = [EngineKind::Cdcl, EngineKind::Lookahead].map(|engine| {
            listed(
                race.clone()
                    .engines([engine])
                    .models(&hard, Var::first(5))
                    .unwrap(),
            )
            .0
        });
        assert!(by_learning.len() > 1 && by_learning == by_lookahead);
    }

    #[test]
    fn variables_in_no_clause_vary_beside_the_others() {
        let sparse = formula(&[&[5, 90_000]]);
        let shown = [90_001, 3, 90_000, 5, 3].map(|number| lit(number).var());
        let (mut models, _) = listed(Race::new().models(&sparse, shown).unwrap());
        models.dedup();
        assert_eq!(models.len(), 12);
        assert!(
            models
                .iter()
                .all(|model| model.len() == 4 && (model[1] == lit(5) || model[2] == lit(90_000)))
        );
    }

    #[test]
    fn the_inputs_of_a_circuit_are_listed_without_search() {
        let mut circuit = formula(&[]);
        for (output, a, b) in (7..40)
            .map(|gate| (lit(gate), lit(gate - 1), lit(1 + gate * 5 % 6)))
            .filter(|(_, a, b)| a != b)
        {
            for clause in [
                [!output, a, b],
                [!output, !a, !b],
                [output, !a, b],
                [output, a, !b],
            ] {
                circuit.add_clause(&clause);
            }
        }
        let (models, searches) = listed(Race::new().models(&circuit, Var::first(4)).unwrap());
        assert_eq!((models.len(), searches), (16, 0));
    }

    #[test]
    fn an_interrupted_search_is_not_taken_for_the_end() {
        let interrupt = Interrupt::new();
        let hard = uniform_formula(0, 400, 2000, 3);
        let formula: Formula = hard
            .clauses()
            .map(|clause| [clause, &[lit(401)]].concat())
            .collect();
        let (race, first) = (
            Race::new().interrupt(interrupt.clone()),
            Verdict::Satisfiable(Model::constant(401, true)),
        );
        let mut models = Models::after(
            &race,
            &formula,
            &[],
            Projection::from_iter([lit(401).var()]),
            &first,
        );
        assert_eq!(models.next(), Some(vec![lit(401)]));
        assert!(models.advance(&mut || interrupt.raise()).is_none());
        assert!(!models.is_complete());
    }
}
