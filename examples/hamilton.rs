//! Finds a closed knight's tour: a Hamiltonian cycle, with subtours cut off lazily by a propagator.
//!
//! Constraints say that each square is left once and entered once. That still allows several short cycles, and ruling
//! them all out in advance would take a clause for each set of squares. So the propagator follows the moves that the
//! solver chooses, and speaks up only when they close a cycle too soon.
//!
//! ```sh
//! cargo run --release --example hamilton [SIDE]    # 8 by default
//! ```

use std::process::ExitCode;

use racesat::{Inference, Lit, Propagator, Solver};

/// A knight's move. The one at index `i` is chosen if `chosen(i)` is true.
struct Move {
    from: usize,
    to: usize,
}

fn chosen(index: usize) -> Lit {
    Lit::from_dimacs(index as i32 + 1).expect("a board has few moves")
}

fn knight_moves(side: usize) -> Vec<Move> {
    let pairs = (0..side * side).flat_map(|from| (0..side * side).map(move |to| Move { from, to }));
    let is_legal = |Move { from, to }: &Move| {
        (from / side).abs_diff(to / side) * (from % side).abs_diff(to % side) == 2
    };
    pairs.filter(is_legal).collect()
}

struct Subtours {
    moves: Vec<Move>,
    /// Where the chosen move from each square leads.
    successors: Vec<Option<usize>>,
    /// The squares that have one, in the order of choosing, and where each level starts among them.
    trail: Vec<usize>,
    levels: Vec<usize>,
    /// How much of the trail is known to close no subtour.
    checked: usize,
    cuts: usize,
}

impl Subtours {
    /// The squares that the chosen moves lead through from `start`, if they come back to it.
    fn cycle(&self, start: usize) -> Option<Vec<usize>> {
        let mut cycle = vec![start];
        loop {
            match self.successors[cycle[cycle.len() - 1]]? {
                next if next == start => return Some(cycle),
                next => cycle.push(next),
            }
        }
    }
}

impl Propagator for Subtours {
    fn notify_assignment(&mut self, lit: Lit, _is_decision: bool) {
        if lit.is_positive() {
            let Move { from, to } = self.moves[lit.var().index()];
            self.successors[from] = Some(to);
            self.trail.push(from);
        }
    }

    fn notify_new_level(&mut self) {
        self.levels.push(self.trail.len());
    }

    fn notify_backtrack(&mut self, level: usize) {
        for square in self.trail.drain(self.levels[level]..) {
            self.successors[square] = None;
        }
        self.levels.truncate(level);
        self.checked = self.checked.min(self.trail.len());
    }

    /// The solver's own constraints have had their say, so no square is entered twice.
    fn propagate(&mut self) -> Option<Inference> {
        while let Some(&square) = self.trail.get(self.checked) {
            self.checked += 1;
            if let Some(cycle) = self
                .cycle(square)
                .filter(|cycle| cycle.len() < self.successors.len())
            {
                // A tour must leave this set of squares, in whatever order it visits them.
                let mut is_inside = vec![false; self.successors.len()];
                for square in cycle {
                    is_inside[square] = true;
                }
                let leaves = |&index: &usize| {
                    is_inside[self.moves[index].from] && !is_inside[self.moves[index].to]
                };
                self.cuts += 1;
                return Some(Inference::Lemma(
                    (0..self.moves.len()).filter(leaves).map(chosen).collect(),
                ));
            }
        }
        None
    }

    /// Every cycle has been looked at when its last move was chosen.
    fn check_model(&mut self, _model: &[Lit]) -> bool {
        true
    }
}

/// The squares of a closed tour in order, if there is one, and how many cuts it took.
fn tour(side: usize) -> Option<(Vec<usize>, usize)> {
    let (moves, mut solver) = (knight_moves(side), Solver::new());
    let mut choices = vec![[Vec::new(), Vec::new()]; side * side];
    for (index, &Move { from, to }) in moves.iter().enumerate() {
        choices[from][0].push(chosen(index));
        choices[to][1].push(chosen(index));
    }
    for choice in choices.iter().flatten() {
        solver.add_clause(choice);
        solver.add_weighted(-1, &Vec::from_iter(choice.iter().map(|&lit| (-1, lit))));
    }
    let count = moves.len();
    solver.connect(Subtours {
        moves,
        successors: vec![None; side * side],
        trail: Vec::new(),
        levels: Vec::new(),
        checked: 0,
        cuts: 0,
    });
    for index in 0..count {
        solver.observe(chosen(index).var());
    }
    if !solver
        .decide(&[])
        .expect("there is no limit, and the propagator keeps its contract")
    {
        return None;
    }
    let subtours: &mut Subtours = solver.propagator()?;
    Some((subtours.cycle(0)?, subtours.cuts))
}

fn main() -> ExitCode {
    let Ok(side @ 1..=100) = std::env::args().nth(1).map_or(Ok(8), |side| side.parse()) else {
        eprintln!("the side of the board is a number from 1 to 100");
        return ExitCode::FAILURE;
    };
    let Some((squares, cuts)) = tour(side) else {
        println!("There is no closed tour.");
        return ExitCode::SUCCESS;
    };
    let mut steps = vec![0; side * side];
    for (step, square) in (1..).zip(squares) {
        steps[square] = step;
    }
    for row in steps.chunks(side) {
        println!(
            "{}",
            String::from_iter(row.iter().map(|step| format!("{step:5}")))
        );
    }
    println!("{cuts} subtours were cut off.");
    ExitCode::SUCCESS
}

#[test]
fn tours_exist_on_even_boards_from_six() {
    for side in [1, 3, 4, 5] {
        assert_eq!(tour(side), None);
    }
    for side in [6, 8] {
        let (squares, cuts) = tour(side).unwrap();
        assert!(squares.len() == side * side && cuts > 0);
    }
}
