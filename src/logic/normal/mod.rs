//! Normal forms: equivalent CNF and DNF, which can be exponentially large, and Tseitin's CNF, which is linear.

mod distribute;
mod rewrite;
mod simplify;

pub(super) use distribute::{Clause, Distributor, GROWTH_LIMIT, TooLarge};

use super::tseitin::tseitin;
use super::{Expr, Symbols};
use crate::cnf::{Formula, Lit, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NormalForm {
    Conjunctive,
    Disjunctive,
}

impl NormalForm {
    /// The simplified sentence of this form that is equivalent to `expr`.
    pub(crate) fn of(self, expr: &Expr) -> Result<Expr, String> {
        Ok(self.sentence(self.simplified_clauses(expr)?))
    }

    fn simplified_clauses(self, expr: &Expr) -> Result<Vec<Clause>, String> {
        let mut distributor = Distributor::new(GROWTH_LIMIT);
        let mut clauses = distributor
            .clauses(expr, self.sign())
            .map_err(|TooLarge| self.too_large())?;
        distributor.simplify(&mut clauses);
        Ok(clauses)
    }

    /// The terms of a DNF are the negated clauses of the negation, so only clauses are ever computed.
    fn sign(self) -> bool {
        self == Self::Conjunctive
    }

    fn sentence(self, clauses: Vec<Clause>) -> Expr {
        let literal = |lit: Lit| Expr::literal(lit.negated_if(!self.sign()));
        let part = |clause: Clause| Expr::join(clause.into_iter().map(literal), !self.sign());
        Expr::join(clauses.into_iter().map(part), self.sign())
    }

    /// Distribution passed the limit. The simplified result might have been small.
    fn too_large(self) -> String {
        let (name, advice) = match self {
            Self::Conjunctive => ("CNF", "use cnf --dimacs --tseitin, which is linear"),
            Self::Disjunctive => ("DNF", "use sat to find one model"),
        };
        format!(
            "the way to the {name} takes more than {GROWTH_LIMIT} literals beyond ten times the input, which is the limit; {advice}"
        )
    }
}

/// Clauses whose first variables are the symbols in their order, as DIMACS and textbook DPLL want them.
pub(crate) struct NamedCnf {
    pub(crate) formula: Formula,
    /// For each of the first variables, its number in the table of symbols.
    pub(crate) order: Vec<Var>,
}

impl NamedCnf {
    /// The simplified CNF that is equivalent to `expr`.
    pub(crate) fn equivalent(expr: &Expr, symbols: &Symbols) -> Result<Self, String> {
        let clauses = NormalForm::Conjunctive.simplified_clauses(expr)?;
        Ok(Self::new(&clauses.iter().collect(), symbols))
    }

    /// A CNF of linear size, with one model for each model of `expr`.
    pub(crate) fn tseitin(expr: &Expr, symbols: &Symbols) -> Self {
        Self::new(&tseitin(symbols, [(expr, true)]), symbols)
    }

    pub(super) fn new(clauses: &Formula, symbols: &Symbols) -> Self {
        let order = symbols.order();
        let mut places = order.clone();
        for (place, var) in order.iter().enumerate() {
            places[var.index()] = Var::new(place);
        }
        let formula = clauses.renamed(symbols.count(), |lit| renumber(lit, &places));
        Self { formula, order }
    }
}

/// The literal under the number that `numbers` gives its variable. Variables beyond the list keep theirs.
pub(super) fn renumber(lit: Lit, numbers: &[Var]) -> Lit {
    numbers
        .get(lit.var().index())
        .map_or(lit, |var| var.with_sign_of(lit))
}
