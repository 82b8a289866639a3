//! What the probes say about each node: whether it is decided, and if not, where to go from it.

use super::options::Settings;
use super::probes::Probes;
use super::row::{Isa, NODES, Row};
use super::select::{BASE_LANE, PAIRED_LANES};
use super::weights::Weights;
use crate::bits::ones;
use crate::cnf::Lit;

/// One side of a branch.
pub(super) struct Side {
    pub(super) decision: Lit,
    /// What this side adds to the node's literals, the decision included.
    pub(super) implied: Vec<Lit>,
    /// The estimated share of the node's work.
    pub(super) share: f32,
}

impl Side {
    /// The sides of a branch that no probe has looked into.
    pub(super) fn both_of(lit: Lit) -> Sides {
        [lit, !lit].map(|decision| Self {
            decision,
            implied: vec![decision],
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
    Branch(Sides),
}

/// The status of a node, and the forced literals that it rests on.
pub(super) struct Report {
    pub(super) forced: Vec<Lit>,
    pub(super) status: Status,
}

pub(super) struct Evaluator<I> {
    variables: usize,
    settings: Settings,
    scores: [Row<I>; PAIRED_LANES.end],
    /// How many literals each base lane has gained, as floats.
    gained: Row<I>,
    /// The literals that some list needs, with a bit for each list.
    wanted: Vec<(Lit, u32)>,
    /// What a lane has gained: one lane of each node, and then its opposite if the node branches.
    lists: [Vec<Lit>; 2 * NODES],
}

impl<I: Isa> Evaluator<I> {
    pub(super) fn new(variables: usize, settings: Settings) -> Self {
        Self {
            variables,
            settings,
            scores: [Row::ZERO; PAIRED_LANES.end],
            gained: Row::ZERO,
            wanted: vec![(Lit::FILLER, 0); 2 * variables],
            lists: Default::default(),
        }
    }

    /// Scores each paired probe by the support that its literals take away from their clauses.
    #[inline(always)]
    fn score(&mut self, probes: &Probes<I>, weights: &Weights<I>) {
        let options = &self.settings.options;
        let mut scores = [Row::ZERO; PAIRED_LANES.end];
        let mut gained = Row::ZERO;
        for lit in Lit::all(self.variables) {
            let truth = probes.truth[lit];
            let in_base = truth.overlap(Row::bits(1 << BASE_LANE));
            gained = gained + Row::real(1.0).within(in_base & !weights.known[lit]);
            let worth = weights.support(!lit) + Row::real(options.literal_score);
            let lanes = truth.within(!in_base);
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
            self.scores[lane] = scores[lane] + own * Row::real(options.probe_score);
        }
        self.gained = gained;
    }

    /// Appends a report for each of the first `count` nodes.
    #[inline(always)]
    pub(super) fn conclude(
        &mut self,
        probes: &Probes<I>,
        weights: &Weights<I>,
        count: usize,
        reports: &mut Vec<Report>,
    ) {
        self.score(probes, weights);
        let open = probes.open_nodes();
        let mut branches = [None; NODES];
        let mut lanes = [Row::ZERO; 2];
        for node in ones(open) {
            branches[node] = self.best_branch(probes, node);
            lanes[0].0[node] = 1 << branches[node].map_or(BASE_LANE, |(lane, _)| lane);
            lanes[1].0[node] = branches[node].map_or(0, |(lane, _)| 1 << (lane ^ 1));
        }
        self.list_literals(probes, weights, lanes);
        for (node, &branch) in branches[..count].iter().enumerate() {
            let status = match branch {
                Some((lane, decision)) => Status::Branch(self.sides(node, lane, decision)),
                None if open >> node & 1 == 0 => Status::Refuted,
                None if probes.selection.has_candidate(node) => {
                    Status::Narrowed(self.lists[node].clone())
                }
                None => Status::Satisfied(self.lists[node].clone()),
            };
            reports.push(Report {
                forced: probes.forced[node].clone(),
                status,
            });
        }
    }

    /// The lane and probe of the harder side of the branch whose sides have the greatest product of scores. There is
    /// none if no candidate is free, or if the node has gained enough for a new look.
    fn best_branch(&self, probes: &Probes<I>, node: usize) -> Option<(usize, Lit)> {
        if self.gained.real_at(node) >= self.settings.gain_for_new_look as f32 {
            return None;
        }
        let score = |lane: usize| self.scores[lane].real_at(node);
        let is_free = |&lit: &Lit| !probes.holds(node, lit) && !probes.holds(node, !lit);
        PAIRED_LANES
            .filter(|&lane| score(lane) >= score(lane ^ 1))
            .filter_map(|lane| Some((lane, probes.selection.probe(node, lane).filter(is_free)?)))
            // Floats that are not negative are ordered as their bits are.
            .max_by_key(|&(lane, _)| (score(lane) * score(lane ^ 1)).to_bits())
    }

    /// Lists what the two `lanes` of each node have gained.
    #[inline(always)]
    fn list_literals(&mut self, probes: &Probes<I>, weights: &Weights<I>, lanes: [Row<I>; 2]) {
        let mut count = 0;
        for lit in Lit::all(self.variables) {
            let truth = probes.truth[lit].within(!weights.known[lit]);
            let lists =
                u32::from(truth.overlap(lanes[0])) | u32::from(truth.overlap(lanes[1])) << NODES;
            self.wanted[count] = (lit, lists);
            count += usize::from(lists != 0);
        }
        for list in &mut self.lists {
            list.clear();
        }
        for &(lit, lists) in &self.wanted[..count] {
            for list in ones(lists) {
                self.lists[list].push(lit);
            }
        }
    }

    fn sides(&self, node: usize, lane: usize, decision: Lit) -> Sides {
        let [harder, easier] = [lane, lane ^ 1].map(|lane| self.scores[lane].real_at(node));
        let smaller = (easier / (harder + easier)).max(self.settings.options.least_share);
        [(0, smaller), (1, 1.0 - smaller)].map(|(side, share)| Side {
            decision: decision.negated_if(side == 1),
            implied: self.lists[side * NODES + node].clone(),
            share,
        })
    }
}
