//! XORs, cardinality constraints, and a propagator made of C callbacks.

use std::ffi::{CString, c_char, c_int, c_void};
use std::panic::resume_unwind;
use std::ptr;

use racesat::{Inference, Lit, Propagator};

use crate::{Handle, guarded};

/// `racesat_propagator` of the header.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Callbacks {
    data: *mut c_void,
    notify_assignment: Option<extern "C" fn(*mut c_void, i32, c_int)>,
    notify_new_level: Option<extern "C" fn(*mut c_void)>,
    notify_backtrack: Option<extern "C" fn(*mut c_void, usize)>,
    propagate: Option<extern "C" fn(*mut c_void) -> i32>,
    reason: Option<extern "C" fn(*mut c_void, i32) -> *const i32>,
    add_clause: Option<extern "C" fn(*mut c_void, &mut c_int) -> *const i32>,
    observe: Option<extern "C" fn(*mut c_void) -> i32>,
    decide: Option<extern "C" fn(*mut c_void) -> i32>,
    check_model: Option<extern "C" fn(*mut c_void, *const i32, usize) -> c_int>,
}

// SAFETY: `data` is never read here, only passed back to the caller, on the thread on which the caller solves.
unsafe impl Send for Callbacks {}

struct Bridge {
    callbacks: Callbacks,
    /// An answer that waits until the variables which it may name are observed.
    waiting: Option<Inference>,
}

/// `None` for 0. Any other number that is no literal fails the propagator.
fn literal(number: i32) -> Option<Lit> {
    let fail = || resume_unwind(Box::new(format!("{number} is not a literal")));
    (number != 0).then(|| Lit::from_dimacs(number).unwrap_or_else(fail))
}

impl Callbacks {
    fn ask(&self, callback: Option<extern "C" fn(*mut c_void) -> i32>) -> Option<Lit> {
        literal(callback?(self.data))
    }

    /// Reads what one of the callbacks has returned.
    fn clause(&self, start: *const i32) -> Option<Vec<Lit>> {
        // SAFETY: whoever connected the callbacks has promised that a 0 ends their clauses.
        let lits = (0..).map_while(|place| literal(unsafe { *start.add(place) }));
        (!start.is_null()).then(|| lits.collect())
    }

    fn next_clause(&self) -> Option<Inference> {
        let mut is_forgettable = 0;
        let clause = self.clause(self.add_clause?(self.data, &mut is_forgettable))?;
        Some(match is_forgettable {
            0 => Inference::Clause(clause),
            _ => Inference::Lemma(clause),
        })
    }
}

impl Propagator for Bridge {
    fn notify_assignment(&mut self, lit: Lit, is_decision: bool) {
        if let Some(notify) = self.callbacks.notify_assignment {
            notify(self.callbacks.data, lit.to_dimacs(), is_decision.into());
        }
    }

    fn notify_new_level(&mut self) {
        if let Some(notify) = self.callbacks.notify_new_level {
            notify(self.callbacks.data);
        }
    }

    fn notify_backtrack(&mut self, level: usize) {
        self.waiting
            .take_if(|waiting| matches!(waiting, Inference::Implied(_)));
        if let Some(notify) = self.callbacks.notify_backtrack {
            notify(self.callbacks.data, level);
        }
    }

    fn propagate(&mut self) -> Option<Inference> {
        let callbacks = &self.callbacks;
        if self.waiting.is_none() {
            let implied = callbacks.ask(callbacks.propagate).map(Inference::Implied);
            self.waiting = implied.or_else(|| callbacks.next_clause());
        }
        let wanted = callbacks.ask(callbacks.observe);
        wanted
            .map(|lit| Inference::Observe(lit.var()))
            .or_else(|| self.waiting.take())
    }

    fn reason(&mut self, lit: Lit) -> Vec<Lit> {
        let Callbacks { data, reason, .. } = self.callbacks;
        let start = reason.map_or(ptr::null(), |reason| reason(data, lit.to_dimacs()));
        self.callbacks.clause(start).unwrap_or_default()
    }

    fn decide(&mut self) -> Option<Lit> {
        self.callbacks.ask(self.callbacks.decide)
    }

    fn check_model(&mut self, model: &[Lit]) -> bool {
        let numbers = Vec::from_iter(model.iter().map(|lit| lit.to_dimacs()));
        let check = self.callbacks.check_model;
        check.is_none_or(|check| check(self.callbacks.data, numbers.as_ptr(), numbers.len()) != 0)
    }
}

/// # Safety
///
/// `lits` points to `length` numbers.
unsafe fn literals(lits: *const i32, length: usize) -> Option<Vec<Lit>> {
    // SAFETY: the caller's promise.
    (0..length)
        .map(|place| Lit::from_dimacs(unsafe { *lits.add(place) }))
        .collect()
}

/// Requires an odd number of the literals to be true.
///
/// # Safety
///
/// `lits` points to `length` numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn racesat_add_xor(
    solver: Option<&mut Handle>,
    lits: *const i32,
    length: usize,
) {
    // SAFETY: the caller's promise.
    let lits = unsafe { literals(lits, length) };
    guarded(solver, |session| {
        lits.map(|lits| session.solver.add_xor(&lits))
    });
}

/// Requires the weights of the true literals to add up to at least `bound`.
///
/// # Safety
///
/// `lits` points to `length` numbers, and so does `weights`, unless it is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn racesat_add_at_least(
    solver: Option<&mut Handle>,
    bound: i64,
    lits: *const i32,
    weights: *const i32,
    length: usize,
) {
    // SAFETY: the caller's promise.
    let lits = unsafe { literals(lits, length) };
    let weight = |place| match weights.is_null() {
        true => 1,
        // SAFETY: the same.
        false => unsafe { *weights.add(place) },
    };
    guarded(solver, |session| {
        let terms = Vec::from_iter((0..length).map(weight).zip(lits?));
        session.solver.add_weighted(bound, &terms);
        Some(())
    });
}

/// Replaces the propagator, or removes it.
///
/// # Safety
///
/// Its callbacks may be called with its `data` for as long as it is connected, and a 0 ends each clause that they return.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn racesat_connect(
    solver: Option<&mut Handle>,
    propagator: Option<&Callbacks>,
) {
    guarded(solver, |session| {
        match propagator {
            Some(&callbacks) => session.solver.connect(Bridge {
                callbacks,
                waiting: None,
            }),
            None => drop(session.solver.disconnect()),
        }
        Some(())
    });
}

/// Lets the propagator hear of the variable of `lit`.
#[unsafe(no_mangle)]
pub extern "C" fn racesat_observe(solver: Option<&mut Handle>, lit: i32) {
    guarded(solver, |session| {
        Lit::from_dimacs(lit).map(|lit| session.solver.observe(lit.var()))
    });
}

/// Undoes [`racesat_observe`].
#[unsafe(no_mangle)]
pub extern "C" fn racesat_ignore(solver: Option<&mut Handle>, lit: i32) {
    guarded(solver, |session| {
        Lit::from_dimacs(lit).map(|lit| session.solver.ignore(lit.var()))
    });
}

/// How a propagator has broken its contract, or null.
#[unsafe(no_mangle)]
pub extern "C" fn racesat_propagator_error(solver: Option<&mut Handle>) -> *const c_char {
    guarded(solver, |session| {
        let Some(error) = session.solver.propagator_error() else {
            return Some(ptr::null());
        };
        session.error = CString::new(error).ok()?;
        Some(session.error.as_ptr())
    })
}
