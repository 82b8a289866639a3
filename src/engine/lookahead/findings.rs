//! What the probes say about each node: whether it is decided, and if not, where to go from it.

use super::probes::{Forced, Probes, beyond_base};
use super::row::{Isa, NODES, NodeSet, Row, nodes_in, ones};
use super::select::{BASE_LANE, PAIRED_LANES};
use super::weights::Weights;
use crate::cnf::{Lit, LitMap};

/// A probe scores, for each literal that it makes true, this much and the support of that literal's negation.
const LITERAL_SCORE: f32 = 0.5;

/// The support of the probe's own negation counts this many times more, since it sums up what lies further out.
const PROBE_SUPPORT_FACTOR: f32 = 12.0;

/// A double look-ahead needs this many times the score of the harder side of the best branch.
const TRIAL_MARGIN: f32 = 1.5;

/// The smaller side of a branch is taken to be at least this share of the work.
const LEAST_SHARE: f32 = 0.05;

/// A node's result names at most the lanes of one branch and one trial.
const SLOTS: usize = 4;

/// One side of a branch.
pub(super) struct Side {
    pub(super) decision: Lit,
    /// What this side adds to the node's literals, the decision included.
    pub(super) implied: Vec<Lit>,
    /// How much the decision constrains the formula.
    pub(super) score: f32,
    /// The estimated share of the node's work.
    pub(super) share: f32,
}

impl Side {
    /// The sides of a branch that no probe has looked into.
    pub(super) fn both_of(lit: Lit) -> Sides {
        [lit, !lit].map(|decision| Self {
            decision,
            implied: vec![decision],
            score: 0.0,
            share: 0.5,
        })
    }
}

/// Both sides of a variable, the more constraining one first.
pub(super) type Sides = [Side; 2];

pub(super) enum Finding {
    Refuted,
    /// These further literals make every clause true.
    Satisfied(Vec<Lit>),
    /// These further literals keep the node satisfiable if it is, and change so much that the node deserves a new look.
    Narrowed(Vec<Lit>),
    /// `trial` starts with a literal so constraining that a look beneath it may refute it.
    Branch {
        best: Sides,
        trial: Option<Sides>,
    },
}

/// The finding for a node, and the lemmas that it rests on.
pub(super) struct Report {
    pub(super) forced: Vec<Forced>,
    pub(super) finding: Finding,
}

/// A finding in terms of lanes.
#[derive(Clone, Copy)]
enum Ruling {
    Refuted,
    Satisfied,
    Narrowed(usize),
    Branch { best: usize, trial: Option<usize> },
}

pub(super) struct Judge<I> {
    variables: usize,
    scores: [Row<I>; PAIRED_LANES.end],
    /// How many literals each base lane has gained, as floats.
    gained: Row<I>,
    /// The literals that some slot needs, with a bit for each slot of each node.
    wanted: Vec<(Lit, u64)>,
    lists: [Vec<Lit>; SLOTS * NODES],
}

impl<I: Isa> Judge<I> {
    pub(super) fn new(variables: usize) -> Self {
        Self {
            variables,
            scores: [Row::ZERO; PAIRED_LANES.end],
            gained: Row::ZERO,
            wanted: vec![(Lit::FILLER, 0); 2 * variables],
            lists: std::array::from_fn(|_| Vec::new()),
        }
    }

    /// Scores each paired probe by the support that its literals take away from their clauses.
    #[inline(always)]
    pub(super) fn score(
        &mut self,
        probes: &Probes<I>,
        weights: &Weights<I>,
        known: &LitMap<NodeSet>,
    ) {
        let mut scores = [Row::ZERO; PAIRED_LANES.end];
        let mut gained = Row::ZERO;
        for lit in Lit::all(self.variables) {
            let truth = probes.truth(lit);
            gained = gained
                + Row::real(1.0).within(truth.overlap(Row::bits(1 << BASE_LANE)) & !known[lit]);
            let worth = weights.support(!lit) + Row::real(LITERAL_SCORE);
            let lanes = beyond_base(truth);
            for lane in PAIRED_LANES {
                scores[lane] = scores[lane] + worth.where_set(lanes, 1 << lane);
            }
        }
        for lane in PAIRED_LANES {
            let mut own = Row::ZERO;
            for node in 0..NODES {
                let support = |probe: Lit| weights.support_at(!probe, node).to_bits();
                own.0[node] = probes.selection.probe(node, lane).map_or(0, support);
            }
            self.scores[lane] = scores[lane] + own * Row::real(PROBE_SUPPORT_FACTOR);
        }
        self.gained = gained;
    }

