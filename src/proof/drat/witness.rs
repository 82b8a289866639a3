//! The witness of a DSR step: a substitution that turns a model that falsifies the lemma into one that satisfies it.
//!
//! A step is `p c.. [p t.. [p a b..]] 0`. The second occurrence of the pivot `p` ends the clause, and opens literals
//! that are made true, as `p` is. The third opens pairs, each of which maps `a` to `b`. Only a pair may set `p` again.

use crate::cnf::Lit;
use crate::proof::CheckError;
use crate::proof::variables::VariableMap;

/// Literals of ascending variables, each with its image, or `None` if it is made true. Other variables stay as they are.
pub(super) struct Witness(Box<[(Lit, Option<Lit>)]>);

/// The clause of a step and the rest of it, which is empty or opens with the pivot.
pub(super) fn split_at_pivot(numbers: &[i32]) -> (&[i32], &[i32]) {
    let again = (1..numbers.len()).find(|&place| numbers[place] == numbers[0]);
    numbers.split_at(again.unwrap_or(numbers.len()))
}

impl Witness {
    /// The witness that follows a clause; `None` if a pair is incomplete, or a variable is set twice.
    pub(super) fn read(
        numbers: &[i32],
        variables: &mut VariableMap,
    ) -> Result<Option<Self>, CheckError> {
        let (made_true, rest) = split_at_pivot(numbers);
        let (pairs, []) = rest.get(1..).unwrap_or_default().as_chunks() else {
            return Ok(None);
        };
        let maps_pivot = pairs.iter().any(|[from, _]| from.abs() == numbers[0].abs());
        let mut entries = Vec::new();
        for &number in &made_true[usize::from(maps_pivot)..] {
            entries.push((variables.lit(number)?, None));
        }
        for &[from, to] in pairs {
            entries.push((variables.lit(from)?, Some(variables.lit(to)?)));
        }
        entries.sort_unstable();
        let is_function = entries.is_sorted_by(|a, b| a.0.var() < b.0.var());
        Ok(is_function.then(|| Self(entries.into())))
    }

    /// The literals that become false or another literal. A clause with none of them is unchanged or made true.
    pub(super) fn weakened(&self) -> impl Iterator<Item = Lit> {
        let entries = self.0.iter();
        entries.flat_map(|&(lit, image)| image.and(Some(lit)).into_iter().chain([!lit]))
    }

    /// Appends the image of `clause` to `literals`, and tells whether it can be false.
    pub(super) fn apply(&self, clause: &[Lit], literals: &mut Vec<Lit>) -> bool {
        for &lit in clause {
            let place = self
                .0
                .binary_search_by_key(&lit.var(), |entry| entry.0.var());
            match place.map_or((lit, Some(lit)), |place| self.0[place]) {
                (from, Some(to)) => literals.push(to.negated_if(from != lit)),
                (from, None) if from == lit => return false,
                _ => {}
            }
        }
        true
    }
}
