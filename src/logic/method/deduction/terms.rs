//! Sentences stored once each, so that comparing two is comparing two numbers, and negating one makes nothing new.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::cnf::Var;
use crate::logic::Expr;

/// A sentence: a node beneath some negations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Term {
    pub(super) node: usize,
    negations: usize,
}

impl Term {
    pub(super) const FALSE: Self = Self::new(0, true);

    /// The node itself if `value` is true, or else its negation.
    pub(super) const fn new(node: usize, value: bool) -> Self {
        Self {
            node,
            negations: !value as usize,
        }
    }

    /// The value that the node has when the term is true.
    pub(super) fn sign(self) -> bool {
        self.negations.is_multiple_of(2)
    }

    pub(super) fn negated(self) -> Self {
        Self {
            negations: self.negations + 1,
            ..self
        }
    }

    /// The shortest term that contradicts this one at sight.
    pub(super) fn opposite(self) -> Self {
        self.negations
            .checked_sub(1)
            .map_or(self.negated(), |negations| Self { negations, ..self })
    }

    pub(super) fn without_double_negation(self) -> Option<Self> {
        self.negations
            .checked_sub(2)
            .map(|negations| Self { negations, ..self })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Constant(bool),
    Symbol(Var),
    And(Rc<[Term]>),
    Or(Rc<[Term]>),
    Implies([Term; 2]),
    Iff([Term; 2]),
}

pub(super) struct Terms(IndexSet<Node, FxBuildHasher>);

impl Default for Terms {
    /// The first node is that of [`Term::FALSE`].
    fn default() -> Self {
        Self(IndexSet::from_iter([Node::Constant(false)]))
    }
}

impl Terms {
    pub(super) fn node(&self, node: usize) -> &Node {
        &self.0[node]
    }

    pub(super) fn share(&mut self, node: Node) -> Term {
        Term::new(self.0.insert_full(node).0, true)
    }

    /// The two implications that an equivalence consists of.
    pub(super) fn directions(&mut self, left: Term, right: Term) -> [Term; 2] {
        [[left, right], [right, left]].map(|sides| self.share(Node::Implies(sides)))
    }

    pub(super) fn term(&mut self, expr: &Expr) -> Term {
        let operands: Vec<Term> = expr
            .operands()
            .iter()
            .map(|operand| self.term(operand))
            .collect();
        self.share(match expr {
            Expr::Not(_) => return operands[0].negated(),
            Expr::Constant(value) => Node::Constant(*value),
            Expr::Symbol(var) => Node::Symbol(*var),
            Expr::And(_) => Node::And(operands.into()),
            Expr::Or(_) => Node::Or(operands.into()),
            Expr::Implies(_) => Node::Implies([operands[0], operands[1]]),
            Expr::Iff(_) => Node::Iff([operands[0], operands[1]]),
        })
    }

    pub(super) fn expr(&self, term: Term) -> Expr {
        let expr = |&operand: &Term| self.expr(operand);
        let bare = match self.node(term.node) {
            Node::Constant(value) => Expr::Constant(*value),
            Node::Symbol(var) => Expr::Symbol(*var),
            Node::And(operands) => Expr::all(operands.iter().map(expr)),
            Node::Or(operands) => Expr::any(operands.iter().map(expr)),
            Node::Implies([left, right]) => expr(left).implies(expr(right)),
            Node::Iff([left, right]) => expr(left).iff(expr(right)),
        };
        (0..term.negations).fold(bare, |expr, _| expr.negated())
    }
}
