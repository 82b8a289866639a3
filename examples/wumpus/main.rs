//! An agent that finds its way through the Wumpus world by asking a knowledge base which squares are safe.
//!
//! ```text
//! cargo run --example wumpus                    the textbook cave
//! cargo run --example wumpus -- 7               the random cave with seed 7
//! cargo run --example wumpus -- --caves 1000    how the agent fares in the caves with seeds 0 to 999
//! ```

mod world;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::process::ExitCode;

use world::{Agent, Cave, Ending, Event, SIZE, Square, Status, play};

/// How a game ends, and all that happens in it.
fn story(cave: &Cave) -> (Ending, String) {
    let mut text = String::new();
    let ending = play(cave, |agent, event, words| {
        text += &match event {
            Event::Percept => format!("{words}\n{}\n", drawing(cave, agent)),
            Event::Action => words + "\n\n",
            Event::End => words + "\n",
        }
    });
    (ending, text)
}

/// The cave as it is, beside what the agent has proved.
fn drawing(cave: &Cave, agent: &Agent) -> String {
    let contents = |square: Square| {
        let wumpus = if agent.has_arrow { 'W' } else { 'w' };
        let things = [
            (square == agent.position, 'A'),
            (square == cave.wumpus, wumpus),
            (square == cave.gold, 'G'),
        ];
        let things = things
            .into_iter()
            .chain([(cave.pits.contains(&square), 'P')]);
        let letters: String = things
            .filter(|&(is_there, _)| is_there)
            .map(|(_, letter)| letter)
            .collect();
        format!("{:4}", if letters.is_empty() { "." } else { &letters })
    };
    let belief = |square: Square| match agent.proved[&square] {
        Status::Safe if agent.visited.contains(&square) => "seen ",
        Status::Safe => "safe ",
        Status::Pit => "P!   ",
        Status::Wumpus => "W!   ",
        Status::Deadly => "P|W  ",
        Status::Unknown => "?    ",
    };
    let row = |y| {
        let (truth, proved): (String, String) = (1..=SIZE)
            .map(|x| (contents(Square(x, y)), belief(Square(x, y))))
            .unzip();
        format!("  {y}  {truth}   {}\n", proved.trim_end())
    };
    format!(
        "     cave               proved\n{}",
        (1..=SIZE).rev().map(row).collect::<String>()
    )
}

/// How often each ending comes about in the first `caves` random caves.
fn tally(caves: u64) -> BTreeMap<Ending, u64> {
    let mut endings = BTreeMap::from([(Ending::Won, 0), (Ending::DiedOnASquareProvedSafe, 0)]);
    for seed in 0..caves {
        *endings
            .entry(play(&Cave::random(seed), |_, _, _| {}))
            .or_default() += 1;
    }
    endings
}

fn run(arguments: &[&str], out: &mut impl Write) -> io::Result<()> {
    let usage = || io::Error::other("usage: wumpus [SEED | --caves COUNT]");
    match arguments {
        [] => out.write_all(story(&Cave::textbook()).1.as_bytes()),
        [seed] => {
            let cave = Cave::random(seed.parse().map_err(|_| usage())?);
            out.write_all(story(&cave).1.as_bytes())
        }
        ["--caves", count] => {
            let endings = tally(count.parse().map_err(|_| usage())?);
            endings
                .iter()
                .try_for_each(|(ending, count)| writeln!(out, "{count:6} {ending:?}"))
        }
        _ => Err(usage()),
    }
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match run(
        &arguments.iter().map(String::as_str).collect::<Vec<_>>(),
        &mut io::stdout().lock(),
    ) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use racesat::logic::Answer;

    use super::world::{START, rules, sentence};
    use super::*;

    #[test]
    fn the_rules_have_the_textbook_size() {
        assert_eq!(rules().len(), 2 + 16 + 16 + 121);
        let Answer::No(model) = Agent::new().knowledge.ask(&sentence("false")) else {
            panic!("caves exist")
        };
        assert_eq!(model.iter().count(), 64);
    }

    #[test]
    fn three_squares_locate_a_pit_and_the_wumpus() {
        let mut agent = Agent::new();
        for (square, breeze, stench) in [
            (START, false, false),
            (Square(2, 1), true, false),
            (Square(1, 2), false, true),
        ] {
            assert_eq!(agent.proved[&Square(2, 2)], Status::Unknown);
            agent.position = square;
            agent.perceive(breeze, stench);
        }
        let proved = [Square(3, 1), Square(1, 3), Square(2, 2), Square(3, 3)]
            .map(|square| agent.proved[&square]);
        assert_eq!(
            proved,
            [Status::Pit, Status::Wumpus, Status::Safe, Status::Unknown]
        );
    }

    #[test]
    fn the_textbook_cave_is_won_without_a_risk() {
        let (ending, text) = story(&Cave::textbook());
        assert_eq!(ending, Ending::Won);
        assert!(!text.contains("risk"));
    }

    #[test]
    fn a_located_wumpus_in_the_way_is_shot() {
        let cave = Cave {
            pits: BTreeSet::new(),
            wumpus: Square(3, 3),
            gold: Square(3, 3),
        };
        let (ending, text) = story(&cave);
        assert_eq!(ending, Ending::Won);
        assert!(text.contains("shoots the Wumpus at (3,3)"));
    }

    #[test]
    fn no_square_that_was_proved_safe_is_fatal() {
        let endings = tally(1000);
        assert_eq!(endings[&Ending::DiedOnASquareProvedSafe], 0);
        assert!(endings[&Ending::Won] > 400, "{endings:?}");
    }
}
