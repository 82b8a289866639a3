//! Colour refinement on the graph of a formula.
//!
//! The nodes are the literals, numbered by their codes, and then the clauses of three literals or more; a binary
//! clause is an edge. A partition keeps the nodes in a row, each cell in one stretch that is named by its start.
//! Refinement splits cells until all nodes of a cell have equally many neighbours in every cell. Where the pieces go
//! depends on positions and counts alone, never on the nodes' names, so a symmetry carries one run into another.

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use crate::cnf::Lit;
use crate::engine::structure::residual::Residual;
use crate::engine::{Budget, Budgeted};
use crate::sorting::distinct;

/// What the edge between a literal and its negation counts for, to set it apart from binary clauses.
const NEGATION_WEIGHT: u64 = 1 << 32;

struct Graph {
    literals: usize,
    bounds: Vec<usize>,
    neighbours: Vec<u32>,
}

impl Graph {
    fn new(residual: &Residual) -> Self {
        let (formula, literals) = (&residual.formula, 2 * residual.variables());
        let nodes: Vec<u32> = formula
            .clauses()
            .scan(literals as u32, |next, clause| {
                Some(std::mem::replace(next, *next + u32::from(clause.len() > 2)))
            })
            .collect();
        let mut graph = Self {
            literals,
            bounds: vec![0],
            neighbours: Vec::new(),
        };
        for lit in Lit::all(residual.variables()) {
            graph.push(residual.occurrences.of(lit).iter().map(|&index| {
                match formula.clause(index as usize) {
                    [a, b] => a.code() ^ b.code() ^ lit.code(),
                    _ => nodes[index as usize],
                }
            }));
        }
        for clause in formula.clauses().filter(|clause| clause.len() > 2) {
            graph.push(clause.iter().map(|lit| lit.code()));
        }
        graph
    }

    fn push(&mut self, neighbours: impl Iterator<Item = u32>) {
        self.neighbours.extend(neighbours);
        self.bounds.push(self.neighbours.len());
    }

    fn edges(&self, node: u32) -> Range<usize> {
        self.bounds[node as usize]..self.bounds[node as usize + 1]
    }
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

pub(super) struct Partition {
    graph: Graph,
    row: Vec<u32>,
    nodes: Vec<Node>,
    cells: Vec<Cell>,
    /// The cells that were split off, in order.
    splits: Vec<u32>,
    queue: VecDeque<u32>,
    splitter: Vec<u32>,
    touched: Vec<u32>,
}

impl Partition {
    /// The coarsest stable partition in which literals come first, and those of unused variables are alone.
    pub(super) fn new(residual: &Residual, budget: &mut Budget) -> Budgeted<Self> {
        budget.spend(12 * residual.formula.literals().len() + 40 * residual.variables())?;
        let graph = Graph::new(residual);
        let (literals, size) = (graph.literals as u32, graph.bounds.len() as u32 - 1);
        let is_unused =
            |&node: &u32| graph.edges(node).is_empty() && graph.edges(node ^ 1).is_empty();
        let (mut row, used): (Vec<_>, Vec<_>) = (0..literals).partition(is_unused);
        let unused = row.len() as u32;
        row.extend(used.into_iter().chain(literals..size));
        let mut partition = Self {
            graph,
            nodes: vec![Node::default(); row.len()],
            cells: vec![Cell::default(); row.len()],
            row,
            splits: Vec::new(),
            queue: VecDeque::new(),
            splitter: Vec::new(),
            touched: Vec::new(),
        };
        for position in 0..unused {
            partition.form_cell(position..position + 1);
        }
        for stretch in [unused..literals, literals..size]
            .into_iter()
            .filter(|stretch| !stretch.is_empty())
        {
            partition.form_cell(stretch.clone());
            partition.enqueue(stretch.start);
        }
        partition.refine(budget, |_| true)?;
        Ok(partition)
    }

    /// The literals in their current order.
    pub(super) fn lits(&self) -> impl ExactSizeIterator<Item = Lit> {
        self.row[..self.graph.literals]
            .iter()
            .map(|&node| Lit::from_code(node))
    }

