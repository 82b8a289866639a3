//! Taking out what encoders leave behind, so that the plan and the engines see the problem and not its spelling.
//!
//! Each round propagates the units, replaces equivalent literals by the one with the lowest variable, and drops the
//! clauses of pure literals. An asserted gate leaves binary clauses, so the equivalences behind it are found too. At the
//! end repeated clauses go, and the variables are numbered densely. Clauses and literals keep their order.
//!
//! Invariants: the cleaned formula is implied by the input, and each of its models extends to one of the input. The proof
//! is left with just its clauses, and units over other variables, since a witness must hold for all that a checker has.
//! A checkpoint names the cleaned formula by its hash, so the result is part of that format and has no tuning values.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::cnf::{
    Equivalences, Formula, Lit, LitMap, Model, Normalised, Numbering, Units, equivalent_pairs,
};
use crate::engine::Stop;
use crate::proof::{ProofWriter, clause_hash};

/// Rounds go on while they remove a variable for so many clauses, or have read fewer literals than so many in all.
const CLAUSES_PER_REMOVAL: usize = 25;
const FREE_LITERALS: usize = 1 << 15;
/// The clauses that are hashed at a time.
const BATCH_CLAUSES: usize = 1024;

/// Unit propagation refutes the formula together with what has been logged.
pub(super) struct Refuted;

/// What cleaning has taken out of a formula.
pub(super) struct Removed {
    /// Over the input's variables, each with its witness first.
    clauses: Formula,
    /// Over the variables that the formula had before, which are numbered so.
    equivalences: Equivalences,
    numbering: Numbering,
}

impl Removed {
    /// The literal of the input that has taken the place of `lit`.
    pub(super) fn representative(&self, lit: Lit) -> Lit {
        let dense = self.numbering.to_dense(lit);
        dense.map_or(lit, |dense| {
            self.numbering.to_input(self.equivalences.root(dense))
        })
    }

    /// Turns a model of the cleaned formula into one of the input.
    pub(super) fn extend(&self, model: &mut Model) {
        for clause in self.clauses.clauses().rev() {
            if !clause.iter().any(|&lit| model.holds(lit)) {
                model.set(clause[0]);
            }
        }
    }
}

/// Cleans `task`, which stays borrowed if it is clean. A stop ends the rounds early.
pub(super) fn clean(
    task: &mut Normalised<'_>,
    proof: ProofWriter,
    stop: &Stop,
) -> Result<Removed, Refuted> {
    let mut cleaner = Cleaner {
        equivalences: Equivalences::new(task.formula.variable_count()),
        formula: &mut task.formula,
        removed: Formula::new(),
        proof,
    };
    let mut literals_read = 0;
    while !stop.is_requested() {
        let before = cleaner.removed.clause_count();
        let has_news = cleaner.substitute()? | cleaner.drop_pure();
        literals_read += cleaner.formula.literals().len();
        let removals = cleaner.removed.clause_count() - before;
        let has_paid = removals * CLAUSES_PER_REMOVAL > cleaner.formula.clause_count();
        if !has_news || !has_paid && literals_read > FREE_LITERALS {
            cleaner.drop_repeats();
            break;
        }
    }
    let Cleaner {
        removed: mut clauses,
        equivalences,
        ..
    } = cleaner;
    let numbering = task.numbering.clone();
    clauses.rename(numbering.input_variables(), |lit| numbering.to_input(lit));
    task.drop_unused_variables();
    Ok(Removed {
        clauses,
        equivalences,
        numbering,
    })
}

struct Cleaner<'c, 'f> {
    formula: &'c mut Cow<'f, Formula>,
    equivalences: Equivalences,
    removed: Formula,
    proof: ProofWriter,
}

