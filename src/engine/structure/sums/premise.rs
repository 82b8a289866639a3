//! Deriving the diagram of a constraint from the clauses that express it.

use super::diagram::{Diagram, FALSE_NODE, NodeId, TRUE_NODE};
use crate::cnf::{Lit, Propagator, Var};
use crate::engine::structure::states::layers;
use crate::engine::structure::{Derivation, Excerpt, Options};
use crate::engine::{Budget, Budgeted};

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
    /// It is a cardinality constraint that follows from these clauses, which name all its variables and others.
    Encoding(Excerpt),
}

impl Source {
    /// Adds lemmas after which the root of `diagram` follows by unit propagation, and tells whether it does.
    pub(super) fn derive(
        &self,
        diagram: &Diagram,
        propagator: &mut Propagator,
        options: &Options,
        derivation: &mut Derivation,
        budget: &mut Budget,
    ) -> Budgeted<bool> {
        match self {
            Self::Clause => Ok(true),
            Self::Encoding(excerpt) => {
                derive_by_states(diagram, excerpt, options, derivation, budget)
            }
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
            // The value that leaves more to do is the one that propagates, and keeps the lemmas short.
            let decision = match self
                .others
                .iter()
                .find(|&&var| self.propagator.is_open(var))
            {
                _ if id != FALSE_NODE => self.diagram.harder_value(node),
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

/// Derives, for each of the excerpt's [`layers`] from the last, that each state implies the node of its lowest count.
fn derive_by_states(
    diagram: &Diagram,
    excerpt: &Excerpt,
    options: &Options,
    derivation: &mut Derivation,
    budget: &mut Budget,
) -> Budgeted<bool> {
    let nodes = diagram.inner_nodes().iter().rev();
    let mut lits = Vec::from_iter(nodes.map(|node| excerpt.local(!diagram.harder_value(node))));
    lits.dedup();
    let (layers, fewest) = layers(&excerpt.clauses, &lits, options, budget)?;
    // The node for each count so far.
    let mut nodes = vec![diagram.root];
    let mut lemmas = Vec::new();
    for (lit, is_counted, states) in layers {
        let lit = excerpt.global(lit);
        for (state, count) in states {
            let denied = state.iter().map(|&lit| excerpt.global(!lit));
            lemmas.push((
                Vec::from_iter(denied.chain([diagram.node(nodes[count]).lit])),
                lit,
            ));
        }
        if is_counted {
            let child = |id, lit: Lit| diagram.node(id).children[usize::from(lit.is_positive())];
            let highest = child(nodes[nodes.len() - 1], lit);
            nodes = nodes
                .iter()
                .map(|&id| child(id, !lit))
                .chain([highest])
                .collect();
        }
    }
    diagram.order_nodes(derivation);
    for (lemma, case) in lemmas.iter().rev() {
        derivation.add_by_cases(lemma, *case);
    }
    Ok(nodes[fewest] == TRUE_NODE)
}
