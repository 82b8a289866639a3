//! Counting by branching: the counts of a variable's two values add up, those of components multiply, and a cache
//! knows the components that have been counted (Sang, Bacchus, Beame, Kautz and Pitassi, SAT 2004).
//!
//! Learned clauses hold for the whole formula. So beside a component without models they can make the count of another
//! too small, though never too large. Invariant: when a branch comes to 0, all that was cached within it is dropped.

use indexmap::IndexMap;
use num_bigint::BigUint;
use rustc_hash::FxBuildHasher;

use super::components::{Component, Splitter};
use super::simplify::simplify;
use crate::cnf::{Formula, VarMap};
use crate::engine::Stop;
use crate::engine::cdcl::Cdcl;
use crate::race::Race;

/// About what an entry of the cache holds beside its key and its count.
const ENTRY_BYTES: usize = 100;

/// A component that is being counted.
#[derive(Default)]
struct Frame {
    component: Component,
    /// The count of the finished branches.
    total: BigUint,
    /// In the present branch, the components still to count, and the product of the others.
    waiting: Vec<Component>,
    product: BigUint,
    /// The entries of the cache from before that branch.
    entries: usize,
    /// About what it and the frames below it hold.
    bytes: usize,
}

/// The distinct values that the models of `formula` give to the shown variables, and whether that is all of them.
/// It ends early at the memory limit, or when `goes_on` says so. No clause is empty or repeats a variable.
pub(super) fn count(
    mut formula: Formula,
    mut is_shown: VarMap<bool>,
    race: &Race,
    stop: &Stop,
    goes_on: &mut dyn FnMut() -> bool,
) -> (BigUint, bool) {
    let options = race.tuning.count;
    if options.simplify {
        simplify(&mut formula, &mut is_shown, stop);
    }
    let mut solver = Cdcl::follower(&formula, options.decay);
    let mut splitter = Splitter::new(&formula, is_shown, options.conflict_weight);
    let (mut frame, mut stack, mut path) = (Frame::default(), Vec::new(), Vec::new());
    if solver.follow(&path, stop) {
        (frame.waiting, frame.product) =
            splitter.split(&Vec::from_iter(formula.variables()), &solver);
    }
    // A third each for the frames, the cache, and the formula's copies.
    let memory = race.memory_limit.unwrap_or(usize::MAX) / 3;
    let (mut cache, mut cached_bytes) = (IndexMap::with_hasher(FxBuildHasher), 0);
    while frame.bytes <= memory {
        if frame.product == BigUint::ZERO {
            cache.truncate(frame.entries);
        } else if let Some(component) = frame.waiting.pop() {
            if let Some(count) = cache.get(&component.key) {
                frame.product *= count;
            } else {
                let (entries, bytes) = (cache.len(), frame.bytes + 6 * component.key.len());
                stack.push(std::mem::replace(
                    &mut frame,
                    Frame {
                        component,
                        entries,
                        bytes,
                        ..Frame::default()
                    },
                ));
            }
            continue;
        }
        frame.total += std::mem::take(&mut frame.product);
        // Where nothing is shown, one model is enough.
        if let Some(lit) = frame.component.untried.pop()
            && (splitter.is_shown[lit.var()] || frame.total == BigUint::ZERO)
        {
            if !goes_on() {
                break;
            }
            frame.entries = cache.len();
            path.truncate(stack.len() - 1);
            path.push(lit);
            if solver.follow(&path, stop) {
                (frame.waiting, frame.product) =
                    splitter.split(&frame.component.variables, &solver);
            }
            continue;
        }
        let Some(mut parent) = stack.pop() else {
            return (frame.total, true);
        };
        parent.product *= &frame.total;
        cached_bytes += ENTRY_BYTES + frame.component.key.len() + frame.total.bits() as usize / 8;
        cache.insert(frame.component.key, frame.total);
        frame = parent;
        if cached_bytes > options.cache_bytes.min(memory) {
            cache.clear();
            cached_bytes = 0;
            for frame in stack.iter_mut().chain([&mut frame]) {
                frame.entries = 0;
            }
        }
    }
    // A component that is still waiting may have no model, and so its branch may have none.
    let so_far = stack.iter().rfold(frame.total, |below, frame| {
        &frame.total + below * &frame.product * u8::from(frame.waiting.is_empty())
    });
    (so_far, false)
}
