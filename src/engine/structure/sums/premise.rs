//! Deriving the diagram of a constraint from the clauses that express it.

use super::Prover;
use super::constraint::Source;
use super::diagram::{Diagram, FALSE_NODE, NodeId, TRUE_NODE};
use super::schedule::Schedule;
use crate::cnf::{Formula, Lit, Numbering, Propagator, Var};
use crate::engine::structure::Derivation;
use crate::engine::structure::states::layers;
use crate::engine::{Budget, Budgeted};

impl Prover<'_> {
    /// The derived diagram of the premise at `index`, if it follows as its source says.
    pub(super) fn premise(
        &mut self,
        schedule: &Schedule,
        index: usize,
        budget: &mut Budget,
    ) -> Budgeted<Option<Diagram>> {
        let mut diagram = Diagram::new(schedule.constraint(index), &mut self.derivation, budget)?;
        let start = self.derivation.position();
        // Each way adds lemmas after which the root follows by unit propagation.
        let follows = match &schedule.sources[index] {
            Source::Clause => true,
            Source::Encoding(clauses, names) => {
                self.derive_by_states(&diagram, clauses, names, budget)?
            }
            Source::Cases(others) => {
                self.propagator.backtrack(0);
                let mut cases = Cases {
                    diagram: &diagram,
                    others,
                    propagator: &mut self.propagator,
                    derivation: &mut self.derivation,
                    lemma: vec![diagram.node(diagram.root).lit],
                };
                cases.refute(diagram.root, budget)?
            }
        };
        Ok(follows.then(|| {
            diagram.conclude(start, &mut self.derivation);
            diagram
        }))
    }

    /// Derives, for each of the [`layers`] of `clauses` from the last, that each state implies the node of its lowest count.
    fn derive_by_states(
        &mut self,
        diagram: &Diagram,
        clauses: &Formula,
        names: &Numbering,
        budget: &mut Budget,
    ) -> Budgeted<bool> {
        let nodes = diagram.inner_nodes().iter().rev();
        let mut lits =
            Vec::from_iter(nodes.filter_map(|node| names.to_dense(!diagram.harder_value(node))));
        lits.dedup();
        let (layers, fewest) = layers(clauses, &lits, self.options, budget)?;
        // The node for each count so far.
        let mut nodes = vec![diagram.root];
        let mut lemmas = Vec::new();
        for (lit, is_counted, states) in layers {
            let lit = names.to_input(lit);
            for (state, count) in states {
                let denied = state.iter().map(|&lit| names.to_input(!lit));
                lemmas.push((
                    Vec::from_iter(denied.chain([diagram.node(nodes[count]).lit])),
                    lit,
                ));
            }
            if is_counted {
                let highest = diagram.node(nodes[nodes.len() - 1]).child(lit);
                for id in &mut nodes {
                    *id = diagram.node(*id).child(!lit);
                }
                nodes.push(highest);
            }
        }
        diagram.order_nodes(&mut self.derivation);
        for (lemma, case) in lemmas.iter().rev() {
            self.derivation.add_by_cases(lemma, *case);
        }
        Ok(nodes[fewest] == TRUE_NODE)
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

            let decision = if id != FALSE_NODE {
                self.diagram.harder_value(node)
            } else if let Some(other) = self
                .others
                .iter()
                .find(|&&var| self.propagator.is_open(var))
            {
                other.positive()
            } else {
                return Ok(false);
            };
            let is_forced =
                node.child(!decision) == TRUE_NODE && self.propagator.is_open(decision.var());
            let lit = decision.negated_if(!is_forced && !self.propagator.holds(decision));
            if !is_forced
                && self.propagator.is_open(lit.var())
                && !self.try_case(!lit, node.child(!lit), budget)?
            {
                return Ok(false);
            } else if !self.propagator.assume(lit) {
                break;
            }
            id = node.child(lit);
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
