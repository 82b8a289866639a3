//! The cave, and the agent that asks a knowledge base which squares are safe. The page in `web/` shows them too.
//!
//! The symbols `P31`, `W31`, `B31` and `S31` say that square (3,1) has a pit, the Wumpus, a breeze and a stench.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};
use std::fmt;

use racesat::logic::{Answer, KnowledgeBase, Sentence};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

pub(super) const SIZE: u8 = 4;
pub(super) const START: Square = Square(1, 1);

/// Column and row, from the bottom left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Square(pub(super) u8, pub(super) u8);

impl Square {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        (1..=SIZE).flat_map(|x| (1..=SIZE).map(move |y| Self(x, y)))
    }

    fn distance(self, other: Self) -> usize {
        usize::from(self.0.abs_diff(other.0) + self.1.abs_diff(other.1))
    }

    fn neighbours(self) -> impl Iterator<Item = Self> {
        Self::all().filter(move |&other| self.distance(other) == 1)
    }

    fn symbol(self, letter: char) -> String {
        format!("{letter}{}{}", self.0, self.1)
    }
}

impl fmt::Display for Square {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "({},{})", self.0, self.1)
    }
}

pub(super) struct Cave {
    pub(super) pits: BTreeSet<Square>,
    pub(super) wumpus: Square,
    pub(super) gold: Square,
}

impl Cave {
    pub(super) fn textbook() -> Self {
        Self {
            pits: [Square(3, 1), Square(3, 3), Square(4, 4)].into(),
            wumpus: Square(1, 3),
            gold: Square(2, 3),
        }
    }

    /// Pits fall on a fifth of the squares, on average. No pit, Wumpus or gold is ever at the start.
    pub(super) fn random(seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let squares: Vec<Square> = Square::all().filter(|&square| square != START).collect();
        let pits = squares
            .iter()
            .copied()
            .filter(|_| rng.next_u64() % 5 == 0)
            .collect();
        let [wumpus, gold] = [(); 2].map(|()| squares[rng.next_u32() as usize % squares.len()]);
        Self { pits, wumpus, gold }
    }

    pub(super) fn has_breeze(&self, square: Square) -> bool {
        square
            .neighbours()
            .any(|neighbour| self.pits.contains(&neighbour))
    }

    pub(super) fn has_stench(&self, square: Square) -> bool {
        square.distance(self.wumpus) == 1
    }
}

/// What is true of every cave.
pub(super) fn rules() -> Vec<String> {
    let mut rules = vec![
        format!("~{}", START.symbol('P')),
        format!("~{}", START.symbol('W')),
    ];
    for (percept, cause) in [('B', 'P'), ('S', 'W')] {
        for square in Square::all() {
            let causes: Vec<String> = square
                .neighbours()
                .map(|neighbour| neighbour.symbol(cause))
                .collect();
            rules.push(format!(
                "{} <-> {}",
                square.symbol(percept),
                causes.join(" | ")
            ));
        }
    }
    let lairs: Vec<String> = Square::all().map(|square| square.symbol('W')).collect();
    rules.push(lairs.join(" | "));
    for (index, lair) in lairs.iter().enumerate() {
        rules.extend(
            lairs[..index]
                .iter()
                .map(|other| format!("~{other} | ~{lair}")),
        );
    }
    rules
}

pub(super) fn sentence(text: &str) -> Sentence {
    text.parse()
        .expect("the agent writes well-formed sentences")
}

/// What the agent has proved about a square.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Safe,
    Pit,
    Wumpus,
    /// One danger or the other.
    Deadly,
    Unknown,
}

enum Action {
    Move(Vec<Square>),
    /// Walk to a square in line with the Wumpus, and shoot.
    Shoot(Vec<Square>, Square),
    GiveUp,
}

pub(super) struct Agent {
    pub(super) knowledge: KnowledgeBase,
    /// What it has been told beyond the rules.
    pub(super) facts: Vec<String>,
    pub(super) position: Square,
    pub(super) visited: BTreeSet<Square>,
    pub(super) proved: BTreeMap<Square, Status>,
    /// The only arrow is kept for a sure shot, so the Wumpus lives exactly as long as the agent has it.
    pub(super) has_arrow: bool,
}

impl Agent {
    pub(super) fn new() -> Self {
        let mut knowledge = KnowledgeBase::new();
        rules()
            .iter()
            .for_each(|rule| knowledge.tell(&sentence(rule)));
        let proved = Square::all()
            .map(|square| (square, Status::Unknown))
            .collect();
        Self {
            knowledge,
            facts: Vec::new(),
            position: START,
            visited: BTreeSet::new(),
            proved,
            has_arrow: true,
        }
    }

    fn tell(&mut self, letter: char, value: bool) {
        let sign = if value { "" } else { "~" };
        let fact = format!("{sign}{}", self.position.symbol(letter));
        if !self.facts.contains(&fact) {
            self.knowledge.tell(&sentence(&fact));
            self.facts.push(fact);
        }
    }

    fn proves(&mut self, query: &str) -> bool {
        self.knowledge.ask(&sentence(query)) == Answer::Yes
    }

