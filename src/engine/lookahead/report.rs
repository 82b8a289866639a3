//! What the probes say about each node: whether it is decided, and if not, where to go from it.

use super::options::Settings;
use super::probes::{Forced, Probes, beyond_base};
use super::row::{Isa, NODES, NodeSet, Row};
use super::select::{BASE_LANE, PAIRED_LANES};
use super::weights::Weights;
use crate::bits::ones;
use crate::cnf::{Lit, LitMap};

/// A node's result names at most the lanes of one branch and one double look-ahead.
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

pub(super) enum Status {
    Refuted,
    /// These further literals make every clause true.
    Satisfied(Vec<Lit>),
    /// These further literals keep the node satisfiable if it is, and change so much that the node deserves a new look.
    Narrowed(Vec<Lit>),
    /// `double_look` starts with a literal so constraining that a look beneath it may refute it.
    Branch {
        best: Sides,
        double_look: Option<Sides>,
    },
}

/// The status of a node, and the lemmas that it rests on.
pub(super) struct Report {
    pub(super) forced: Vec<Forced>,
    pub(super) status: Status,
}

/// A status in terms of lanes.
#[derive(Clone, Copy)]
enum Choice {
    Refuted,
    Satisfied,
    Narrowed(usize),
    Branch {
        best: usize,
        double_look: Option<usize>,
    },
}

pub(super) struct Evaluator<I> {
    variables: usize,
    scores: [Row<I>; PAIRED_LANES.end],
    /// How many literals each base lane has gained, as floats.
    gained: Row<I>,
    /// The literals that some slot needs, with a bit for each slot of each node.
    wanted: Vec<(Lit, u64)>,
    lists: [Vec<Lit>; SLOTS * NODES],
}

impl<I: Isa> Evaluator<I> {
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
    pub(super) fn score(&mut self, evidence: &Evidence<'_, I>, weights: &Weights<I>) {
        let Evidence {
            known,
            probes,
            settings,
            ..
        } = evidence;
        let mut scores = [Row::ZERO; PAIRED_LANES.end];
        let mut gained = Row::ZERO;
        for lit in Lit::all(self.variables) {
            let truth = probes.truth(lit);
            gained = gained
                + Row::real(1.0).within(truth.overlap(Row::bits(1 << BASE_LANE)) & !known[lit]);
            let worth = weights.support(!lit) + Row::real(settings.options.literal_score);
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
            self.scores[lane] = scores[lane] + own * Row::real(settings.options.probe_score);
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
        let mut choices = [Choice::Refuted; NODES];
        let mut slots = [Row::ZERO; SLOTS];
        for node in ones(evidence.probes.open_nodes()) {
            choices[node] = self.choice(evidence, node);
            let lanes = match choices[node] {
                Choice::Refuted => [None; SLOTS],
                Choice::Satisfied => [Some(BASE_LANE), None, None, None],
                Choice::Narrowed(lane) => [Some(lane), None, None, None],
                Choice::Branch { best, double_look } => [
                    Some(best),
                    Some(best ^ 1),
                    double_look,
                    double_look.map(|lane| lane ^ 1),
                ],
            };
            for (slot, lane) in slots.iter_mut().zip(lanes) {
                slot.0[node] = lane.map_or(0, |lane| 1 << lane);
            }
        }
        self.list_literals(evidence, slots);
        for (node, &choice) in choices[..count].iter().enumerate() {
            let status = match choice {
                Choice::Refuted => Status::Refuted,
                Choice::Satisfied => Status::Satisfied(self.lists[node].clone()),
                Choice::Narrowed(_) => Status::Narrowed(self.lists[node].clone()),
                Choice::Branch { best, double_look } => Status::Branch {
                    best: self.sides(evidence, node, best, 0),
                    double_look: double_look.map(|lane| self.sides(evidence, node, lane, 2)),
                },
            };
            reports.push(Report {
                forced: evidence.probes.forced[node].clone(),
                status,
            });
        }
    }

    #[inline(always)]
    fn choice(&self, evidence: &Evidence<'_, I>, node: usize) -> Choice {
        if !evidence.probes.selection.has_candidate(node) {
            Choice::Satisfied
        } else if let Some(lane) = ones(evidence.autarkies.0[node]).next() {
            Choice::Narrowed(lane)
        } else if self.gained.real_at(node) >= evidence.settings.gain_for_new_look as f32 {
            Choice::Narrowed(BASE_LANE)
        } else {
            self.best_branch(evidence, node)
                .unwrap_or(Choice::Narrowed(BASE_LANE))
        }
    }

    /// The branch whose sides have the greatest product of scores, unless every candidate has been forced.
    fn best_branch(&self, evidence: &Evidence<'_, I>, node: usize) -> Option<Choice> {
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
        let options = &evidence.settings.options;
        let is_worth_a_look = options.double_look
            && score(hardest)
                > evidence
                    .trigger
                    .max(options.double_look_margin * score(best));
        Some(Choice::Branch {
            best,
            double_look: is_worth_a_look.then_some(hardest),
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
        for list in &mut self.lists {
            list.clear();
        }
        for &(lit, takers) in &self.wanted[..count] {
            for list in ones(takers) {
                self.lists[list].push(lit);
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
        let smaller =
            (scores[1] / (scores[0] + scores[1])).max(evidence.settings.options.least_share);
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
    /// The score above which a literal gets a double look-ahead.
    pub(super) trigger: f32,
    pub(super) settings: &'a Settings,
}
