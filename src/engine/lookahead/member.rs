//! One member's search: depth first, but a batch of nodes at a time.
//!
//! Invariant: every open node is in exactly one place, which is the team's [`Pool`], a member's stack or its batch.
//! In lockstep, a member goes to the pool only at the end of its slices, in its turn.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::LookaheadTeam;
use super::batch::{Lookahead, lookahead_bytes};
use super::forecast::Forecast;
use super::report::{Report, Side, Status};
use super::row::NODES;
use super::tree::{Node, WHOLE};
use crate::cnf::{Lit, Model};
use crate::engine::{Checkpoint, Counters, Engine, Outlook, Step, TICKS_PER_BYTE, Team};
use crate::platform::{lock, pause};
use crate::proof::ProofWriter;

/// Measured costs of keeping the tree: for a node, and for each literal of a lemma or of a set.
const NODE_TICKS: u64 = 500;
const LITERAL_TICKS: u64 = 10;
const POLL_TICKS: u64 = 100_000;

/// The subtrees that any member may take, and how much of the tree is closed.
#[derive(Default)]
pub(super) struct Pool {
    nodes: Mutex<Vec<Node>>,
    /// The length of `nodes`, to be read without the lock.
    stock: AtomicUsize,
    pub(super) closed_work: AtomicU64,
    /// What all members have spent on that.
    ticks: AtomicU64,
    /// The members that had nodes after their last trade.
    busy: AtomicUsize,
}

impl Pool {
    pub(super) fn new(nodes: Vec<Node>) -> Self {
        Self {
            stock: AtomicUsize::new(nodes.len()),
            nodes: Mutex::new(nodes),
            ..Self::default()
        }
    }

    fn change<R>(&self, change: impl FnOnce(&mut Vec<Node>) -> R) -> R {
        let mut nodes = lock(&self.nodes);
        let result = change(&mut nodes);
        self.stock.store(nodes.len(), Ordering::Relaxed);
        result
    }

    pub(super) fn give(&self, node: Node, proof: &mut ProofWriter) {
        node.share(proof);
        self.change(|nodes| nodes.insert(0, node));
    }

    fn stock(&self) -> usize {
        self.stock.load(Ordering::Relaxed)
    }
}

#[derive(Default)]
struct Counts {
    nodes: u64,
    decisions: u64,
    forced: u64,
    subtrees: u64,
}

pub(super) struct Member<'a> {
    team: &'a LookaheadTeam<'a>,
    /// `None` until it is needed, and while the member rests.
    lookahead: Option<Box<dyn Lookahead + 'a>>,
    /// The nodes that wait, with the largest subtrees at the bottom and the likeliest on top.
    stack: Vec<Node>,
    batch: Vec<Node>,
    /// Only the first member has one.
    forecast: Option<Forecast>,
    /// The work that it has closed since its last trade, and that the team had by then.
    closed_work: u64,
    team_work: u64,
    /// Its own ticks at that trade, and the team's.
    traded_ticks: u64,
    team_ticks: u64,
    is_busy: bool,
    /// The nodes that it had looked at when it last rested.
    rested_nodes: u64,
    proof: ProofWriter,
    ticks: u64,
    allowance: u64,
    counts: Counts,
}

impl<'a> Member<'a> {
    pub(super) fn new(team: &'a LookaheadTeam<'a>, is_first: bool) -> Self {
        Self {
            team,
            lookahead: None,
            stack: Vec::new(),
            batch: Vec::new(),

            forecast: is_first.then(Forecast::default),
            closed_work: 0,
            team_work: 0,
            traded_ticks: 0,
            team_ticks: 0,
            is_busy: false,
            rested_nodes: 0,
            proof: team.task.proof_writer(),
            ticks: 0,
            allowance: 0,
            counts: Counts::default(),
        }
    }

    fn is_in_lockstep(&self) -> bool {
        self.team.task.members > 1 && self.team.task.stop.lockstep.is_on()
    }