    /// Appends a report for each of the first `count` nodes.
    #[inline(always)]
    pub(super) fn conclude(
        &mut self,
        evidence: &Evidence<'_, I>,
        count: usize,
        reports: &mut Vec<Report>,
    ) {
        let mut rulings = [Ruling::Refuted; NODES];
        let mut slots = [Row::ZERO; SLOTS];
        for node in nodes_in(evidence.probes.open_nodes()) {
            rulings[node] = self.ruling(evidence, node);
            let lanes = match rulings[node] {
                Ruling::Refuted => [None; SLOTS],
                Ruling::Satisfied => [Some(BASE_LANE), None, None, None],
                Ruling::Narrowed(lane) => [Some(lane), None, None, None],
                Ruling::Branch { best, trial } => [
                    Some(best),
                    Some(best ^ 1),
                    trial,
                    trial.map(|lane| lane ^ 1),
                ],
            };
            for (slot, lane) in slots.iter_mut().zip(lanes) {
                slot.0[node] = lane.map_or(0, |lane| 1 << lane);
            }
        }
        self.list_literals(evidence, slots);
        for (node, &ruling) in rulings[..count].iter().enumerate() {
            let finding = match ruling {
                Ruling::Refuted => Finding::Refuted,
                Ruling::Satisfied => Finding::Satisfied(self.lists[node].clone()),
                Ruling::Narrowed(_) => Finding::Narrowed(self.lists[node].clone()),
                Ruling::Branch { best, trial } => Finding::Branch {
                    best: self.sides(evidence, node, best, 0),
                    trial: trial.map(|lane| self.sides(evidence, node, lane, 2)),
                },
            };
            reports.push(Report {
                forced: evidence.probes.forced[node].clone(),
                finding,
            });
        }
    }

    #[inline(always)]
    fn ruling(&self, evidence: &Evidence<'_, I>, node: usize) -> Ruling {
        if !evidence.probes.selection.has_candidate(node) {
            Ruling::Satisfied
        } else if let Some(lane) = ones(evidence.autarkies.0[node]).next() {
            Ruling::Narrowed(lane)
        } else if self.gained.real_at(node) >= evidence.gain_for_new_look as f32 {
            Ruling::Narrowed(BASE_LANE)
        } else {
            self.best_branch(evidence, node)
                .unwrap_or(Ruling::Narrowed(BASE_LANE))
        }
    }

    /// The branch whose sides have the greatest product of scores, unless every candidate has been forced.
    fn best_branch(&self, evidence: &Evidence<'_, I>, node: usize) -> Option<Ruling> {
        let probes = evidence.probes;
        let is_free = |lit: Lit| !probes.holds(node, lit) && !probes.holds(node, !lit);
        let lanes =
            PAIRED_LANES.filter(|&lane| probes.selection.probe(node, lane).is_some_and(is_free));
        let score = |lane: usize| self.scores[lane].real_at(node);
        let (mut best, mut hardest) = (None, None);
        for lane in lanes.filter(|&lane| score(lane) >= score(lane ^ 1)) {
            // Floats that are not negative are ordered as their bits are.
            best = best.max(Some(((score(lane) * score(lane ^ 1)).to_bits(), lane)));
            hardest = hardest.max(Some((score(lane).to_bits(), lane)));
        }
        let (best, hardest) = (best?.1, hardest?.1);
        let is_suspect = score(hardest) > evidence.trigger.max(TRIAL_MARGIN * score(best));
        Some(Ruling::Branch {
            best,
            trial: is_suspect.then_some(hardest),
        })
    }

    /// Lists, for each slot of each node, what its lane has gained.
    #[inline(always)]
    fn list_literals(&mut self, evidence: &Evidence<'_, I>, slots: [Row<I>; SLOTS]) {
        let mut count = 0;
        for lit in Lit::all(self.variables) {
            let truth = evidence.probes.truth(lit).within(!evidence.known[lit]);
            let mut takers = 0;
            for (place, &slot) in slots.iter().enumerate() {
                takers |= u64::from(truth.overlap(slot)) << (place * NODES);
            }
            self.wanted[count] = (lit, takers);
            count += usize::from(takers != 0);
        }
        self.lists.iter_mut().for_each(Vec::clear);
        for &(lit, mut takers) in &self.wanted[..count] {
            while takers != 0 {
                self.lists[takers.trailing_zeros() as usize].push(lit);
                takers &= takers - 1;
            }
        }
    }

    fn sides(&self, evidence: &Evidence<'_, I>, node: usize, lane: usize, slot: usize) -> Sides {
        let decision = evidence
            .probes
            .selection
            .probe(node, lane)
            .expect("a scored lane has a probe");
        let scores = [lane, lane ^ 1].map(|lane| self.scores[lane].real_at(node));
        let smaller = (scores[1] / (scores[0] + scores[1])).max(LEAST_SHARE);
        [(0, smaller), (1, 1.0 - smaller)].map(|(side, share)| Side {
            decision: decision.negated_if(side == 1),
            implied: self.lists[(slot + side) * NODES + node].clone(),
            score: scores[side],
            share,
        })
    }
}

/// All that a batch has learned about its nodes.
pub(super) struct Evidence<'a, I> {
    pub(super) known: &'a LitMap<NodeSet>,
    pub(super) probes: &'a Probes<I>,
    pub(super) autarkies: Row<I>,
    /// The score above which a literal is put on trial.
    pub(super) trigger: f32,
    pub(super) gain_for_new_look: usize,
}
