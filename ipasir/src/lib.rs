//! IPASIR, the standard C interface of incremental SAT solvers, over [`racesat::Solver`]. `include/ipasir.h` declares it.
//!
//! IPASIR cannot report errors, and a panic must not cross into C. So a [`Handle`] whose call fails gives up its solver,
//! and from then on answers "interrupted": never a verdict on clauses that it may have lost.
//!
//! # Safety
//!
//! Every `solver` argument is null, or comes from [`ipasir_init`], has not been released, and is in no other call.

mod theories;

use std::ffi::{CString, c_char, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

use racesat::{Lit, Solver};

const SIGNATURE: &str = concat!("racesat-", env!("CARGO_PKG_VERSION"), "\0");

/// What C knows as `void *solver`. Empty once a call has failed.
pub struct Handle(Option<Session>);

#[derive(Default)]
struct Session {
    solver: Solver,
    clause: Vec<Lit>,
    assumptions: Vec<Lit>,
    constraint: Vec<Lit>,

    /// In ascending order.
    failed: Vec<Lit>,
    error: CString,
}

impl Session {
    fn note_failed(&mut self) {
        self.solver
            .failed_assumptions()
            .clone_into(&mut self.failed);
        self.failed.sort_unstable();
    }
}

/// Runs `call` on the session of a working handle. If it panics or returns `None`, the session ends.
fn guarded<T: Default>(
    handle: Option<&mut Handle>,
    call: impl FnOnce(&mut Session) -> Option<T>,
) -> T {
    let Some(Handle(slot)) = handle else {
        return T::default();
    };
    catch_unwind(AssertUnwindSafe(|| call(slot.as_mut()?)))
        .ok()
        .flatten()
        .unwrap_or_else(|| {
            *slot = None;
            T::default()
        })
}

/// The `data` that a callback is given back.
struct Context(*mut c_void);

// SAFETY: the pointer is never read here, only passed back to the caller, on the thread on which the caller solves.
unsafe impl Send for Context {}

impl Context {
    fn data(&self) -> *mut c_void {
        self.0
    }
}

/// The solver's name and version.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_signature() -> *const c_char {
    SIGNATURE.as_ptr().cast()
}

/// A new solver with no clauses.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_init() -> Box<Handle> {
    Box::new(Handle(catch_unwind(Session::default).ok()))
}

/// Frees a solver.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_release(solver: Option<Box<Handle>>) {
    drop(solver);
}

/// Appends a literal to the clause in the making, or ends that with 0.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_add(solver: Option<&mut Handle>, lit_or_zero: i32) {
    guarded(solver, |session| {
        if lit_or_zero == 0 {
            session.solver.add_clause(&session.clause);
            session.clause.clear();
        } else {
            session.clause.push(Lit::from_dimacs(lit_or_zero)?);
        }
        Some(())
    });
}

/// Makes a literal true for the next [`ipasir_solve`].
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_assume(solver: Option<&mut Handle>, lit: i32) {
    guarded(solver, |session| {
        Lit::from_dimacs(lit).map(|lit| session.assumptions.push(lit))
    });
}

/// 10 for satisfiable, 20 for unsatisfiable and 0 for interrupted.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_solve(solver: Option<&mut Handle>) -> c_int {
    guarded(solver, |session| {
        let code = match session.solver.decide(&session.assumptions) {
            Some(true) => 10,
            Some(false) => 20,
            None => 0,
        };
        session.assumptions.clear();
        session.note_failed();
        Some(code)
    })
}

/// Whichever of `lit` and `-lit` is true in the latest model, or 0 if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_val(solver: Option<&mut Handle>, lit: i32) -> i32 {
    guarded(solver, |session| {
        let holds = Lit::from_dimacs(lit).and_then(|lit| session.solver.value(lit));
        Some(holds.map_or(0, |holds| if holds { lit } else { -lit }))
    })
}

/// 1 if the latest refutation used the assumption `lit`, and otherwise 0.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_failed(solver: Option<&mut Handle>, lit: i32) -> c_int {
    guarded(solver, |session| {
        Some(Lit::from_dimacs(lit).is_some_and(|lit| session.failed.binary_search(&lit).is_ok()))
    })
    .into()
}

/// Sets the callback that can stop a search, or removes it.
///
/// # Safety
///
/// `terminate` may be called with `data` for as long as it is set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_set_terminate(
    solver: Option<&mut Handle>,
    data: *mut c_void,
    terminate: Option<unsafe extern "C" fn(*mut c_void) -> c_int>,
) {
    let context = Context(data);
    // SAFETY: the caller allows this call.
    let terminates =
        move || terminate.is_some_and(|terminate| unsafe { terminate(context.data()) } != 0);
    guarded(solver, |session| {
        session.solver.set_terminate_callback(terminates);
        Some(())
    });
}

