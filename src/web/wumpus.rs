//! The Wumpus world, event by event.

#[path = "../../examples/wumpus/world.rs"]
mod world;

use serde_json::json;

use super::host;
use world::{Cave, Event, Square, play, rules};

pub(super) fn answer(seed: Option<u64>) {
    let cave = seed.map_or_else(Cave::textbook, Cave::random);
    let squares = Square::all().map(|square| {
        json!({
            "x": square.0,
            "y": square.1,
            "pit": cave.pits.contains(&square),
            "wumpus": cave.wumpus == square,
            "gold": cave.gold == square,
            "breeze": cave.has_breeze(square),
            "stench": cave.has_stench(square),
        })
    });
    let mut turns = Vec::new();
    play(&cave, |agent, event, words| {
        // In the order of the squares.
        let proved = agent.proved.values().map(|status| format!("{status:?}"));
        let visited = Square::all().map(|square| agent.visited.contains(&square));
        turns.push(json!({
            "words": words,
            "isPercept": event == Event::Percept,
            "position": [agent.position.0, agent.position.1],
            "hasArrow": agent.has_arrow,
            "facts": agent.facts,
            "proved": Vec::from_iter(proved),
            "visited": Vec::from_iter(visited),
        }));
    });
    host::reply(json!({ "squares": Vec::from_iter(squares), "rules": rules(), "turns": turns }));
}