    fn set_busy(&mut self, is_busy: bool) {
        let was_busy = std::mem::replace(&mut self.is_busy, is_busy);
        let change = usize::from(is_busy).wrapping_sub(was_busy.into());
        self.team.pool.busy.fetch_add(change, Ordering::Relaxed);
    }

    fn trade(&mut self) {
        let pool = &self.team.pool;
        let closed = std::mem::take(&mut self.closed_work);
        self.team_work = pool.closed_work.fetch_add(closed, Ordering::Relaxed) + closed;
        let spent = self.ticks - std::mem::replace(&mut self.traded_ticks, self.ticks);
        self.team_ticks = pool.ticks.fetch_add(spent, Ordering::Relaxed) + spent;
        // A batch costs the same however few nodes it has, so a member gives away only what lies beyond a full one.
        while pool.stock() > 0 && self.stack.len() < NODES / 2 {
            self.stack.extend(pool.change(Vec::pop));
            self.counts.subtrees += 1;
        }
        // The largest subtrees lie ready for the others, who then need not wait for this member's next slice.
        while self.stack.len() > NODES && pool.stock() + 1 < self.team.task.members {
            pool.give(self.stack.remove(0), &mut self.proof);
        }
    }

    /// Starts a look at the next nodes, and tells whether there are any.
    fn begin_batch(&mut self) -> bool {
        if !self.is_in_lockstep() {
            self.trade();
        }
        self.batch = self.stack.split_off(self.stack.len().saturating_sub(NODES));
        if !self.batch.is_empty() {
            let lookahead = self.lookahead.get_or_insert_with(|| self.team.lookahead());
            lookahead.begin(&self.batch);
        }
        !self.batch.is_empty()
    }

    /// Acts on the report about `node`, and returns the answer if that gives one.
    fn follow(&mut self, mut node: Node, Report { forced, status }: Report) -> Option<Step> {
        if let Status::Refuted = status {
            self.closed_work += node.work;
        }
        self.counts.nodes += 1;
        self.counts.forced += forced.len() as u64;
        self.ticks += NODE_TICKS;
        if self.proof.is_on() {
            self.ticks += LITERAL_TICKS * ((2 + forced.len()) * node.depth) as u64;
        }
        node.justify(&forced, &mut self.proof);
        match status {
            // Which member closes the root is a matter of timing.
            Status::Refuted if self.is_in_lockstep() => _ = node.close(&mut self.proof),
            Status::Refuted => return node.close(&mut self.proof).then_some(Step::Refuted),
            Status::Satisfied(literals) => {
                let mut model = Model::constant(self.team.task.formula.variable_count(), false);
                for lit in node.all_literals().chain(literals) {
                    model.set(lit);
                }
                return Some(Step::Satisfied(model));
            }
            Status::Narrowed(literals) => {
                node.literals.extend(literals);
                self.stack.push(node);
            }
            Status::Branch(best) => {
                let sides = self.preferred_literal(&node).map_or(best, Side::both_of);
                self.push_children(node.branch(sides));
            }
        }
        None
    }

    /// The first of the preferred variables that `node` leaves open, as the literal to try last.
    fn preferred_literal(&mut self, node: &Node) -> Option<Lit> {
        let preferred = &self.team.task.hints.preferred;
        if preferred.is_empty() {
            return None;
        }
        let assigned: FxHashSet<_> = node.all_literals().map(Lit::var).collect();
        self.ticks += LITERAL_TICKS * assigned.len() as u64;
        preferred
            .iter()
            .find(|var| !assigned.contains(var))
            .map(|var| var.negative())
    }

    /// The second child is searched first, unless the hints favour the other.
    fn push_children(&mut self, mut children: [Node; 2]) {
        self.counts.decisions += 1;
        let is_hinted = |lit: Lit| self.team.task.hints.phase(lit.var()) == Some(lit.is_positive());
        if children[0].decisions().next().is_some_and(is_hinted) {
            children.reverse();
        }
        self.stack.extend(children);
    }
}

