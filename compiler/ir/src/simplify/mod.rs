//! Rewrites that look at one function only, repeated until none applies.
//!
//! Each takes and leaves a function whose blocks are sorted, and none turns a tail call into
//! another call.

mod arith;
mod dead;
mod fold;
mod sink;
mod split;
mod thread;
mod tidy;

pub(crate) use tidy::tidy;

use crate::{Function, Program};

/// A bound on compile time; real functions settle in three or four.
const MAX_ROUNDS: usize = 10;

pub(crate) fn simplify(function: &mut Function, program: &mut Program) {
    tidy(function);
    for _ in 0..MAX_ROUNDS {
        let mut changed = fold::fold(function, program);
        changed |= dead::remove_dead_code(function);
        changed |= tidy(function);
        // Threading separates the constructors that meet at a join; splitting then unboxes them.
        if thread::thread_jumps(function, program) || split::split_params(function, program) {
            tidy(function);
        } else if !changed {
            break;
        }
    }
    sink::sink_allocations(function);
}