    /// Takes in the percepts of the square that the agent stands on, alive, and thinks again about the others.
    pub(super) fn perceive(&mut self, breeze: bool, stench: bool) {
        self.visited.insert(self.position);
        self.tell('B', breeze);
        self.tell('S', stench);
        self.tell('P', false);
        if self.has_arrow {
            self.tell('W', false);
        }
        for square in Square::all() {
            if !matches!(self.proved[&square], Status::Safe | Status::Pit) {
                let status = self.examine(square);
                self.proved.insert(square, status);
            }
        }
    }

    fn examine(&mut self, square: Square) -> Status {
        let pit = square.symbol('P');
        let wumpus = if self.has_arrow {
            square.symbol('W')
        } else {
            "false".to_owned()
        };
        if self.proves(&format!("~{pit} & ~{wumpus}")) {
            Status::Safe
        } else if !self.proves(&format!("{pit} | {wumpus}")) {
            Status::Unknown
        } else if self.proves(&pit) {
            Status::Pit
        } else if self.proves(&wumpus) {
            Status::Wumpus
        } else {
            Status::Deadly
        }
    }

    fn squares(&self, status: Status) -> impl Iterator<Item = Square> {
        Square::all().filter(move |square| self.proved[square] == status)
    }

    /// A safe step if there is one, or else a sure shot, or else a risk.
    fn decide(&self) -> Action {
        let explore = |status| {
            self.route(
                &self
                    .squares(status)
                    .filter(|s| !self.visited.contains(s))
                    .collect::<Vec<_>>(),
            )
        };
        let hunt = || {
            let lair = self.squares(Status::Wumpus).next()?;
            let in_line: Vec<Square> = self
                .visited
                .iter()
                .copied()
                .filter(|s| s.0 == lair.0 || s.1 == lair.1)
                .collect();
            Some(Action::Shoot(self.route(&in_line)?, lair))
        };
        let gamble = || explore(Status::Unknown).map(Action::Move);
        explore(Status::Safe)
            .map(Action::Move)
            .or_else(hunt)
            .or_else(gamble)
            .unwrap_or(Action::GiveUp)
    }

    /// By A*, a shortest route from the agent's square over visited squares to any of `targets`.
    fn route(&self, targets: &[Square]) -> Option<Vec<Square>> {
        let estimate = |square: Square| targets.iter().map(|&target| square.distance(target)).min();
        let mut frontier =
            BinaryHeap::from([Reverse((estimate(self.position)?, vec![self.position]))]);
        let mut expanded = BTreeSet::new();
        while let Some(Reverse((_, route))) = frontier.pop() {
            let end = *route.last()?;
            if targets.contains(&end) {
                return Some(route);
            }
            if self.visited.contains(&end) && expanded.insert(end) {
                for next in end.neighbours() {
                    frontier.push(Reverse((
                        route.len() + estimate(next)?,
                        [&route[..], &[next]].concat(),
                    )));
                }
            }
        }
        None
    }

    /// Follows the route, and puts it into words.
    fn walk(&mut self, route: &[Square]) -> String {
        self.position = route.last().copied().unwrap_or(self.position);
        route
            .iter()
            .map(Square::to_string)
            .collect::<Vec<_>>()
            .join(" > ")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ending {
    Won,
    GaveUp,
    DiedOnARisk,
    DiedOnASquareProvedSafe,
}

/// What has just happened.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Event {
    Percept,
    Action,
    End,
}

/// Lets an agent loose in the cave, and shows it to `watch` after each event, with words for that.
pub(super) fn play(cave: &Cave, mut watch: impl FnMut(&Agent, Event, String)) -> Ending {
    let mut agent = Agent::new();
    let (ending, words) = loop {
        let here = agent.position;
        if cave.pits.contains(&here) || (here == cave.wumpus && agent.has_arrow) {
            let ending = match agent.proved[&here] {
                Status::Safe => Ending::DiedOnASquareProvedSafe,
                _ => Ending::DiedOnARisk,
            };
            break (ending, format!("The agent dies at {here}."));
        }
        let (breeze, stench) = (cave.has_breeze(here), cave.has_stench(here));
        agent.perceive(breeze, stench);
        let percepts = [
            (breeze, " breeze"),
            (stench, " stench"),
            (here == cave.gold, " glitter"),
        ];
        let felt: String = percepts
            .iter()
            .filter(|(is_felt, _)| *is_felt)
            .map(|(_, name)| *name)
            .collect();
        let felt = if felt.is_empty() { " nothing" } else { &felt };
        watch(&agent, Event::Percept, format!("At {here}:{felt}"));
        if here == cave.gold {
            let walk = agent.walk(&agent.route(&[START]).unwrap_or_default());
            let words = format!("The agent grabs the gold and goes home: {walk}.");
            break (Ending::Won, words);
        }
        let words = match agent.decide() {
            Action::Move(route) => {
                let walk = agent.walk(&route);
                let manner = match agent.proved[&agent.position] {
                    Status::Safe => "safely",
                    _ => "at a risk",
                };
                format!("The agent moves {manner}: {walk}.")
            }
            Action::Shoot(route, lair) => {
                assert_eq!(lair, cave.wumpus, "what is proved is true");
                agent.has_arrow = false;
                let walk = agent.walk(&route);
                format!("The agent goes {walk} and shoots the Wumpus at {lair}.")
            }
            Action::GiveUp => {
                let words = "Every way on is deadly, so the agent gives up.";
                break (Ending::GaveUp, words.to_owned());
            }
        };
        watch(&agent, Event::Action, words);
    };
    watch(&agent, Event::End, words);
    ending
}
