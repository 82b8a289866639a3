//! Standard output and standard error, as the SAT competitions and their clients expect them.
//!
//! Invariant: a run prints one status line. The main thread and the watchdog may both want to, so whoever is
//! about to must first win [`claim_answer`].

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering};
use std::thread::{self, ThreadId};

use crate::dimacs;
use crate::race::Verdict;

/// The thread that has the right to answer.
static ANSWERER: OnceLock<ThreadId> = OnceLock::new();

/// The exit code if the reader of standard output goes away.
static CODE_SO_FAR: AtomicU8 = AtomicU8::new(0);

/// The word of the status line, and the exit code.
pub(super) fn status(verdict: &Verdict) -> (&'static str, u8) {
    match verdict {
        Verdict::Satisfiable(_) => ("SATISFIABLE", 10),
        Verdict::Unsatisfiable => ("UNSATISFIABLE", 20),
        Verdict::Unknown => ("UNKNOWN", 0),
    }
}

/// Tries to make this thread the one that answers, and tells whether it is.
pub(super) fn try_claim_answer() -> bool {
    *ANSWERER.get_or_init(|| thread::current().id()) == thread::current().id()
}

/// Makes this thread the one that answers. If the watchdog came first, waits for it to end the process.
pub(super) fn claim_answer() {
    while !try_claim_answer() {
        thread::park();
    }
}

/// Prints the status line and, if wanted, the model. Returns the exit code that goes with them.
pub(super) fn answer(verdict: &Verdict, with_model: bool) -> ExitCode {
    let (word, code) = status(verdict);
    status_line(word, code);
    if with_model && let Verdict::Satisfiable(model) = verdict {
        print(|out| dimacs::write_model(out, model.literals()));
    }
    code.into()
}

/// Prints the status line, which goes with this exit code.
pub(super) fn status_line(word: &str, code: u8) {
    claim_answer();
    CODE_SO_FAR.store(code, Ordering::Relaxed);
    show(&format!("s {word}\n"));
}

/// Prints each line of `text` as a comment. The text must be ASCII, and hold no status word or file name.
pub(super) fn comment(text: impl Display) {
    let text = text.to_string();
    show(&String::from_iter(
        text.lines().flat_map(|line| ["c ", line, "\n"]),
    ));
}

/// Prints `text` as it is, in one piece.
pub(super) fn show(text: &str) {
    print(|out| out.write_all(text.as_bytes()));
}

/// Lets `write` use standard output. A closed pipe ends the process quietly, and any other failure with an error.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
    if !deliver(write) {
        exit(CODE_SO_FAR.load(Ordering::Relaxed));
    }
}

/// Prints a report whose exit code says something, which a reader that has gone away must not turn into success.
pub(super) fn report(text: &str) {
    deliver(|out| out.write_all(text.as_bytes()));
}

/// Tells whether there still is a reader.
fn deliver(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> bool {
    let mut out = io::stdout().lock();
    match write(&mut out).and_then(|()| out.flush()) {
        Err(failure) if failure.kind() != ErrorKind::BrokenPipe => {
            fail(format_args!("cannot write to standard output: {failure}"))
        }
        written => written.is_ok(),
    }
}

/// Prints the whole answer of a command that has no status line, and ends the process. Freeing millions of
/// sentences one by one would only delay that.
pub(super) fn finish(text: &str) -> ! {
    claim_answer();
    show(text);
    exit(0)
}

pub(super) fn fail(message: impl Display) -> ! {
    error(message);
    exit(1)
}

pub(super) fn warning(message: impl Display) {
    complain("warning", message);
}

pub(super) fn error(message: impl Display) {
    complain("error", message);
}

fn complain(kind: &str, message: impl Display) {
    // If standard error fails too, there is nobody left to tell.
    let _ = io::stderr().write_all(format!("racesat: {kind}: {message}\n").as_bytes());
}

/// Ends the process at once, whatever other threads are doing and without freeing anything.
pub(super) fn exit(code: u8) -> ! {
    signal_hook::low_level::exit(code.into())
}