    pub(super) fn lit_at(&self, position: u32) -> Lit {
        Lit::from_code(self.row[position as usize])
    }

    /// The positions of the cell that holds `lit`.
    pub(super) fn cell_of(&self, lit: Lit) -> Range<u32> {
        let start = self.nodes[lit.index()].cell;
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
            .filter(|&&start| (start as usize) < self.graph.literals);
        // A split made a new cell and shortened the one before it.
        let cells = of_literals.flat_map(|&start| {
            [
                self.nodes[self.row[start as usize - 1] as usize].cell,
                start,
            ]
        });
        distinct(cells)
            .into_iter()
            .map(|start| start..start + self.cells[start as usize].len)
    }

    pub(super) fn undo(&mut self, mark: usize) {
        for start in self.splits.drain(mark..).rev() {
            let parent = self.nodes[self.row[start as usize - 1] as usize].cell;
            let len = self.cells[start as usize].len;
            self.cells[parent as usize].len += len;
            for &node in self.row[start as usize..][..len as usize].iter() {
                self.nodes[node as usize].cell = parent;
            }
        }
    }

    /// Gives `lit` a cell of its own, at the end of its old one, and refines. `follow` sees a hash of each step, and
    /// ends the refinement by returning false; the result tells whether it never did.
    pub(super) fn single_out(
        &mut self,
        lit: Lit,
        budget: &mut Budget,
        follow: impl FnMut(u64) -> bool,
    ) -> Budgeted<bool> {
        self.touch(lit.code(), 1);
        self.split_touched(budget)?;
        self.refine(budget, follow)
    }

    fn refine(
        &mut self,
        budget: &mut Budget,
        mut follow: impl FnMut(u64) -> bool,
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
        self.splitter.clear();
        self.splitter
            .extend(&self.row[start as usize..][..self.cells[start as usize].len as usize]);
        for at in 0..self.splitter.len() {
            let node = self.splitter[at];
            let edges = self.graph.edges(node);
            budget.spend(25 + 9 * edges.len())?;
            for edge in edges {
                self.touch(self.graph.neighbours[edge], 1);
            }
            if (node as usize) < self.graph.literals {
                self.touch(node ^ 1, NEGATION_WEIGHT);
            }
        }
        Ok(())
    }

    #[inline]
    fn touch(&mut self, node: u32, weight: u64) {
        let Node {
            position,
            cell: start,
            count,
        } = self.nodes[node as usize];
        let cell = &mut self.cells[start as usize];
        if cell.len == 1 {
            return;
        }
        self.nodes[node as usize].count += weight;
        if count == 0 {
            if cell.touched == 0 {
                self.touched.push(start);
            }
            cell.touched += 1;
            let target = start + cell.len - cell.touched;
            self.nodes[self.row[target as usize] as usize].position = position;
            self.nodes[node as usize].position = target;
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
        let Cell {
            len,
            touched,
            queued,
        } = self.cells[start as usize];
        let (end, first_new) = (start + len, self.splits.len());
        let mut from = end - touched;
        self.row[from as usize..end as usize]
            .sort_unstable_by_key(|&node| self.nodes[node as usize].count);
        self.cells[start as usize] = Cell {
            len: len - touched,
            touched: 0,
            queued,
        };
        while from < end {
            let count_at = |position: u32| self.nodes[self.row[position as usize] as usize].count;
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
        let spared = if queued {
            None
        } else {
            pieces.max_by_key(|&piece| self.cells[piece as usize].len)
        };
        for at in first_new..=self.splits.len() {
            let piece = self.splits.get(at).copied().unwrap_or(start);
            if Some(piece) != spared {
                self.enqueue(piece);
            }
        }
        hash
    }

    fn form_cell(&mut self, stretch: Range<u32>) {
        let cell = stretch.start;
        self.cells[cell as usize].len = stretch.len() as u32;
        for position in stretch {
            self.nodes[self.row[position as usize] as usize] = Node {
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
