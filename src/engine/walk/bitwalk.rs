//! A bitwalk: 512 independent walks that advance together, one in each bit of a vector.
//!
//! Walks cannot share their choice of a false clause, so the bitwalk passes over the variables in order. For each, a few
//! vector operations per occurrence count the clauses that a flip would make and break, in all walks at once. The rule
//! is focused Metropolis search: a flip that leaves no more clauses false is always made, and one that leaves d more
//! is made with probability noise^d, but only if it repairs a false clause. So a walk never leaves a model.
//!
//! On small hard formulas, where the time to a model is a matter of luck, this is many times faster than one walk.
//! On large ones every walk needs about as long as the next, and one is enough.
//!
//! Focused Metropolis search is from Seitz, Alava and Orponen (2005).

use rand_xoshiro::rand_core::RngCore;

use super::count::Count;
use super::index::Lengths;
use crate::bits::{first, has};
use crate::cnf::{Formula, Lit, Model, Occurrences, Var};
use crate::engine::Rng;
use crate::platform::vectors::lanes::{EVERY_LANE, Lanes, NO_LANE, WORDS};
use crate::platform::vectors::{Isa, Kernel, Line, Vectors};

/// Clauses are padded to the longest, which may have from 3 to 7 literals.
const SHORTEST: usize = 3;
const LONGEST: usize = 7;

/// With more variables, places do not fit into 16 bits. With more places, a pass takes over a millisecond.
const MOST_VARIABLES: usize = 4095;
const MOST_PLACES: usize = 2_000_000;

/// The cost of a variable in a pass, and the places that one tick reads.
const VARIABLE_TICKS: u64 = 12;
const PLACES_PER_TICK: u64 = 2;

/// Biased random bits are dear, so they are drawn from a pool of this many words, which is slowly renewed.
const POOL: usize = 256;

/// Where a literal's values lie, in machine words, since processors scale an address by eight for free.
type Place = u16;

fn place(lit: Lit) -> Place {
    (lit.index() * WORDS) as Place
}

/// For each literal and each clause that holds it, the literals that are all true when the clause depends on it.
///
/// The variable after the last is true in every walk. Its literals pad short clauses, and rows to an even length.
pub(super) struct Neighbours {
    variables: usize,
    /// The places for one occurrence.
    others: usize,
    bounds: Vec<usize>,
    places: Vec<Place>,
}

impl Neighbours {
    /// Whether a bitwalk can work on this formula.
    pub(super) fn fit(formula: &Formula, lengths: Lengths) -> bool {
        formula.variable_count() <= MOST_VARIABLES
            && lengths.longest <= LONGEST
            && formula.literal_count() * lengths.longest <= MOST_PLACES
    }

    pub(super) fn new(formula: &Formula, lengths: Lengths) -> Self {
        assert!(Self::fit(formula, lengths));
        let (variables, others) = (formula.variable_count(), lengths.longest.max(SHORTEST) - 1);
        let truth = Var::new(variables).positive();
        let occurrences = Occurrences::new(formula);
        let (mut bounds, mut places) = (vec![0], Vec::new());
        for lit in Lit::all(variables) {
            for clause in formula.clauses_at(occurrences.of(lit)) {
                let end = places.len() + others;
                places.extend(
                    clause
                        .iter()
                        .filter(|&&other| other != lit)
                        .map(|&other| place(!other)),
                );
                places.resize(end, place(truth));
            }
            places.resize(places.len().next_multiple_of(2 * others), place(!truth));
            bounds.push(places.len());
        }
        Self {
            variables,
            others,
            bounds,
            places,
        }
    }

    /// The occurrences of `lit`, two by two.
    #[inline(always)]
    fn row<const OTHERS: usize>(&self, lit: Lit) -> &[[[Place; OTHERS]; 2]] {
        self.places[self.bounds[lit.index()]..self.bounds[lit.index() + 1]]
            .as_chunks()
            .0
            .as_chunks()
            .0
    }
}

pub(super) struct BitWalk<'a> {
    neighbours: &'a Neighbours,
    /// For each literal, the walks in which it is true.
    values: Vec<Line>,
    /// The probability of a bit in the pool, in 256ths.
    noise: u8,
    pool: [u64; POOL + WORDS],
    rng: Rng,
    vectors: Vectors,
    pub(super) passes: u64,
}

impl<'a> BitWalk<'a> {
    pub(super) fn new(
        neighbours: &'a Neighbours,
        noise: f64,
        vectors: Vectors,
        mut rng: Rng,
    ) -> Self {
        let random = std::iter::repeat_with(|| Line(std::array::from_fn(|_| rng.next_u64())));
        let values = random.take(neighbours.variables).chain([EVERY_LANE]);
        let values = values
            .flat_map(|line| [line, Line(line.0.map(|word| !word))])
            .collect();
        let noise = (noise * 256.0) as u8;
        let pool = std::array::from_fn(|_| biased_word(noise, &mut rng));
        Self {
            neighbours,
            values,
            noise,
            pool,
            rng,
            vectors,
            passes: 0,
        }
    }

    /// The work of all passes so far.
    pub(super) fn ticks(&self) -> u64 {
        let Neighbours {
            variables, places, ..
        } = self.neighbours;
        self.passes
            * (VARIABLE_TICKS * (*variables as u64 + 1) + places.len() as u64 / PLACES_PER_TICK)
    }

    /// Offers every variable a flip in every walk, and returns a model if some walk had one.
    pub(super) fn pass(&mut self) -> Option<Model> {
        self.pool[self.passes as usize % (POOL + WORDS)] = biased_word(self.noise, &mut self.rng);
        self.passes += 1;
        let lane = first(&self.vectors.run(&mut *self).0)?;
        Some(Model::from_fn(self.neighbours.variables, |var| {
            has(&self.values[var.positive().index()].0, lane)
        }))
    }

