//! Texts with constraints, against trying every assignment on a reading of their own.

use crate::cnf::{Formula, Lit, Model, Propagator, Var};
use crate::dimacs;
use crate::race::{EngineKind, Race, Verdict};
use crate::testing::{Dice, all_models};

/// A line of cnf+ text, and which numbers of true literals it allows.
struct Line {
    text: String,
    lits: Vec<Lit>,
    allows: Box<dyn Fn(usize) -> bool>,
}

fn random_line(dice: &mut Dice, variables: usize) -> Line {
    let kind = dice.below(6);
    let length = if kind == 0 {
        1 + dice.below(3)
    } else {
        // Repeats make a line long enough for the odd-even merge.
        let most = if kind < 3 && dice.one_in(4) {
            48
        } else {
            2 * variables
        };
        dice.below(most) + dice.below(20).min(1)
    };
    let lits: Vec<Lit> = (0..length).map(|_| dice.lit(variables)).collect();
    let words: String = lits.iter().map(|lit| format!("{lit} ")).collect();
    let bound = dice.below(length + 2);
    let (text, allows): (_, Box<dyn Fn(usize) -> bool>) = match kind {
        0 => (format!("{words}0\n"), Box::new(|count| count > 0)),
        1 => (
            format!("{words}>= {bound}\n"),
            Box::new(move |count| count >= bound),
        ),
        2 => (
            format!("{words}<= {bound}\n"),
            Box::new(move |count| count <= bound),
        ),
        5 => return weighted_line(dice, lits),
        _ => (format!("x{words}0\n"), Box::new(|count| count % 2 == 1)),
    };
    Line { text, lits, allows }
}

/// Its list has each literal as often as its weight says.
fn weighted_line(dice: &mut Dice, written: Vec<Lit>) -> Line {
    let (mut text, mut lits, mut offset) = ("w ".to_owned(), Vec::new(), 0);
    let heaviest = dice.pick(&[3, 9, 70]);
    for lit in written {
        let weight = dice.below(heaviest + 3) as isize - 2;
        text += &format!("{weight}*{lit} ");
        lits.extend(vec![lit.negated_if(weight < 0); weight.unsigned_abs()]);
        offset += weight.min(0);
    }
    let (bound, relation) = (
        dice.below(lits.len() + 2),
        dice.pick(&["<=", "<=", ">=", ">=", "="]),
    );
    text += &format!("{relation} {}\n", bound as isize + offset);
    let allows = move |count: usize| {
        count == bound || relation.starts_with(if count < bound { '<' } else { '>' })
    };
    Line {
        text,
        lits,
        allows: Box::new(allows),
    }
}

/// `RACESAT_FUZZ_COUNT` sets how many cases are tried.
#[test]
fn verdicts_lists_and_proofs_agree_with_brute_force() {
    let count = std::env::var("RACESAT_FUZZ_COUNT").map_or(600, |count| count.parse().unwrap());
    let mut satisfiable = 0;
    for seed in 0..count {
        let mut dice = Dice::new(seed);
        let variables = 1 + dice.below(7);
        let lines: Vec<Line> = (0..1 + dice.below(4))
            .map(|_| random_line(&mut dice, variables))
            .collect();
        let body: String = lines.iter().map(|line| &*line.text).collect();
        let text = format!("p cnf+ {variables} {}\n{body}", lines.len());
        let input = dimacs::read(text.as_bytes()).unwrap();
        assert_eq!(
            (input.warnings.len(), input.formula.written_variable_count()),
            (0, variables)
        );

        let meets = |model: &Model, line: &Line| {
            (line.allows)(line.lits.iter().filter(|&&lit| model.holds(lit)).count())
        };
        let space = Formula::with_variables(variables);
        let models = all_models(&space).filter(|model| lines.iter().all(|line| meets(model, line)));
        let mut expected: Vec<Vec<Lit>> = models.map(|model| model.literals().collect()).collect();
        // DPLL reads the encoding, and the walkers and clause learning read the lines.
        let both = [EngineKind::WalkSat, EngineKind::Cdcl];
        let engines = dice.pick(&[&[][..], &both, &both[1..], &[EngineKind::Dpll]]);
        let race = Race::new().seed(seed).engines(engines.iter().copied());
        let mut listed: Vec<_> = race
            .models(&input.formula, Var::first(variables))
            .unwrap()
            .collect();
        expected.sort();
        listed.sort();
        assert_eq!(listed, expected, "{text}");
        satisfiable += u64::from(!expected.is_empty());
        if expected.is_empty() {
            let outcome = race
                .proof_in(std::env::temp_dir())
                .run(&input.formula)
                .unwrap();
            outcome.proof.unwrap().core(&input.formula).unwrap();
        }
    }
    assert!(
        (count / 4..3 * count / 4).contains(&satisfiable),
        "{satisfiable}"
    );
}

