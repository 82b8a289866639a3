//! Clauses for constraints. Unit propagation on an encoding without weights finds all that its constraint implies.
//!
//! An XOR is cut into a chain of short ones. A cardinality constraint counts in unary, only as far as its bound, by
//! merging sorted halves: small ones directly (Bailleux and Boufkhad's totalizer, CP 2003), and large ones by
//! Batcher's odd-even scheme (Abío, Nieuwenhuis, Oliveras and Rodríguez-Carbonell, CP 2013). With weights, each
//! binary digit has such a count (the global polynomial watchdog of Bailleux, Boufkhad and Roussel, SAT 2009).
//!
//! Invariants: the same text gets the same clauses in every release, since proofs refer to them. A helper is defined
//! before it is used, by clauses in which it is the highest variable.

use std::sync::Arc;

use super::Constraints;
use crate::cnf::{Formula, Line, Lit, Var};

/// The variables of a link in the chain of an XOR, which takes eight clauses.
const LINK_WIDTH: usize = 4;

/// That at most one of so few literals is true takes a clause for each pair, and no helpers.
const LONGEST_PAIRWISE: usize = 12;

/// Two lists are merged directly if their lengths multiply to no more than this.
const LARGEST_DIRECT_MERGE: usize = 64;

/// The encoding passes the limit on variables or on literals.
#[derive(Debug)]
pub(crate) struct TooLarge;

type Encoded<T> = Result<T, TooLarge>;

/// Which way a count is tied to what it counts. A bound needs only one.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    /// True inputs make outputs true, for an upper bound.
    Up,
    /// True outputs need true inputs, for a lower bound.
    Down,
}

struct Encoder {
    formula: Formula,
    /// That of the count in hand.
    direction: Direction,
}

impl Constraints {
    /// `formula` with the constraints encoded and attached. It must have all their variables.
    pub(crate) fn encode(mut self, formula: Formula) -> Encoded<Formula> {
        self.written = formula.size();
        let mut encoder = Encoder {
            formula,
            direction: Direction::Up,
        };
        for line in self.sums().chain(self.xors()) {
            encoder.line(line)?;
        }
        self.encoded = encoder.formula.size();
        encoder.formula.constraints = Some(Arc::new(self));
        Ok(encoder.formula)
    }
}

impl Line {
    /// The clauses for the line, in which its literals are the first variables, one each.
    pub(crate) fn encoding(&self) -> Encoded<Formula> {
        let lits = Var::first(self.lits.len()).map(Var::positive).collect();
        let line = Self {
            lits,
            ..self.clone()
        };
        Constraints::of(vec![line]).encode(Formula::with_variables(self.lits.len()))
    }

    /// Whether its encoding is a few clauses without helpers.
    pub(crate) fn is_short(&self) -> bool {
        let length = self.lits.len();
        self.bound.map_or(length <= LINK_WIDTH, |bound| {
            let most_false = self.total() - bound;
            let is_pairwise = most_false == 1 && length <= LONGEST_PAIRWISE;
            !self.is_weighted() && (bound <= 1 || most_false < 1 || is_pairwise)
        })
    }

    /// Roughly the literals of its encoding.
    pub(crate) fn encoding_size(&self) -> u64 {
        let log = |number: i64| u64::from((number.max(0) + 2).ilog2());
        let heaviest = self.terms().map(|term| term.0).fold(1, i64::max);
        let depth = self.bound.map_or(2, |bound| {
            log(bound.min(self.total() - bound) / heaviest) + 1
        });
        3 * self.lits.len() as u64 * depth * depth * log(heaviest)
    }

    fn is_weighted(&self) -> bool {
        self.weights.iter().any(|&weight| weight != 1)
    }
}

impl Encoder {
    fn line(&mut self, line: &Line) -> Encoded<()> {
        match line.bound {
            None => self.xor(&line.lits),
            Some(_) if line.is_weighted() => self.weighted(line),
            Some(bound) => self.at_least(bound as usize, &line.lits),
        }
    }

    /// Keeps the weight of the false literals below a limit. A tare, added to both, makes that limit a whole number of
    /// the highest digit's units, so that only this digit's count is bounded.
    fn weighted(&mut self, line: &Line) -> Encoded<()> {
        let (terms, bound) = line.normalised(Ok);
        let limit = terms.iter().map(|term| term.0).sum::<i64>() - bound + 1;
        if limit <= 0 {
            return self.add(&[]);
        }
        let highest = terms.first().map_or(0, |term| term.0.min(limit).ilog2());
        let tare = (-limit).rem_euclid(1 << highest);
        self.direction = Direction::Up;
        let mut counts = Vec::new();
        for digit in 0..=highest {
            let has_digit = terms
                .iter()
                .filter(|term| term.0.min(limit) >> digit & 1 == 1);
            let lits = Vec::from_iter(has_digit.map(|term| !term.1));
            let kept = ((limit + tare) >> digit).min((lits.len() + counts.len()) as i64) as usize;
            let own = self.sort(&lits, kept)?;
            counts = self.merge([&own, &counts], kept)?;
            if digit < highest {
                let first_carry = usize::from(tare >> digit & 1 == 0);
                counts = counts.into_iter().skip(first_carry).step_by(2).collect();
            }
        }
        let excess = counts.get(((limit + tare) >> highest) as usize - 1);
        excess.map_or(Ok(()), |&excess| self.add(&[!excess]))
    }