impl Cleaner<'_, '_> {
    /// Puts values and representatives in the place of the variables that have them. Tells whether that leaves more to do.
    fn substitute(&mut self) -> Result<bool, Refuted> {
        let first_unit = self.removed.clause_count();
        let units = Units::of(self.formula, |unit| {
            self.proof.add([unit]);
            self.removed.add_clause(&[unit]);
        });
        if units.have_clashed {
            return Err(Refuted);
        }
        let first_binary = self.removed.clause_count();
        self.merge_equivalent(&units)?;
        if self.removed.clause_count() == first_unit {
            return Ok(false);
        }
        let has_merged = self.removed.clause_count() > first_binary;
        let mut last_clause = LitMap::new(
            self.formula.variable_count() * usize::from(has_merged),
            u32::MAX,
        );
        let mut has_news = false;
        self.formula.to_mut().rewrite(|index, old, new| {
            let mut is_open = true;
            for &lit in old {
                if let Some(value) = units.value(lit.var()) {
                    is_open &= value != lit.is_positive();
                } else if has_merged {
                    let lit = self.equivalences.find(lit);
                    is_open &= last_clause[!lit] != index as u32;
                    if std::mem::replace(&mut last_clause[lit], index as u32) != index as u32 {
                        new.push(lit);
                    }
                } else {
                    new.push(lit);
                }
            }
            has_news |=
                is_open && (new.len() == 1 || has_merged && new.len() == 2 && old.len() > 2);
            // Checkers keep units whatever a proof says.
            if self.proof.is_on() && old.len() > 1 && (!is_open || old != new) {
                if is_open && !new.is_empty() {
                    self.proof.add(new.iter().copied());
                }
                // A clause that is false must stay for the final conflict.
                if !is_open || !new.is_empty() {
                    self.proof.delete(old.iter().copied());
                }
            }
            is_open
        });
        if self.formula.has_empty_clause() {
            return Err(Refuted);
        }
        for binary in self.removed.clauses().skip(first_binary) {
            self.proof.delete(binary.iter().copied());
        }
        Ok(has_news)
    }

    fn merge_equivalent(&mut self, units: &Units) -> Result<(), Refuted> {
        let variables = self.formula.variable_count();
        let binaries = self.formula.clauses().filter_map(|clause| {
            let mut open = clause.iter().filter(|&&lit| !units.holds(!lit));
            let (&a, &b) = (open.next()?, open.next()?);
            (open.next().is_none() && !units.holds(a) && !units.holds(b)).then_some([a, b])
        });
        // For each literal, its implications stand in one row of `implied`. Filling a row moves its bound to its start.
        let mut bounds = vec![0u32; 2 * variables + 1];
        for lit in binaries.clone().flatten() {
            bounds[(!lit).index()] += 1;
        }
        for row in 1..bounds.len() {
            bounds[row] += bounds[row - 1];
        }
        let mut implied = vec![Lit::FILLER; bounds[2 * variables] as usize];
        if implied.is_empty() {
            return Ok(());
        }
        for [a, b] in binaries {
            for (from, to) in [(!a, b), (!b, a)] {
                bounds[from.index()] -= 1;
                implied[bounds[from.index()] as usize] = to;
            }
        }
        let implied_by = |lit: Lit| {
            implied[bounds[lit.index()] as usize..bounds[lit.index() + 1] as usize]
                .iter()
                .copied()
        };
        for (a, b) in equivalent_pairs(variables, implied_by) {
            let [a, b] = [a, b].map(|lit| self.equivalences.find(lit));
            let (kept, replaced) = (a.min(b), a.max(b));
            if kept == !replaced {
                self.proof.add([kept]);
                return Err(Refuted);
            } else if kept != replaced {
                self.equivalences.replace(replaced, kept);
                for binary in [[replaced, !kept], [!replaced, kept]] {
                    self.proof.add(binary);
                    self.removed.add_clause(&binary);
                }
            }
        }
        Ok(())
    }

