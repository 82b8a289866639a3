//! The solver's side of the page in `web/`: a request in, replies out. It is to the page what `cli` is to the shell.
//!
//! A request is JSON, beside the bytes of a text. A reply is a file, or a JSON object whose fields replace those of
//! earlier replies. `web/src/protocol.ts` has the types. The page stops a request by ending its worker, so nothing here
//! polls for that, and each request gets a fresh instance.
//!
//! Invariant: each request sets the race up as the command that the page shows does, so both give the same answer.

// Elsewhere nothing calls this, and it is compiled only to be checked.
#![cfg_attr(not(target_family = "wasm"), allow(dead_code))]

mod experiment;
mod host;
mod input;
mod logic;
mod solve;
mod steps;
mod wumpus;

use serde::Deserialize;
use serde_json::json;

use crate::io::Failure;

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Request {
    /// The content of a file that may be an archive.
    Decode {},
    Generate(experiment::Random),
    Solve(solve::Request),
    Steps(steps::Request),
    Experiment(experiment::Request),
    Logic(logic::Request),
    /// The seed of a random cave, or none for the textbook's.
    Wumpus(Option<u64>),
}

/// Answers the request that the page holds, whose two parts have these lengths.
#[cfg_attr(target_family = "wasm", unsafe(no_mangle))]
extern "C" fn serve(request_length: usize, text_length: usize) {
    std::panic::set_hook(Box::new(|panic| {
        host::reply(json!({ "error": format!("internal error: {panic}") }));
    }));
    let (request, text) = host::request(request_length, text_length);
    if let Err(error) = answer(&request, &text) {
        host::reply(json!({ "error": error.to_string(), "line": input::line_of(&error) }));
    }
}

fn answer(request: &[u8], text: &[u8]) -> Result<(), Failure> {
    match serde_json::from_slice(request)? {
        Request::Decode {} => input::decoded(text).map(|text| host::file("text", &text)),
        Request::Generate(random) => random.answer(),
        Request::Solve(request) => request.answer(input::Problem::read(text, false)?),
        Request::Steps(request) => request.answer(input::Problem::read(text, true)?),
        Request::Experiment(request) => request.answer(),
        Request::Logic(request) => request.answer(&String::from_utf8_lossy(text)),
        Request::Wumpus(seed) => {
            wumpus::answer(seed);
            Ok(())
        }
    }
}

/// The choice that the command line has this word for: its name in lower case.
fn chosen<T: Copy + std::fmt::Debug>(word: &str, choices: &[T]) -> Result<T, String> {
    let is_named = |choice: &T| format!("{choice:?}").eq_ignore_ascii_case(word);
    let found = choices.iter().copied().find(is_named);
    found.ok_or_else(|| format!("{word:?} is not among the choices"))
}