    fn add(&mut self, clause: &[Lit]) -> Encoded<()> {
        if self.formula.variable_count() > Var::LIMIT
            || self.formula.literal_count() + clause.len() > Formula::LITERAL_LIMIT
        {
            return Err(TooLarge);
        }
        self.formula.add_clause(clause);
        Ok(())
    }

    fn xor(&mut self, lits: &[Lit]) -> Encoded<()> {
        let mut link = Vec::new();
        for (place, &lit) in lits.iter().enumerate() {
            if link.len() == LINK_WIDTH - 1 && place + 1 < lits.len() {
                let sum = self.formula.add_variable();
                link.push(!sum);
                self.short_xor(&link)?;
                link = vec![sum];
            }
            link.push(lit);
        }
        self.short_xor(&link)
    }

    /// Rules out each way of making an even number of `lits` true.
    fn short_xor(&mut self, lits: &[Lit]) -> Encoded<()> {
        let mut clause = [Lit::FILLER; LINK_WIDTH];
        for row in (0..1u32 << lits.len()).filter(|row| row.count_ones() % 2 == 0) {
            for (bit, lit) in lits.iter().enumerate() {
                clause[bit] = lit.negated_if(row >> bit & 1 == 1);
            }
            self.add(&clause[..lits.len()])?;
        }
        Ok(())
    }

    fn at_least(&mut self, bound: usize, lits: &[Lit]) -> Encoded<()> {
        let Some(most_false) = lits.len().checked_sub(bound) else {
            return self.add(&[]);
        };
        match (bound, most_false) {
            (0, _) => Ok(()),
            (1, _) => self.add(lits),
            (_, 0) => {
                for unit in lits.chunks(1) {
                    self.add(unit)?;
                }
                Ok(())
            }
            (_, 1) if lits.len() <= LONGEST_PAIRWISE => {
                for (place, &second) in lits.iter().enumerate() {
                    for &first in &lits[..place] {
                        self.add(&[first, second])?;
                    }
                }
                Ok(())
            }
            _ if bound <= most_false => {
                self.direction = Direction::Down;
                let counts = self.sort(lits, bound)?;
                self.add(&[counts[bound - 1]])
            }
            _ => {
                self.direction = Direction::Up;
                let negated: Vec<Lit> = lits.iter().map(|&lit| !lit).collect();
                let counts = self.sort(&negated, most_false + 1)?;
                self.add(&[!counts[most_false]])
            }
        }
    }

    /// Up to `kept` literals, of which the one at `i` says that more than `i` of `lits` are true.
    fn sort(&mut self, lits: &[Lit], kept: usize) -> Encoded<Vec<Lit>> {
        if lits.len() <= 1 {
            return Ok(lits.to_vec());
        }
        let (left, right) = lits.split_at(lits.len() / 2);
        let (left, right) = (self.sort(left, kept)?, self.sort(right, kept)?);
        self.merge([&left, &right], kept)
    }

    fn merge(&mut self, sorted: [&[Lit]; 2], kept: usize) -> Encoded<Vec<Lit>> {
        let [left, right] = sorted.map(|list| &list[..list.len().min(kept)]);
        match left.len() * right.len() {
            0 => return Ok([left, right].concat()),
            1..=LARGEST_DIRECT_MERGE => return self.merge_directly(left, right, kept),
            _ => {}
        }
        let mut merge_every_second = |first: usize, kept| {
            let [left, right] = [left, right]
                .map(|list| Vec::from_iter(list.iter().copied().skip(first).step_by(2)));
            self.merge([&left, &right], kept)
        };
        let (evens, odds) = (
            merge_every_second(0, kept / 2 + 1)?,
            merge_every_second(1, kept / 2)?,
        );
        // Interleaved, the two are sorted but for neighbours.
        let mut merged = vec![evens[0]];
        for place in 0..kept / 2 {
            let neighbours = [odds.get(place..=place), evens.get(place + 1..=place + 1)];
            let room = kept - merged.len();
            merged.extend(self.merge(neighbours.map(Option::unwrap_or_default), room)?);
        }
        Ok(merged)
    }

    fn merge_directly(&mut self, left: &[Lit], right: &[Lit], kept: usize) -> Encoded<Vec<Lit>> {
        let count = kept.min(left.len() + right.len());
        let merged = Vec::from_iter((0..count).map(|_| self.formula.add_variable()));
        let at_least = |list: &[Lit], count: usize| list.get(count.checked_sub(1)?).copied();
        // Up, i on the left and j on the right make i + j. Down, more than i + j need more than i or more than j.
        let is_up = self.direction == Direction::Up;
        let more = usize::from(!is_up);
        for i in 0..=left.len() {
            for j in 0..=right.len() {
                if let Some(output) = at_least(&merged, i + j + more) {
                    let inputs = at_least(left, i + more)
                        .into_iter()
                        .chain(at_least(right, j + more));
                    let clause = inputs.chain([!output]).map(|lit| lit.negated_if(is_up));
                    self.add(&Vec::from_iter(clause))?;
                }
            }
        }
        Ok(merged)
    }
}
