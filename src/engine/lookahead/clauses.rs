//! Clauses packed by length, so that a pass over them has no branch that depends on the data.

use crate::cnf::{Formula, Lit, LitMap};

/// Clauses up to this length get loops of their own.
const SHORT: usize = 7;

/// What a literal is for all nodes of a batch. The values of a clause's literals are ORed together.
pub(super) const FREE: u8 = 0;
pub(super) const FALSE: u8 = 1;
pub(super) const TRUE: u8 = 2;

/// Runs `$body` with the constant `$k` set to each short length, shortest first.
macro_rules! for_each_length {
    ($k:ident => $body:expr) => {
        for_each_length!($k => $body; 1 2 3 4 5 6 7)
    };
    ($k:ident => $body:expr; $($length:literal)*) => {$({
        const $k: usize = $length;
        $body
    })*};
}
pub(super) use for_each_length;

/// Clauses of one length, side by side at the start of a buffer that never grows.
#[derive(Default)]
struct Bucket {
    literals: Vec<Lit>,
    used: usize,
}

#[derive(Default)]
pub(super) struct Clauses {
    /// Indexed by length.
    buckets: [Bucket; SHORT + 1],
    long: Formula,
    pub(super) has_empty: bool,
    /// Every literal in use belongs to one of these, which passes rely on to skip bounds checks. Literals come in only
    /// through [`Clauses::new`] and [`Residue::copy`], which both see to it.
    variables: usize,
}

impl Clauses {
    /// Sorts the clauses if the formula has at most `most_sorted` literals.
    pub(super) fn new(formula: &Formula, most_sorted: usize) -> Self {
        // Counting also checks every literal against the variables.
        let counts = formula.occurrence_counts();
        let mut clauses = Self {
            variables: formula.variable_count(),
            has_empty: formula.has_empty_clause(),
            ..Self::default()
        };
        for clause in formula.clauses() {
            match clauses.buckets.get_mut(clause.len()) {
                Some(bucket) => bucket.literals.extend_from_slice(clause),
                None => clauses.long.add_clause(clause),
            }
        }
        for (length, bucket) in clauses.buckets.iter_mut().enumerate().skip(1) {
            bucket.used = bucket.literals.len();
            if formula.literal_count() <= most_sorted {
                sort_clauses(&mut bucket.literals, length, &counts);
            }
        }
        clauses
    }

    pub(super) fn variable_count(&self) -> usize {
        self.variables
    }

    /// How many literals a pass visits. It comes twice to those of binary and of long clauses.
    pub(super) fn pass_length(&self) -> usize {
        let short: usize = self.buckets.iter().map(|bucket| bucket.used).sum();
        short + self.buckets[2].used + 2 * self.long.literal_count()
    }

    #[inline(always)]
    pub(super) fn of_length<const K: usize>(&self) -> &[[Lit; K]] {
        self.buckets[K].literals[..self.buckets[K].used]
            .as_chunks()
            .0
    }

    #[inline(always)]
    pub(super) fn long(&self) -> impl Iterator<Item = &[Lit]> {
        self.long.clauses()
    }

    /// Adds the free literals of `clause`, which are few enough for a bucket.
    #[inline(always)]
    fn add_free(&mut self, clause: &[Lit], values: &LitMap<u8>) {
        let length = clause.iter().filter(|&&lit| values[lit] == FREE).count();
        if length == 0 {
            self.has_empty = true;
            return;
        }
        let bucket = &mut self.buckets[length];
        let mut used = bucket.used;
        for &lit in clause {
            bucket.literals[used] = lit;
            used += usize::from(values[lit] == FREE);
        }
        bucket.used = used;
    }
}

/// Puts each clause's most frequent literal first, and clauses that start alike side by side.
fn sort_clauses(literals: &mut [Lit], length: usize, counts: &LitMap<u32>) {
    let mut padded = vec![[Lit::FILLER; SHORT]; literals.len() / length];
    for (padded, clause) in padded.iter_mut().zip(literals.chunks(length)) {
        for &lit in clause {
            let goes_before = |&&other: &&Lit| (counts[other], other) > (counts[lit], lit);
            padded[clause.iter().filter(goes_before).count()] = lit;
        }
    }
    padded.sort_unstable();
    for (padded, clause) in padded.iter().zip(literals.chunks_mut(length)) {
        clause.copy_from_slice(&padded[..length]);
    }
}

/// What is left of a formula under the literals that all nodes of a batch share.
pub(super) struct Residue {
    pub(super) clauses: Clauses,
    /// The clauses of one length that have lost a literal.
    shortened: Vec<Lit>,
}

impl Residue {
    pub(super) fn new(source: &Clauses) -> Self {
        let mut clauses = Clauses {
            variables: source.variables,
            ..Clauses::default()
        };
        let (mut as_long, mut fullest) = (source.long.clause_count(), 0);
        // Copying writes a clause before it knows whether to keep it, so each bucket has room for one more.
        for length in (1..=SHORT).rev() {
            let used = source.buckets[length].used;
            as_long += used / length;
            fullest = used.max(fullest);
            clauses.buckets[length].literals = vec![Lit::FILLER; (as_long + 1) * length];
        }
        Self {
            clauses,
            shortened: vec![Lit::FILLER; fullest],
        }
    }

    /// Becomes `source` without its true clauses and false literals.
    pub(super) fn copy(&mut self, source: &Clauses, values: &LitMap<u8>) {
        assert_eq!(self.clauses.variables, source.variables);
        self.clauses.has_empty = source.has_empty;
        for_each_length!(K => self.copy_length::<K>(source.of_length(), values));
        self.clauses.long.clear();
        let mut rest = Vec::new();
        for clause in source
            .long
            .clauses()
            .filter(|clause| clause.iter().all(|&lit| values[lit] < TRUE))
        {
            rest.clear();
            rest.extend(clause.iter().filter(|&&lit| values[lit] == FREE));
            if rest.len() > SHORT {
                self.clauses.long.add_clause(&rest);
            } else {
                self.clauses.add_free(&rest, values);
            }
        }
    }

    fn copy_length<const K: usize>(&mut self, source: &[[Lit; K]], values: &LitMap<u8>) {
        let bucket = &mut self.clauses.buckets[K];
        let (intact, shortened) = (
            bucket.literals.as_chunks_mut().0,
            self.shortened.as_chunks_mut().0,
        );
        let (mut intact_count, mut shortened_count) = (0, 0);
        for &clause in source {
            let value = clause.iter().fold(FREE, |value, &lit| value | values[lit]);
            intact[intact_count] = clause;
            shortened[shortened_count] = clause;
            intact_count += usize::from(value == FREE);
            shortened_count += usize::from(value == FALSE);
        }
        bucket.used = intact_count * K;
        for clause in &shortened[..shortened_count] {
            self.clauses.add_free(clause, values);
        }
    }
}
