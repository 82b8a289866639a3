//! Colour refinement on the graph of a formula.
//!
//! The nodes are the literals, and then the clauses of three literals or more, which take the codes of further
//! literals. A binary clause is an edge.
//! A partition keeps the nodes in a row, each cell in one stretch that is named by its start.
//! Refinement splits cells until all nodes of a cell have equally many neighbours in every cell. Where the pieces go
//! depends on positions and counts alone, never on the nodes' names, so a symmetry carries one run into another.

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use crate::cnf::{Formula, Lit, LitMap};
use crate::engine::structure::Residual;
use crate::engine::{Budget, Budgeted};
use crate::sorting::distinct;

/// What the edge between a literal and its negation counts for, to set it apart from binary clauses.
const NEGATION_WEIGHT: u64 = 1 << 32;

/// For each node, by its index, its neighbours.
fn graph(residual: &Residual) -> Formula {
    let (formula, mut graph) = (&residual.formula, Formula::new());
    let mut count = 2 * residual.variables() as u32;
    let nodes = Vec::from_iter(formula.clauses().map(|clause| {
        count += u32::from(clause.len() > 2);
        Lit::from_code(count - 1)
    }));
    for lit in Lit::all(residual.variables()) {
        let neighbour = |&index: &u32| match *formula.clause(index as usize) {
            [own, other] | [other, own] if own == lit => other,
            _ => nodes[index as usize],
        };
        graph.add_clause(&Vec::from_iter(
            residual.occurrences.of(lit).iter().map(neighbour),
        ));
    }
    graph.add_clauses(formula.clauses().filter(|clause| clause.len() > 2));
    graph
}

#[derive(Clone, Copy, Default)]
struct Node {
    position: u32,
    cell: u32,
    /// The weight of its edges into the cell that is splitting others.
    count: u64,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    len: u32,
    /// How many of its nodes have a count. They are at its end.
    touched: u32,
    queued: bool,
}

#[derive(Default)]
pub(super) struct Partition {
    graph: Rc<Formula>,
    /// How many nodes are literals.
    literals: u32,
    row: Vec<Lit>,
    nodes: LitMap<Node>,
    cells: Vec<Cell>,
    /// The cells that were split off, in order.
    splits: Vec<u32>,
    queue: VecDeque<u32>,
    splitter: Vec<Lit>,
    touched: Vec<u32>,
}

impl Partition {
    /// The coarsest stable partition in which literals come first, and those of unused variables are alone.
    pub(super) fn new(residual: &Residual, budget: &mut Budget) -> Budgeted<Self> {
        budget.spend(12 * residual.formula.literal_count() + 40 * residual.variables())?;
        let graph = Rc::new(graph(residual));
        let (literals, size) = (2 * residual.variables() as u32, graph.clause_count() as u32);
        let (used, mut row): (Vec<_>, Vec<_>) =
            Lit::all(residual.variables()).partition(|lit| residual.names(lit.var()));
        let unused = row.len() as u32;
        row.extend(used.into_iter().chain((literals..size).map(Lit::from_code)));
        let mut partition = Self {
            graph,
            literals,
            nodes: LitMap::new(row.len().div_ceil(2), Node::default()),
            cells: vec![Cell::default(); row.len()],
            row,
            ..Self::default()
        };
        for position in 0..unused {
            partition.form_cell(position..position + 1);
        }
        for stretch in [unused..literals, literals..size] {
            if !stretch.is_empty() {
                partition.enqueue(stretch.start);
                partition.form_cell(stretch);
            }
        }
        partition.refine(budget, &mut |_| true)?;
        Ok(partition)
    }

    /// The positions of the literals that are not alone in their cells. A literal is so just if its negation is.
    pub(super) fn shared(&self) -> Vec<u32> {
        (0..self.literals)
            .filter(|&position| self.cell_at(position).len() > 1)
            .collect()
    }

    pub(super) fn lit_at(&self, position: u32) -> Lit {
        self.row[position as usize]
    }

    pub(super) fn lits_at(&self, positions: &Range<u32>) -> &[Lit] {
        &self.row[positions.start as usize..positions.end as usize]
    }

    /// The positions of the cell that holds `position`.
    pub(super) fn cell_at(&self, position: u32) -> Range<u32> {
        let start = self.nodes[self.lit_at(position)].cell;
        start..start + self.cells[start as usize].len
    }

    /// A point to which [`Partition::undo`] can return.
    pub(super) fn mark(&self) -> usize {
        self.splits.len()
    }

    /// The cells of literals that have come of splits since `mark`, in order.
    pub(super) fn cells_split_since(&self, mark: usize) -> impl Iterator<Item = Range<u32>> {
        let of_literals = self.splits[mark..]
            .iter()
            .filter(|&&start| start < self.literals);
        // A split made a new cell and shortened the one before it.
        let starts = of_literals.flat_map(|&start| [self.cell_at(start - 1).start, start]);
        distinct(starts)
            .into_iter()
            .map(|start| self.cell_at(start))
    }

