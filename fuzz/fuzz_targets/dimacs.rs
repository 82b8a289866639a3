//! The reader on arbitrary bytes. It must not panic, must not depend on how the bytes arrive, and must read its own
//! result back unchanged. Run it with
//!
//!     mkdir -p fuzz/corpus/dimacs
//!     cargo fuzz run -s none dimacs fuzz/corpus/dimacs instances -- -dict=fuzz/dimacs.dict -max_len=2000

#![no_main]

use std::fmt::Write;
use std::io::{self, Read};

use racesat::Formula;
use racesat::dimacs::{self, Strictness};

/// Hands out one byte a call.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(1).read(buffer)
    }
}

fn text(formula: &Formula) -> String {
    let mut text = format!(
        "p cnf {} {}\n",
        formula.variable_count(),
        formula.clause_count()
    );
    for clause in formula.clauses() {
        clause
            .iter()
            .for_each(|lit| write!(text, "{lit} ").unwrap());
        text += "0\n";
    }
    text
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let weighted = |source: &mut dyn Read| dimacs::read_weighted(source, Strictness::Relaxed).ok();
    assert_eq!(weighted(&mut &*bytes), weighted(&mut Trickle(bytes)));
    let whole = dimacs::read(bytes);
    assert_eq!(
        whole.as_ref().ok(),
        dimacs::read(Trickle(bytes)).as_ref().ok()
    );
    match whole {
        Ok(input) => {
            let again = dimacs::read(text(&input.formula).as_bytes()).unwrap();
            assert!(again.formula == input.formula && again.warnings.is_empty());
        }
        Err(error) => assert!(
            error
                .to_string()
                .bytes()
                .all(|byte| matches!(byte, b' '..=b'~'))
        ),
    }
});
