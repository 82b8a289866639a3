//! Finding a pigeonhole formula inside a larger one, such as a clique with more vertices than there are colours.
//!
//! Two clauses *clash* if each literal of one excludes a literal of the other. More clauses that all clash than each
//! has literals are a likely contradiction, which counting then confirms far more easily than in the whole formula.
//! The clique search is that of Tomita and Seki, "An Efficient Branch-and-Bound Algorithm for Finding a Maximum
//! Clique" (2003), on bit sets.

use crate::bits::{first, put};
use crate::cnf::{Formula, Lit, VarMap};
use crate::engine::structure::{Options, Residual};
use crate::engine::{Budget, Budgeted};
use crate::sorting::ColdSort;

/// The clauses over the variables of more clashing clauses than they have literals, if there are such.
pub(super) fn find(
    residual: &Residual,
    options: &Options,
    budget: &mut Budget,
) -> Budgeted<Option<Formula>> {
    let formula = &residual.formula;
    budget.spend(2 * formula.clause_count())?;
    let mut long = Vec::from_iter(
        formula
            .clauses()
            .filter(|clause| clause.len() >= options.fewest_holes),
    );
    budget.spend(20 * long.len())?;
    long.sort_cold_by_key(|clause| clause.len());
    for clauses in long.chunk_by(|a, b| a.len() == b.len()) {
        let pigeons = clauses[0].len() + 1;
        if !(pigeons..=options.most_pigeons).contains(&clauses.len()) {
            continue;
        }
        let graph = Graph::of_clashes(clauses, residual, budget)?;
        let mut clique = Vec::new();
        if graph.extend(&mut clique, graph.vertices(), pigeons, budget)? {
            budget.promising = true;
            budget.spend(3 * formula.literal_count())?;
            let lits = clique.iter().flat_map(|&vertex| clauses[vertex]);
            let is_inside = VarMap::named_by(residual.variables(), lits);
            return Ok(Some(formula.filtered(|_, clause| {
                clause.iter().all(|lit| is_inside[lit.var()])
            })));
        }
    }
    Ok(None)
}

type VertexSet = Vec<u64>;

struct Graph {
    neighbours: Vec<VertexSet>,
}

impl Graph {
    /// The vertices are the positions in `clauses`, which have one length.
    fn of_clashes(clauses: &[&[Lit]], residual: &Residual, budget: &mut Budget) -> Budgeted<Self> {
        let words = clauses.len().div_ceil(64);
        budget.spend(clauses.len() * (30 + words) + residual.variables())?;
        // A variable of several clauses counts for the last.
        let mut owners = VarMap::new(residual.variables(), None);
        for (vertex, &clause) in clauses.iter().enumerate() {
            for &lit in clause {
                owners[lit.var()] = Some((vertex as u16, lit));
            }
        }
        let mut neighbours = Vec::new();
        for (vertex, &clause) in clauses.iter().enumerate() {
            let mut clashing = vec![u64::MAX; words];
            put(&mut clashing, vertex, false);
            for &lit in clause {
                budget.spend(30 + words + 10 * residual.frequency(!lit))?;
                let mut excluded = vec![0; words];
                for &other in residual
                    .clauses_with(!lit)
                    .filter(|other| other.len() == 2)
                    .flatten()
                {
                    if let Some((owner, own)) = owners[other.var()]
                        && own == !other
                    {
                        put(&mut excluded, owner.into(), true);
                    }
                }
                for (word, excluded) in clashing.iter_mut().zip(excluded) {
                    *word &= excluded;
                }
                if first(&clashing).is_none() {
                    break;
                }
            }
            neighbours.push(clashing);
        }
        Ok(Self { neighbours })
    }

    /// Those that have a neighbour.
    fn vertices(&self) -> VertexSet {
        let mut set = vec![0; self.neighbours.len().div_ceil(64)];
        for (vertex, neighbours) in self.neighbours.iter().enumerate() {
            put(&mut set, vertex, first(neighbours).is_some());
        }
        set
    }

    /// Grows `clique` to `size` from the `candidates`, which are adjacent to all of it, and tells whether it could.
    fn extend(
        &self,
        clique: &mut Vec<usize>,
        mut candidates: VertexSet,
        size: usize,
        budget: &mut Budget,
    ) -> Budgeted<bool> {
        let Some(spare_colours) = (size - clique.len()).checked_sub(1) else {
            return Ok(true);
        };
        // A clique has at most one vertex of each colour, so it needs one that this many colours leave over.
        let mut uncoloured = candidates.clone();
        for _ in 0..spare_colours {
            let mut open = uncoloured.clone();
            while let Some(vertex) = first(&open) {
                budget.spend(10 + open.len())?;
                put(&mut uncoloured, vertex, false);
                put(&mut open, vertex, false);
                for (word, near) in open.iter_mut().zip(&self.neighbours[vertex]) {
                    *word &= !near;
                }
            }
        }
        while let Some(vertex) = first(&uncoloured) {
            budget.spend(30 * size)?;
            put(&mut uncoloured, vertex, false);
            put(&mut candidates, vertex, false);
            let near = candidates.iter().zip(&self.neighbours[vertex]);
            clique.push(vertex);
            if self.extend(clique, near.map(|(a, b)| a & b).collect(), size, budget)? {
                return Ok(true);
            }
            clique.pop();
        }
        Ok(false)
    }
}