/// Sets the callback that is shown learned clauses of up to `max_length` literals, or removes it.
///
/// # Safety
///
/// `learn` may be called with `data` and a clause that ends in 0 for as long as it is set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_set_learn(
    solver: Option<&mut Handle>,
    data: *mut c_void,
    max_length: c_int,
    learn: Option<unsafe extern "C" fn(*mut c_void, *mut i32)>,
) {
    let (context, mut numbers) = (Context(data), Vec::new());
    let listener = move |clause: &[Lit]| {
        let Some(learn) = learn else { return };
        numbers.clear();
        numbers.extend(clause.iter().map(|lit| lit.to_dimacs()).chain([0]));
        // SAFETY: the caller allows this call, and `numbers` outlives it.
        unsafe { learn(context.data(), numbers.as_mut_ptr()) }
    };
    let max_length = learn.and(usize::try_from(max_length).ok()).unwrap_or(0);
    guarded(solver, |session| {
        session.solver.set_learn_callback(max_length, listener);
        Some(())
    });
}

/// The variable after the highest one named so far.
#[unsafe(no_mangle)]
pub extern "C" fn racesat_new_variable(solver: Option<&mut Handle>) -> i32 {
    guarded(solver, |session| {
        let highest = session
            .clause
            .iter()
            .chain(&session.assumptions)
            .chain(&session.constraint)
            .map(|lit| lit.var())
            .max();
        std::iter::repeat_with(|| session.solver.new_variable())
            .find(|&var| Some(var) > highest)
            .map(|var| var.positive().to_dimacs())
    })
}

/// Appends a literal to a clause for the next [`ipasir_solve`] only, or ends that with 0.
#[unsafe(no_mangle)]
pub extern "C" fn racesat_constrain(solver: Option<&mut Handle>, lit_or_zero: i32) {
    guarded(solver, |session| {
        if lit_or_zero == 0 {
            session
                .solver
                .constrain(&std::mem::take(&mut session.constraint));
        } else {
            session.constraint.push(Lit::from_dimacs(lit_or_zero)?);
        }
        Some(())
    });
}

/// Keeps the variable of `lit` from elimination.
#[unsafe(no_mangle)]
pub extern "C" fn racesat_freeze(solver: Option<&mut Handle>, lit: i32) {
    guarded(solver, |session| {
        Lit::from_dimacs(lit).map(|lit| session.solver.freeze(lit.var()))
    });
}

/// Undoes one [`racesat_freeze`].
#[unsafe(no_mangle)]
pub extern "C" fn racesat_melt(solver: Option<&mut Handle>, lit: i32) {
    guarded(solver, |session| {
        Lit::from_dimacs(lit).map(|lit| session.solver.melt(lit.var()))
    });
}

/// 1 if `lit` is known to be true in every model, -1 if false, and otherwise 0.
#[unsafe(no_mangle)]
pub extern "C" fn racesat_fixed(solver: Option<&mut Handle>, lit: i32) -> c_int {
    guarded(solver, |session| {
        let value = session.solver.fixed(Lit::from_dimacs(lit)?);
        Some(value.map_or(0, |value| if value { 1 } else { -1 }))
    })
}

/// Makes searches try false first for every variable if `value` is 0, and otherwise true.
#[unsafe(no_mangle)]
pub extern "C" fn racesat_set_default_phase(solver: Option<&mut Handle>, value: c_int) {
    guarded(solver, |session| {
        session.solver.set_default_phase(value != 0);
        Some(())
    });
}

/// Shrinks the failed assumptions until none can be left out. Returns 0 if it was terminated before that.
#[unsafe(no_mangle)]
pub extern "C" fn racesat_minimise_failed(solver: Option<&mut Handle>) -> c_int {
    guarded(solver, |session| {
        let is_minimal = session.solver.minimise_failed();
        session.note_failed();
        Some(is_minimal.into())
    })
}

#[test]
fn a_panic_ends_the_session_and_goes_no_further() {
    let mut handle = ipasir_init();
    assert_eq!(ipasir_solve(Some(&mut handle)), 10);
    handle
        .0
        .as_mut()
        .unwrap()
        .solver
        .set_terminate_callback(|| panic!("a bug"));
    assert_eq!(ipasir_solve(Some(&mut handle)), 0);
    ipasir_add(Some(&mut handle), 0);
    assert_eq!(ipasir_solve(Some(&mut handle)), 0);
}