    /// Goes backwards, since encoders write a gate before its readers. Tells whether there were any.
    fn drop_pure(&mut self) -> bool {
        let mut counts = self.formula.occurrence_counts();
        let is_pure = |signs: &[u32]| (signs[0] == 0) != (signs[1] == 0);
        if !counts.chunks(2).any(is_pure) {
            return false;
        }
        let mut dropped = Vec::new();
        for (index, clause) in self.formula.clauses().enumerate().rev() {
            if clause.len() > 1
                && let Some(place) = clause.iter().position(|&lit| counts[!lit] == 0)
            {
                let mut witnessed = clause.to_vec();
                witnessed.swap(0, place);
                self.removed.add_clause(&witnessed);
                dropped.push(index);
                for &lit in clause {
                    counts[lit] -= 1;
                }
            }
        }
        let has_any = !dropped.is_empty();
        self.drop_clauses(dropped);
        has_any
    }

    /// Only the clauses that collide in a Bloom filter are compared. Its words are in the order of their highest
    /// variables, as most formulas are, so it is read from the caches.
    ///
    /// Binary clauses collide whatever their signs, since `o | a` and `o | ~a` are all that is left of a gate whose inputs
    /// have turned out to be equal. Without the unit `o`, nothing would define that variable any more.
    fn drop_repeats(&mut self) {
        let formula = &**self.formula;
        let hash_of = |clause: &[Lit]| {
            let signed = |lit: &Lit| lit.var().lit(lit.is_positive() || clause.len() == 2);
            clause_hash(clause.iter().map(signed))
        };
        let words_per_variable = 1 + formula.clause_count() / (3 * formula.variable_count() + 1);
        let mut filter = vec![0u64; words_per_variable * formula.variable_count()];
        let mut firsts = FxHashMap::default();
        let place = |index| {
            let clause = formula.clause(index);
            let hash = hash_of(clause);
            let highest = clause.iter().max().map_or(0, |lit| lit.var().index());
            let offset = (u64::from(hash as u32) * words_per_variable as u64) >> 32;
            (highest * words_per_variable + offset as usize, hash)
        };
        // Hashing a batch first lets its loads from memory overlap.
        for start in (0..formula.clause_count()).step_by(BATCH_CLAUSES) {
            for (word, hash) in Vec::from_iter(
                (start..formula.clause_count())
                    .take(BATCH_CLAUSES)
                    .map(place),
            ) {
                let bits = 1 << (hash >> 58) | 1 << (hash >> 52 & 63) | 1 << (hash >> 46 & 63);
                if filter[word] & bits == bits {
                    firsts.insert(hash, None);
                }
                filter[word] |= bits;
            }
        }
        let as_set = |index| BTreeSet::from_iter(formula.clause(index));
        let (mut dropped, mut units) = (Vec::new(), BTreeSet::new());
        for (index, hash) in formula.clauses().map(hash_of).enumerate() {
            if let Some(first) = firsts.get_mut(&hash) {
                let first = *first.get_or_insert(index);
                if first == index {
                    continue;
                } else if as_set(first) == as_set(index) {
                    dropped.push(index);
                } else if let (&[a, b], earlier @ [_, _]) =
                    (formula.clause(index), formula.clause(first))
                {
                    let resolves = |[kept, pivot]: &[Lit; 2]| {
                        earlier.contains(kept) && earlier.contains(&!*pivot)
                    };
                    units.extend(
                        [[a, b], [b, a]]
                            .into_iter()
                            .find(resolves)
                            .map(|[kept, _]| kept),
                    );
                }
            }
        }
        for unit in units {
            self.proof.add([unit]);
            self.formula.to_mut().add_clause(&[unit]);
        }
        dropped.reverse();
        self.drop_clauses(dropped);
    }

