//! The stable mode's order of variables: by a score that conflicts raise and time lets fade (VSIDS).
//!
//! Instead of all scores fading, the increment grows. The heap has four children a node and holds the scores
//! itself, so that a step down reads one cache line. Invariant: every unassigned variable is in the heap.
//! That holds from the first [`Vsids::refill`], so a large formula has shrunk before the heap takes any room.
//!
//! VSIDS is from Chaff (Moskewicz and others, DAC 2001), and its exponential form from MiniSat (Eén
//! and Sörensson, SAT 2003).

use crate::cnf::{Lit, Var, VarMap};
use crate::engine::cdcl::store::{Renumbering, Trail};
use crate::sorting::sort_by_rank;

const CHILDREN: usize = 4;
const ABSENT: u32 = u32::MAX;
/// All scores are scaled down when the increment passes this, well before any overflows.
const INCREMENT_LIMIT: f64 = 1e150;

#[derive(Clone, Copy)]
struct Node {
    score: f64,
    var: Var,
}

#[derive(Default)]
pub(crate) struct Vsids {
    nodes: Vec<Node>,
    scores: VarMap<f64>,
    positions: VarMap<u32>,
    pub(crate) increment: f64,
    is_filled: bool,
}

impl Vsids {
    pub(crate) fn new() -> Self {
        Self {
            increment: 1.0,
            ..Self::default()
        }
    }

    /// A heap of just the variables of `lits`, in their order.
    pub(super) fn of_only(variables: usize, lits: &[Lit]) -> Self {
        let mut vsids = Self {
            scores: VarMap::new(variables, 0.0),
            positions: VarMap::new(variables, ABSENT),
            ..Self::new()
        };
        vsids.score_in_order(lits);
        for lit in lits {
            vsids.unassign(lit.var());
        }
        vsids
    }

    /// Puts the variables of `lits` before those that no conflict has raised, in their order.
    pub(super) fn put_first(&mut self, lits: &[Lit]) {
        self.score_in_order(lits);
        self.rebuild();
    }

    /// Scales the scores down to at most 1, and adds `weights`.
    pub(super) fn add_to_faded(&mut self, weights: &VarMap<f32>) {
        let highest = self.scores.iter().copied().fold(self.increment, f64::max);
        for (score, &weight) in self.scores.iter_mut().zip(weights.iter()) {
            *score = *score / highest + f64::from(weight);
        }
        self.increment /= highest;
        self.rebuild();
    }

    fn score_in_order(&mut self, lits: &[Lit]) {
        for (place, lit) in lits.iter().enumerate().rev() {
            self.scores[lit.var()] = self.increment * (2.0 - place as f64 / lits.len() as f64);
        }
    }

    /// All variables, the highest score first, to six digits.
    pub(super) fn ranking(&self) -> Vec<Var> {
        let mut vars = Vec::from_iter(Var::first(self.scores.len()));
        sort_by_rank(&mut vars, |&var| !(self.scores[var].to_bits() >> 32) as u32);
        vars
    }

    /// Adds the variables up to `variables`: each just above the one before it, or at the very bottom.
    pub(crate) fn grow_to(&mut self, variables: usize, first: bool) {
        let known = self.scores.len();
        self.scores.resize(variables, 0.0);
        self.positions.resize(variables, ABSENT);
        for var in (known..variables).rev().map(Var::new) {
            self.scores[var] = if first {
                1.0 - 1.0 / (var.index() + 1) as f64
            } else {
                0.0
            };
            if self.is_filled {
                self.unassign(var);
            }
        }
    }

    pub(crate) fn renumber(&mut self, renumbering: &Renumbering) {
        renumbering.apply(&mut self.scores);
        self.rebuild();
    }

    fn rebuild(&mut self) {
        self.nodes.clear();
        self.positions = VarMap::new(self.scores.len(), ABSENT);
        if self.is_filled {
            self.refill();
        }
    }

    #[inline]
    pub(crate) fn score(&self, var: Var) -> f64 {
        self.scores[var]
    }

    #[inline]
    pub(crate) fn unassign(&mut self, var: Var) {
        if self.positions[var] == ABSENT {
            let node = Node {
                score: self.scores[var],
                var,
            };
            self.nodes.push(node);
            self.sift_up(self.nodes.len() - 1, node);
        }
    }

    /// Takes every variable to be unassigned, after a time in which the heap was not told.
    pub(crate) fn refill(&mut self) {
        self.is_filled = true;
        for var in Var::first(self.scores.len()).rev() {
            self.unassign(var);
        }
    }

    /// The unassigned variable with the highest score.
    #[inline]
    pub(crate) fn next(&mut self, trail: &Trail) -> Option<Var> {
        loop {
            let var = self.nodes.first()?.var;
            if !trail.is_assigned(var) {
                return Some(var);
            }
            let last = self.nodes.pop()?;
            if !self.nodes.is_empty() {
                self.sift_down(last);
            }
            self.positions[var] = ABSENT;
        }
    }

    /// Raises the scores of `vars`, and lets all scores fade by the factor `decay`.
    pub(crate) fn bump(&mut self, vars: impl Iterator<Item = Var>, decay: f64) {
        for var in vars {
            self.scores[var] += self.increment;
            if self.positions[var] != ABSENT {
                self.sift_up(
                    self.positions[var] as usize,
                    Node {
                        score: self.scores[var],
                        var,
                    },
                );
            }
        }
        self.increment /= decay;
        if self.increment > INCREMENT_LIMIT {
            let scores = self
                .scores
                .iter_mut()
                .chain(self.nodes.iter_mut().map(|node| &mut node.score));
            for score in scores {
                *score /= INCREMENT_LIMIT;
            }
            self.increment /= INCREMENT_LIMIT;
        }
    }

    #[inline]
    fn place(&mut self, position: usize, node: Node) {
        self.nodes[position] = node;
        self.positions[node.var] = position as u32;
    }

    #[inline]
    fn sift_up(&mut self, mut position: usize, node: Node) {
        while position > 0 {
            let parent = (position - 1) / CHILDREN;
            if self.nodes[parent].score >= node.score {
                break;
            }
            self.place(position, self.nodes[parent]);
            position = parent;
        }
        self.place(position, node);
    }

    /// Puts `node` in place of the root.
    fn sift_down(&mut self, node: Node) {
        let mut position = 0;
        while let Some(best) = self
            .best_child(position)
            .filter(|&best| self.nodes[best].score > node.score)
        {
            self.place(position, self.nodes[best]);
            position = best;
        }
        self.place(position, node);
    }

    #[inline]
    fn best_child(&self, parent: usize) -> Option<usize> {
        let first = CHILDREN * parent + 1;
        let Some([a, b, c, d]) = self.nodes.get(first..first + CHILDREN) else {
            return (first..self.nodes.len())
                .max_by(|&a, &b| self.nodes[a].score.total_cmp(&self.nodes[b].score));
        };
        // Scores are never negative, so their bits compare as they do, and integers compare without a branch.
        let [a, b, c, d] = [a, b, c, d].map(|node| node.score.to_bits());
        let (left, right) = (usize::from(b > a), 2 + usize::from(d > c));
        Some(first + std::hint::select_unpredictable(c.max(d) > a.max(b), right, left))
    }
}