#[test]
fn propagation_alone_keeps_every_bound() {
    let mut dice = Dice::new(0);
    for (length, bound) in (2..42).flat_map(|length| (1..length).map(move |bound| (length, bound)))
    {
        let words: String = (1..=length).map(|number| format!("{number} ")).collect();
        let text = format!("p knf {length} 1\nk {bound} {words}0\n");
        let formula = dimacs::read(text.as_bytes()).unwrap().formula;
        let mut propagator = Propagator::new(&formula);
        let mut open: Vec<Var> = Var::first(length).collect();
        assert!(propagator.assume_units());
        for _ in 0..length - bound {
            assert!(
                propagator.assume(open.swap_remove(dice.below(open.len())).negative()),
                "{text}"
            );
        }
        assert!(
            open.iter().all(|var| propagator.holds(var.positive())),
            "{text}"
        );
    }
}

#[test]
fn a_dense_system_needs_no_search() {
    for (rows, is_satisfiable) in [(29, true), (50, false)] {
        let mut dice = Dice::new(rows);
        let mut row = |_| {
            let lits = (1..=30)
                .filter_map(|number| [Some(number), Some(-number), None, None][dice.below(4)]);
            format!(
                "x{}0\n",
                String::from_iter(lits.map(|number| format!("{number} ")))
            )
        };
        let text = format!(
            "p cnf 30 {rows}\n{}",
            String::from_iter((0..rows).map(&mut row))
        );
        let formula = dimacs::read(text.as_bytes()).unwrap().formula;
        let outcome = Race::new().run(&formula).unwrap();
        let models = Race::new()
            .models(&formula, Var::first(30))
            .unwrap()
            .count();
        assert!(if is_satisfiable {
            models >= 2 && models.is_power_of_two()
        } else {
            models == 0
        });
        assert_eq!(
            matches!(outcome.verdict, Verdict::Satisfiable(_)),
            is_satisfiable
        );
        assert_eq!(
            (outcome.winner, outcome.total("conflicts")),
            (Some(EngineKind::Structure), 0)
        );
    }
}

#[test]
fn the_matrix_and_the_encoding_give_one_verdict() {
    let mut verdicts = [0; 2];
    for seed in 0..100 {
        let mut dice = Dice::new(seed);
        let mut text = "p cnf 24 68\n".to_owned();
        for line in 0..68 + 5 + dice.below(6) {
            let (prefix, length) = if line < 68 {
                ("", 3 - usize::from(line == 0) * 2)
            } else {
                ("x", 13)
            };
            let words =
                String::from_iter(dice.clause(24, length).iter().map(|lit| format!("{lit} ")));
            text += &format!("{prefix}{words}0\n");
        }
        let formula = dimacs::read(text.as_bytes()).unwrap().formula;
        let mut race = Race::new().engines([EngineKind::Cdcl]);
        race.tuning.cdcl = crate::engine::cdcl::Options::drawn(&mut dice);
        let [native, encoded] = [true, false].map(|matrix| {
            race.tuning.cdcl.matrix = matrix;
            race.run(&formula).unwrap().verdict == Verdict::Unsatisfiable
        });
        assert_eq!(native, encoded, "{text}");
        verdicts[usize::from(native)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 5), "{verdicts:?}");
}

/// The system comes as lines, and as the clauses from which they must be recovered.
#[test]
fn the_models_of_xors_are_listed_with_the_matrix() {
    let mut dice = Dice::new(1);
    let mut text = "p cnf 40 35\n".to_owned();
    for pivot in 0..35 {
        let others = (1..=40).filter(|&number| number > pivot + 1 && dice.one_in(2));
        text += &format!(
            "x{} {}0\n",
            pivot + 1,
            String::from_iter(others.map(|number| format!("{number} ")))
        );
    }
    let lines = dimacs::read(text.as_bytes()).unwrap().formula;
    let mut race = Race::new();
    race.tuning.cdcl.structure_patience = 10;
    for formula in [&lines, &lines.clauses().collect()] {
        assert_eq!(race.models(formula, Var::first(40)).unwrap().count(), 32);
    }
}

#[test]
fn counting_sees_the_bounds_as_written() {
    let (pigeons, holes) = (31, 10);
    let line = |numbers: &mut dyn Iterator<Item = usize>| {
        String::from_iter(numbers.map(|number| format!("{number} ")))
    };
    let mut text = format!("p cnf+ {} {}\n", pigeons * holes, pigeons + holes);
    text.extend(
        (0..pigeons).map(|pigeon| line(&mut (1..=holes).map(|hole| pigeon * holes + hole)) + "0\n"),
    );
    text.extend(
        (1..=holes)
            .map(|hole| line(&mut (0..pigeons).map(|pigeon| pigeon * holes + hole)) + "<= 3\n"),
    );
    let outcome = Race::new()
        .run(&dimacs::read(text.as_bytes()).unwrap().formula)
        .unwrap();
    assert_eq!(
        (outcome.verdict, outcome.winner),
        (Verdict::Unsatisfiable, Some(EngineKind::Structure))
    );
}