    #[inline(always)]
    fn offer_flips<R: Isa, const OTHERS: usize>(&mut self) -> Line {
        let mut unsatisfied = Lanes::load(NO_LANE);
        for var in Var::first(self.neighbours.variables) {
            unsatisfied = unsatisfied | self.offer_flip::<R, OTHERS>(var);
        }
        (!unsatisfied).store()
    }

    /// Flips `var` where the rule says so, and returns the walks in which it was in a false clause.
    #[inline(always)]
    fn offer_flip<R: Isa, const OTHERS: usize>(&mut self, var: Var) -> Lanes<R> {
        let (positive, negative) = (
            self.needing::<R, OTHERS>(var.positive()),
            self.needing::<R, OTHERS>(var.negative()),
        );
        let value = Lanes::load(self.values[var.positive().index()]);
        let (breaks, makes) = (
            positive.or_else(value, negative),
            negative.or_else(value, positive),
        );
        let (loss, repairs) = (breaks.saturating_sub(makes), makes.is_positive());

        let [first, second, third, ..] = self.rng.next_u64().to_le_bytes();
        let (once, twice) = (
            self.chances(first),
            self.chances(second) & self.chances(third),
        );
        let is_lucky = (!loss.ones | once) & (!loss.twos | twice) & !loss.fours;
        let value = value ^ (!loss.is_positive() | repairs & is_lucky);
        self.values[var.positive().index()] = value.store();
        self.values[var.negative().index()] = (!value).store();
        repairs
    }

    /// In each walk, the clauses that only `lit` can satisfy.
    #[inline(always)]
    fn needing<R: Isa, const OTHERS: usize>(&self, lit: Lit) -> Count<R> {
        Count::of(
            self.neighbours.row::<OTHERS>(lit),
            #[inline(always)]
            |[first, second]| [self.all_true(first), self.all_true(second)],
        )
    }

    #[inline(always)]
    fn all_true<R: Isa>(&self, places: &[Place]) -> Lanes<R> {
        let mut lanes = Lanes::load(EVERY_LANE);
        for &place in places {
            debug_assert!(
                usize::from(place) % WORDS == 0 && usize::from(place) / WORDS < self.values.len()
            );
            // SAFETY: a place is the first word of a literal's values, and every literal that has a place has values.
            lanes = lanes
                & Lanes::load(unsafe {
                    *self.values.as_ptr().cast::<u64>().add(place.into()).cast()
                });
        }
        lanes
    }

    /// Lanes that are each set with the noise probability.
    #[inline(always)]
    fn chances<R: Isa>(&self, start: u8) -> Lanes<R> {
        Lanes::load(Line(
            *self.pool[start.into()..]
                .first_chunk()
                .expect("the pool has a line from every start"),
        ))
    }
}

/// A pass, which yields the walks in which no variable was found in a false clause.
impl Kernel for &mut BitWalk<'_> {
    type Output = Line;

    #[inline(always)]
    fn run<R: Isa>(self) -> Line {
        match self.neighbours.others {
            2 => self.offer_flips::<R, 2>(),
            3 => self.offer_flips::<R, 3>(),
            4 => self.offer_flips::<R, 4>(),
            5 => self.offer_flips::<R, 5>(),
            _ => self.offer_flips::<R, 6>(),
        }
    }
}

/// Bits that are each set with probability `noise` / 256: every binary digit halves the distance to 0 or to 1.
fn biased_word(noise: u8, rng: &mut Rng) -> u64 {
    (0..8).fold(0, |word, digit| {
        if noise >> digit & 1 == 1 {
            word | rng.next_u64()
        } else {
            word & rng.next_u64()
        }
    })
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::rand_core::SeedableRng;

    use super::*;
    use crate::testing::{is_satisfiable, small_formula, uniform_formula};

    #[test]
    fn a_bitwalk_agrees_with_brute_force() {
        for seed in 0..300 {
            let formula = small_formula(seed);
            let neighbours = Neighbours::new(&formula, Lengths::of(&formula));
            let mut bitwalk = BitWalk::new(
                &neighbours,
                0.2,
                Vectors::widest(),
                Rng::seed_from_u64(seed),
            );
            let model = (0..20).find_map(|_| bitwalk.pass());
            assert_eq!(model.is_some(), is_satisfiable(&formula), "seed {seed}");
            assert!(
                model.is_none_or(|model| formula.is_satisfied_by(&model)),
                "seed {seed}"
            );
        }
    }

    #[test]
    fn every_instruction_set_takes_the_same_walks_to_a_model() {
        for (width, variables, clauses) in [
            (3, 100, 400),
            (4, 50, 430),
            (5, 30, 540),
            (6, 25, 900),
            (7, 20, 1400),
        ] {
            let formula = uniform_formula(1, variables, clauses, width);
            let neighbours = Neighbours::new(&formula, Lengths::of(&formula));
            let outcome = |vectors| {
                let mut bitwalk = BitWalk::new(&neighbours, 0.2, vectors, Rng::seed_from_u64(1));
                assert!(
                    formula
                        .is_satisfied_by(&(0..500).find_map(|_| bitwalk.pass()).expect("a model"))
                );
                bitwalk.values
            };
            let outcomes: Vec<_> = Vectors::available().map(outcome).collect();
            assert!(
                outcomes.iter().all(|values| *values == outcomes[0]),
                "width {width}"
            );
        }
    }
}