    pub(super) fn undo(&mut self, mark: usize) {
        while self.splits.len() > mark
            && let Some(start) = self.splits.pop()
        {
            let (parent, cell) = (self.cell_at(start - 1).start, self.cell_at(start));
            self.cells[parent as usize].len = cell.end - parent;
            for position in cell {
                self.nodes[self.row[position as usize]].cell = parent;
            }
        }
    }

    /// Gives `lit` a cell of its own, at the end of its old one, and refines. `follow` sees a hash of each step, and
    /// ends the refinement by returning false; the result tells whether it never did.
    pub(super) fn single_out(
        &mut self,
        lit: Lit,
        budget: &mut Budget,
        follow: &mut dyn FnMut(u64) -> bool,
    ) -> Budgeted<bool> {
        self.touch(lit, 1);
        self.split_touched(budget)?;
        self.refine(budget, follow)
    }

    fn refine(
        &mut self,
        budget: &mut Budget,
        follow: &mut dyn FnMut(u64) -> bool,
    ) -> Budgeted<bool> {
        let mut on_course = true;
        while let Some(start) = self.queue.pop_front() {
            self.cells[start as usize].queued = false;
            if on_course {
                self.count_edges_into(start, budget)?;
                on_course = follow(self.split_touched(budget)?);
            }
        }
        Ok(on_course)
    }

    fn count_edges_into(&mut self, start: u32, budget: &mut Budget) -> Budgeted<()> {
        // Touching reorders cells, this one too.
        let (graph, mut splitter) = (Rc::clone(&self.graph), std::mem::take(&mut self.splitter));
        self.lits_at(&self.cell_at(start)).clone_into(&mut splitter);
        for &node in &splitter {
            let neighbours = graph.clause(node.index());
            budget.spend(25 + 9 * neighbours.len())?;
            for &neighbour in neighbours {
                self.touch(neighbour, 1);
            }
            if node.code() < self.literals {
                self.touch(!node, NEGATION_WEIGHT);
            }
        }
        self.splitter = splitter;
        Ok(())
    }

    #[inline]
    fn touch(&mut self, node: Lit, weight: u64) {
        let Node {
            position,
            cell: start,
            count,
        } = self.nodes[node];
        let cell = &mut self.cells[start as usize];
        if cell.len == 1 {
            return;
        }
        self.nodes[node].count += weight;
        if count == 0 {
            if cell.touched == 0 {
                self.touched.push(start);
            }
            cell.touched += 1;
            let target = start + cell.len - cell.touched;
            self.nodes[self.row[target as usize]].position = position;
            self.nodes[node].position = target;
            self.row.swap(position as usize, target as usize);
        }
    }

    /// Splits the touched cells by their counts, and returns a hash of what came of it.
    fn split_touched(&mut self, budget: &mut Budget) -> Budgeted<u64> {
        self.touched.sort_unstable();
        let mut hash = 0;
        while let Some(start) = self.touched.pop() {
            budget.spend(30 + 12 * self.cells[start as usize].touched as usize)?;
            hash = self.split(start, hash);
        }
        Ok(hash)
    }

    fn split(&mut self, start: u32, mut hash: u64) -> u64 {
        let cell = &mut self.cells[start as usize];
        let (end, queued, first_new) = (start + cell.len, cell.queued, self.splits.len());
        cell.len -= std::mem::take(&mut cell.touched);
        let mut from = start + cell.len;
        self.row[from as usize..end as usize].sort_unstable_by_key(|&node| self.nodes[node].count);
        while from < end {
            let count_at = |position: u32| self.nodes[self.row[position as usize]].count;
            let to = (from..end)
                .find(|&position| count_at(position) != count_at(from))
                .unwrap_or(end);
            hash = FxBuildHasher.hash_one((hash, from, to, count_at(from)));
            self.form_cell(from..to);
            self.splits.extend((from > start).then_some(from));
            from = to;
        }
        // Counts into one piece follow from those into the others, unless the whole cell was still to be counted.
        let pieces = self.splits[first_new..]
            .iter()
            .copied()
            .rev()
            .chain([start]);
        let largest = pieces.max_by_key(|&piece| self.cells[piece as usize].len);
        for at in first_new..=self.splits.len() {
            let piece = self.splits.get(at).copied().unwrap_or(start);
            if queued || Some(piece) != largest {
                self.enqueue(piece);
            }
        }
        hash
    }

    fn form_cell(&mut self, stretch: Range<u32>) {
        let cell = stretch.start;
        self.cells[cell as usize].len = stretch.len() as u32;
        for position in stretch {
            self.nodes[self.row[position as usize]] = Node {
                position,
                cell,
                count: 0,
            };
        }
    }

    fn enqueue(&mut self, start: u32) {
        if !std::mem::replace(&mut self.cells[start as usize].queued, true) {
            self.queue.push_back(start);
        }
    }
}