    /// `indices` fall.
    fn drop_clauses(&mut self, mut indices: Vec<usize>) {
        if indices.is_empty() {
            return;
        }
        self.formula.to_mut().rewrite(|index, old, new| {
            let is_kept = indices.pop_if(|dropped| *dropped == index).is_none();
            if is_kept {
                new.extend_from_slice(old);
            } else if old.len() > 1 {
                self.proof.delete(old.iter().copied());
            }
            is_kept
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::leftovers::with_leftovers;
    use crate::testing::{Dice, all_models, formula, is_satisfiable, lit, small_formula};

    fn cleaned(input: &Formula) -> Result<(Normalised<'_>, Removed), Refuted> {
        let mut task = Normalised::new(input);
        let removed = clean(&mut task, ProofWriter::default(), &Stop::default())?;
        Ok((task, removed))
    }

    #[test]
    fn every_model_of_the_cleaned_formula_extends_and_none_is_missed() {
        let mut extended = 0;
        for seed in 0..3000 {
            let input = small_formula(seed);
            let mut has_model = false;
            if !input.has_empty_clause()
                && let Ok((task, removed)) = cleaned(&input)
            {
                for model in all_models(&task.formula) {
                    let mut model = task.numbering.model_of_input(model);
                    removed.extend(&mut model);
                    assert!(input.is_satisfied_by(&model), "seed {seed}");
                    has_model = true;
                    extended += usize::from(removed.clauses.clause_count() > 0);
                }
            }
            assert_eq!(has_model, is_satisfiable(&input), "seed {seed}");
        }
        assert!(extended > 1000, "{extended}");
    }

    #[test]
    fn leftovers_leave_no_trace() {
        for seed in 0..100 {
            let input = crate::testing::uniform_formula(seed, 40, 150, 3);
            let edited = with_leftovers(&input, &mut Dice::new(seed));
            let [plain, edited] = [&input, &edited].map(|formula| cleaned(formula).ok().unwrap().0);
            assert_eq!(plain.formula, edited.formula, "seed {seed}");
        }
    }

    #[test]
    fn variables_that_are_cleaned_away_keep_their_phases_where_they_can() {
        let input = formula(&[&[1, 2, 3], &[1, 2, 4], &[-5, -6], &[-7]]);
        let race = crate::Race::new()
            .threads(1)
            .phases([1, 2, -3, 4, 5, 6, 7, 9].map(lit));
        let crate::Verdict::Satisfiable(model) = race.run(&input).unwrap().verdict else {
            panic!("it has a model");
        };
        assert_eq!(
            Vec::from_iter(model.literals()),
            [1, 2, -3, 4, -5, 6, -7].map(lit)
        );
    }

    #[test]
    fn a_clean_formula_stays_borrowed() {
        let input = formula(&[&[1, 2, 3], &[-1, -2, 3], &[1, -2, -3]]);
        let (task, _) = cleaned(&input).ok().unwrap();
        assert!(matches!(task.formula, Cow::Borrowed(_)));
    }

    #[test]
    fn a_gate_of_opposite_inputs_gets_its_value() {
        let input = formula(&[
            &[-3, 1],
            &[-3, -2],
            &[3, -1, 2],
            &[1, -2],
            &[-1, 2],
            &[3, 4, 1],
            &[3, -4, -1],
        ]);
        let (task, _) = cleaned(&input).ok().unwrap();
        assert_eq!(task.formula.clauses().last().unwrap(), [lit(-2)]);
    }

    /// Stored checkpoints depend on this result.
    #[test]
    fn a_wire_behind_an_asserted_gate_is_replaced() {
        let xnor: [&[i32]; 10] = [
            &[2, 4, 5],
            &[-5, -2],
            &[-5, -4],
            &[-2, -4, 6],
            &[-6, 2],
            &[-6, 4],
            &[5, 6, -7],
            &[7, -5],
            &[7, -6],
            &[7],
        ];
        let rest: [&[i32]; 5] = [
            &[3, -4, 1],
            &[-1, 2, -3],
            &[1, 3, -2],
            &[9, 1],
            &[-3, -4, -1],
        ];
        let input = formula(&[&xnor[..], &rest].concat());
        let (task, removed) = cleaned(&input).ok().unwrap();
        assert_eq!(
            *task.formula,
            formula(&[&[3, -2, 1], &[-1, 2, -3], &[-3, -2, -1]])
        );
        assert_eq!(
            [-4, 3].map(|number| removed.representative(lit(number))),
            [lit(-2), lit(3)]
        );
    }
}
