//! The flat clause arena: all literals in one vector, and where each clause starts in another.
//!
//! Clauses are kept exactly as given, repeated literals and tautologies included, because proofs and
//! cores name clauses by position. Invariants: `bounds` starts at 0, never falls and ends at the number
//! of literals; every literal's variable is below `variables`.

use std::sync::Arc;

use super::{Line, Lit, LitMap, Var, variables_needed};

/// A conjunction of clauses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    literals: Vec<Lit>,
    bounds: Vec<u32>,
    variables: usize,
    /// The XOR and cardinality lines that some of the clauses encode.
    pub(crate) constraints: Option<Arc<Constraints>>,
}

/// How far a formula had got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Size {
    pub(crate) variables: usize,
    pub(crate) clauses: usize,
}

/// The XOR and cardinality lines of a formula. Their methods are in `constraints`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Constraints {
    pub(crate) lines: Vec<Line>,
    pub(super) written: Size,
    pub(super) encoded: Size,
    /// Whether the XORs are the result of Gaussian elimination.
    pub(super) is_reduced: bool,
}

impl Formula {
    /// How many literals all clauses together may hold.
    pub const LITERAL_LIMIT: usize = u32::MAX as usize;

    /// The formula with no clauses, which is true.
    pub fn new() -> Self {
        Self::with_variables(0)
    }

    /// No clauses yet, over at least `variables` variables.
    pub(crate) fn with_variables(variables: usize) -> Self {
        Self::from_arena(Vec::new(), vec![0], variables)
    }

    /// Adopts an arena that was filled elsewhere and meets the module's invariants.
    pub(crate) fn from_arena(literals: Vec<Lit>, bounds: Vec<u32>, variables: usize) -> Self {
        debug_assert!(bounds[0] == 0 && bounds.is_sorted());
        debug_assert!(bounds[bounds.len() - 1] as usize == literals.len());
        debug_assert!(variables_needed(&literals) <= variables);
        Self {
            literals,
            bounds,
            variables,
            constraints: None,
        }
    }

    /// Appends a clause.
    ///
    /// # Panics
    ///
    /// If the formula would hold more than [`Formula::LITERAL_LIMIT`] literals.
    pub fn add_clause(&mut self, clause: &[Lit]) {
        let end = u32::try_from(self.literals.len() + clause.len())
            .expect("a formula holds fewer than 2^32 literals");
        self.variables = self.variables.max(variables_needed(clause));
        self.literals.extend_from_slice(clause);
        self.bounds.push(end);
    }

    /// The positive literal of a new variable.
    pub(crate) fn add_variable(&mut self) -> Lit {
        self.variables += 1;
        Var::new(self.variables - 1).positive()
    }

    /// The number of variables, those that no clause mentions included.
    pub fn variable_count(&self) -> usize {
        self.variables
    }

    /// Those variables, in order.
    pub(crate) fn variables(&self) -> impl Iterator<Item = Var> + use<> {
        Var::first(self.variables)
    }

    /// The number of clauses.
    pub fn clause_count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The number of literals in all clauses together.
    #[inline]
    pub(crate) fn literal_count(&self) -> usize {
        self.literals.len()
    }

    /// The clauses, in the order in which they were added.
    pub fn clauses(&self) -> impl DoubleEndedIterator<Item = &[Lit]> + ExactSizeIterator + Clone {
        self.bounds
            .windows(2)
            .map(|bounds| &self.literals[bounds[0] as usize..bounds[1] as usize])
    }

    /// The clauses with each literal renamed, over at least `variables` variables.
    pub(crate) fn renamed(&self, variables: usize, rename: impl Fn(Lit) -> Lit) -> Self {
        let literals = Vec::from_iter(self.literals.iter().copied().map(rename));
        let variables = variables.max(variables_needed(&literals));
        Self::from_arena(literals, self.bounds.clone(), variables)
    }

    pub(crate) fn add_clauses(&mut self, clauses: impl IntoIterator<Item = impl AsRef<[Lit]>>) {
        for clause in clauses {
            self.add_clause(clause.as_ref());
        }
    }

    /// The clauses that `keep` accepts, given each with its index, over the same variables.
    pub(crate) fn filtered(&self, mut keep: impl FnMut(usize, &[Lit]) -> bool) -> Self {
        let mut kept = Self::with_variables(self.variables);
        for (index, clause) in self.clauses().enumerate() {
            if keep(index, clause) {
                kept.add_clause(clause);
            }
        }
        kept
    }

    /// Removes the clauses, and keeps their memory for new ones.
    pub(crate) fn clear(&mut self) {
        self.literals.clear();
        self.bounds.truncate(1);
    }

    #[inline]
    pub(crate) fn clause(&self, index: usize) -> &[Lit] {
        &self.literals[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }

    #[inline]
    pub(crate) fn clauses_at<'f>(
        &'f self,
        indices: &[u32],
    ) -> impl ExactSizeIterator<Item = &'f [Lit]> + Clone {
        indices.iter().map(|&index| self.clause(index as usize))
    }

    /// The literals of all clauses, one clause after another.
    pub(crate) fn literals(&self) -> &[Lit] {
        &self.literals
    }

    pub(crate) fn has_empty_clause(&self) -> bool {
        // A fold without an early exit is vectorised.
        self.bounds
            .windows(2)
            .fold(false, |found, bounds| found | (bounds[0] == bounds[1]))
    }

    /// How often each literal occurs.
    pub(crate) fn occurrence_counts(&self) -> LitMap<u32> {
        LitMap::counting(self.variables, self.literals.iter().copied())
    }

    /// Gives each literal a new name, which is among the first `variables`.
    pub(crate) fn rename(&mut self, variables: usize, name: impl Fn(Lit) -> Lit) {
        self.variables = variables;
        for lit in &mut self.literals {
            *lit = name(*lit);
            assert!(lit.var().index() < variables);
        }
    }

    /// Shows `edit` each clause with its index, and keeps what it puts in the empty list unless it returns false.
    /// That may be no longer than the clause.
    pub(crate) fn rewrite(&mut self, mut edit: impl FnMut(usize, &[Lit], &mut Vec<Lit>) -> bool) {
        let (mut new, mut kept, mut start) = (Vec::new(), 0, 0);
        for index in 0..self.clause_count() {
            let end = self.bounds[index + 1] as usize;
            new.clear();
            if edit(index, &self.literals[start..end], &mut new) {
                let place = self.bounds[kept] as usize;
                self.literals[place..end][..new.len()].copy_from_slice(&new);
                assert!(variables_needed(&new) <= self.variables);
                kept += 1;
                self.bounds[kept] = (place + new.len()) as u32;
            }
            start = end;
        }
        self.bounds.truncate(kept + 1);
        self.literals.truncate(self.bounds[kept] as usize);
        self.bounds.shrink_to_fit();
        self.literals.shrink_to_fit();
    }

    /// The bytes that the arena holds.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.literals) + size_of_val(&*self.bounds)
    }
}

impl Default for Formula {
    fn default() -> Self {
        Self::new()
    }
}

impl<C: AsRef<[Lit]>> FromIterator<C> for Formula {
    fn from_iter<I: IntoIterator<Item = C>>(clauses: I) -> Self {
        let mut formula = Self::new();
        formula.add_clauses(clauses);
        formula
    }
}
