//! The literals that lie on a common cycle of implications, and so are equivalent (Aspvall, Plass and Tarjan, 1979).
//!
//! The cycles are the graph's strongly connected components, which Tarjan's algorithm finds, here without recursion.

use super::{Lit, LitMap};

const UNVISITED: u32 = 0;
const FINISHED: u32 = u32::MAX;

/// Pairs each literal of a cycle with the one through which its component was entered.
pub(crate) fn equivalent_pairs<I: Iterator<Item = Lit>>(
    variables: usize,
    implied_by: impl Fn(Lit) -> I,
) -> Vec<(Lit, Lit)> {
    // The earliest visit that a literal is known to reach, among those whose component is not finished.
    let mut lowest = LitMap::new(variables, UNVISITED);
    let (mut path, mut unfinished, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
    let mut visits = 0;
    for start in Lit::all(variables) {
        let mut next = Some(start);
        while let Some(lit) = next {
            if lowest[lit] == UNVISITED {
                visits += 1;
                lowest[lit] = visits;
                path.push((lit, visits, implied_by(lit)));
                unfinished.push(lit);
            } else if let Some(&(parent, ..)) = path.last() {
                lowest[parent] = lowest[parent].min(lowest[lit]);
            }
            let Some((top, visit, edges)) = path.last_mut() else {
                break;
            };
            next = edges.next();
            if next.is_none() {
                if lowest[*top] == *visit {
                    while let Some(member) = unfinished.pop().filter(|member| member != top) {
                        lowest[member] = FINISHED;
                        pairs.push((member, *top));
                    }
                    lowest[*top] = FINISHED;
                }
                // Its parent has yet to learn what it reaches.
                next = path.pop().map(|(lit, ..)| lit);
            }
        }
    }
    pairs
}
