//! Deriving the diagram of a constraint from the clauses that express it.

use super::constraint::Constraint;
use super::diagram::{Diagram, FALSE_NODE, NodeId, TRUE_NODE};
use crate::cnf::{Lit, Propagator, Var, VarMap};
use crate::engine::structure::{Derivation, Excerpt, Purity};
use crate::engine::{Budget, Budgeted};
use crate::sorting::ColdSort;

/// Says that the weights of the true literals add up to at least `bound`, or to it modulo `modulus`.
pub(crate) struct Premise {
    /// No variable comes twice. Diagrams keep this order where they can.
    pub(crate) terms: Vec<(Lit, i64)>,
    pub(crate) bound: i64,
    pub(crate) modulus: Option<i64>,
    pub(crate) source: Source,
}

/// Why a constraint holds.
pub(crate) enum Source {
    /// It is a clause that follows by unit propagation.
    Clause,
    /// Unit propagation refutes all values of its variables, and of these, that violate it.
    Cases(Vec<Var>),
    /// These clauses name all its variables, and helper variables. Their propagation refutes whatever violates it.
    Encoding(Excerpt),
}

impl Source {
    /// Adds lemmas after which the root of `diagram` follows by unit propagation, and tells whether it does.
    pub(super) fn derive(
        &self,
        diagram: &Diagram,
        propagator: &mut Propagator,
        derivation: &mut Derivation,
        budget: &mut Budget,
    ) -> Budgeted<bool> {
        match self {
            Self::Clause => Ok(true),
            Self::Encoding(excerpt) => derive_by_states(diagram, excerpt, derivation, budget),
            Self::Cases(others) => {
                propagator.backtrack(0);
                let mut cases = Cases {
                    diagram,
                    others,
                    propagator,
                    derivation,
                    lemma: vec![diagram.node(diagram.root).lit],
                };
                cases.refute(diagram.root, budget)
            }
        }
    }
}

/// Whether propagation in `excerpt` shows that at least `bound` of `lits` are true. Their order matters to the cost.
pub(crate) fn follows_from_encoding(
    lits: &[Lit],
    bound: usize,
    excerpt: &Excerpt,
    budget: &mut Budget,
) -> Budgeted<bool> {
    let terms = (0..).zip(lits).map(|(group, &lit)| (group, lit, 1));
    let constraint = Constraint::new(terms, bound as i64, None);
    let mut scratch = Derivation::new(Var::LIMIT);
    let diagram = Diagram::new(&constraint, &mut scratch, budget)?;
    derive_by_states(&diagram, excerpt, &mut scratch, budget)
}

/// A backtracking search for an assignment that falsifies a diagram, with a lemma for each branch that has none.
struct Cases<'a, 'f> {
    diagram: &'a Diagram,
    others: &'a [Var],
    propagator: &'a mut Propagator<'f>,
    derivation: &'a mut Derivation,
    /// The root, and the negations of the decisions.
    lemma: Vec<Lit>,
}

impl Cases<'_, '_> {
    /// Whether the node cannot be false under the decisions.
    fn refute(&mut self, mut id: NodeId, budget: &mut Budget) -> Budgeted<bool> {
        while id != TRUE_NODE {
            budget.spend(30 + self.propagator.take_ticks())?;
            let node = self.diagram.node(id);
            let [low, high] = node.children.map(|child| self.diagram.node(child).need);
            // The value that leaves more to do is the one that propagates, and keeps the lemmas short.
            let decision = match self
                .others
                .iter()
                .find(|&&var| self.propagator.is_open(var))
            {
                _ if id != FALSE_NODE => node.place.var.lit(high > low),
                Some(other) => other.positive(),
                None => return Ok(false),
            };
            let child = |lit: Lit| node.children[usize::from(lit.is_positive())];
            let is_forced =
                child(!decision) == TRUE_NODE && self.propagator.is_open(decision.var());
            let lit = decision.negated_if(!is_forced && !self.propagator.holds(decision));
            if !is_forced
                && self.propagator.is_open(lit.var())
                && !self.try_case(!lit, child(!lit), budget)?
            {
                return Ok(false);
            } else if !self.propagator.assume(lit) {
                break;
            }
            id = child(lit);
        }
        Ok(true)
    }

    fn try_case(&mut self, decision: Lit, child: NodeId, budget: &mut Budget) -> Budgeted<bool> {
        let length = self.propagator.trail().len();
        self.lemma.push(!decision);
        let is_refuted = !self.propagator.assume(decision) || self.refute(child, budget)?;
        self.derivation.add(self.lemma.iter().copied());
        self.lemma.pop();
        self.propagator.backtrack(length);
        Ok(is_refuted)
    }
}

/// Walks down the diagram while propagating in `excerpt`, and remembers of a path only the literals that can still
/// take part in propagation. Those are the counts so far in any unary encoding, so most paths merge.
fn derive_by_states(
    diagram: &Diagram,
    excerpt: &Excerpt,
    derivation: &mut Derivation,
    budget: &mut Budget,
) -> Budgeted<bool> {
    let clauses = &excerpt.clauses;
    budget.spend(20 * clauses.literals().len())?;
    let tested = diagram
        .inner_nodes()
        .iter()
        .map(|node| node.place.var.positive());
    let mut inputs: Vec<_> = tested.filter_map(|lit| excerpt.local(lit)).collect();
    inputs.dedup();
    let mut is_ahead = VarMap::named_by(clauses.variable_count(), &inputs);

    let mut propagator = Propagator::new(clauses);
    let mut purity = Purity::new(clauses);
    let mut lemmas = Vec::new();
    let mut layer = vec![(diagram.root, Vec::<Lit>::new())];
    while let Some(input) = inputs.pop() {
        is_ahead[input.var()] = false;
        for (id, state) in std::mem::take(&mut layer) {
            let node = diagram.node(id);
            for (child, lit) in node.children.into_iter().zip([!input, input]) {
                propagator.backtrack(0);
                let assume = |&lit: &Lit| propagator.assume(lit);
                if child == TRUE_NODE || !state.iter().chain([&lit]).all(assume) {
                    continue;
                } else if child == FALSE_NODE {
                    return Ok(false);
                }
                budget.spend(propagator.take_ticks() + 6 * clauses.literals().len())?;
                purity.eliminate(|lit| propagator.holds(lit), |lit| !is_ahead[lit.var()]);
                let mut kept = propagator.trail().to_vec();
                kept.retain(|&lit| is_ahead[lit.var()] || purity.occurs(!lit));
                kept.sort_unstable();
                layer.push((child, kept));
            }
            let global = |&lit: &Lit| excerpt.global(!lit);
            let lemma: Vec<_> = state.iter().map(global).chain([node.lit]).collect();
            lemmas.push((lemma, node.place.var.positive()));
        }
        layer.sort_cold();
        layer.dedup();
    }
    for (lemma, case) in lemmas.iter().rev() {
        derivation.add_by_cases(lemma, *case);
    }
    Ok(diagram.root != FALSE_NODE)
}