impl Engine for Member<'_> {
    fn run(&mut self, ticks: u64) -> Step {
        if !self.team.has_root() {
            return Step::GaveUp;
        }
        self.allowance = self.allowance.saturating_add(ticks);
        let mut next_poll = self.ticks;
        while self.ticks < self.allowance {
            if self.ticks >= next_poll {
                if self.team.task.stop.is_requested() {
                    break;
                }
                next_poll = self.ticks + POLL_TICKS;
            }
            if self.batch.is_empty() && !self.begin_batch() {
                // The others hold all that is left. The slice passes in waiting, or in lockstep ends at once.
                let waited = POLL_TICKS.min(self.allowance - self.ticks);
                self.allowance -= waited;
                if !self.is_in_lockstep() {
                    pause(Duration::from_nanos(waited));
                }
                next_poll = self.ticks;
                continue;
            }
            let mut reports = Vec::new();
            let lookahead = self.lookahead.as_mut().expect("a batch has begun");
            self.ticks += lookahead.advance(&mut reports);
            if !reports.is_empty() {
                let mut answer = None;
                for (node, report) in std::mem::take(&mut self.batch).into_iter().zip(reports) {
                    answer = self.follow(node, report).or(answer);
                }
                if let Some(answer) = answer {
                    return answer;
                }
            }
        }
        if !self.is_in_lockstep() {
            self.trade();
            return Step::Paused;
        }
        self.team.task.stop.lockstep.take_turn();
        self.trade();
        self.set_busy(self.stack.len() + self.batch.len() > 0);
        match self.team.pool.busy.load(Ordering::Relaxed) + self.team.pool.stock() {
            0 => Step::Refuted,
            _ => Step::Paused,
        }
    }

    fn counters(&self) -> Counters {
        let counts = &self.counts;
        vec![
            ("nodes", counts.nodes),
            ("decisions", counts.decisions),
            ("forced", counts.forced),
            ("subtrees", counts.subtrees),
        ]
    }

    fn bytes(&self) -> usize {
        // Each waiting node stands for about one ancestor too.
        usize::from(self.lookahead.is_some()) * lookahead_bytes(self.team.task.formula)
            + 2 * self.stack.iter().map(Node::bytes).sum::<usize>()
    }

    fn rest(&mut self) -> u64 {
        // The batch in hand is begun again, so one must have ended since the last rest.
        if std::mem::replace(&mut self.rested_nodes, self.counts.nodes) == self.counts.nodes {
            return 0;
        }
        self.stack.append(&mut self.batch);
        self.lookahead = None;
        TICKS_PER_BYTE * self.team.member_bytes() as u64
    }

    fn save(&mut self, checkpoint: &mut Checkpoint) -> bool {
        // A later run may break the symmetry in another way.
        if self.team.broken.is_some() {
            return false;
        }
        let pooled = lock(&self.team.pool.nodes);
        let open = self.stack.iter().chain(&self.batch).chain(&*pooled);
        checkpoint.add_refuted_cubes(open.flat_map(Node::refuted_siblings));
        true
    }

    fn outlook(&mut self) -> Outlook {
        let team = self.team;
        let Some(forecast) = &mut self.forecast else {
            return team.outlook();
        };
        let done = self.team_work as f64 / WHOLE as f64;
        let left = forecast.ticks_left(self.team_ticks as f64, done, &team.settings.options);
        // The members that wait would do their part, so the end is that much nearer.
        let left = left / team.task.members.max(1) as f64;
        team.forecast.post(left);
        Outlook::TicksLeft(left)
    }
}

/// A member that leaves the race gives its open nodes back.
impl Drop for Member<'_> {
    fn drop(&mut self) {
        for node in self.stack.drain(..).chain(self.batch.drain(..)) {
            self.team.pool.give(node, &mut self.proof);
        }
        self.set_busy(false);
        self.team
            .pool
            .closed_work
            .fetch_add(self.closed_work, Ordering::Relaxed);
    }
}
