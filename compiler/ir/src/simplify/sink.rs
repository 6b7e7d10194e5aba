//! Moves each allocation down to the branch that needs it, but never into a loop.
//!
//! A function's tuple argument is often put together only for an error message; this keeps that
//! off every other path.

use crate::analysis::Cfg;
use crate::{BlockId, Function, Op, Stmt};

pub(super) fn sink_allocations(function: &mut Function) {
    if function.blocks.len() == 1 {
        return;
    }
    let cfg = Cfg::new(function);
    // The nearest block that dominates all the uses seen so far. Uses are seen before bindings.
    let mut needed_in: Vec<Option<BlockId>> = vec![None; function.vars.len()];
    let mut arrivals: Vec<Vec<Stmt>> = vec![Vec::new(); function.blocks.len()];
    let note_use = |needed_in: &mut Option<BlockId>, user: BlockId| {
        *needed_in = Some(needed_in.map_or(user, |other| cfg.common_dominator(other, user)));
    };
    for id in function.block_ids().rev() {
        let block = function.block_mut(id);
        for var in block.exit.atoms().iter().filter_map(|atom| atom.var()) {
            note_use(&mut needed_in[var.index()], id);
        }
        let mut staying = Vec::with_capacity(block.stmts.len());
        while let Some(stmt) = block.stmts.pop() {
            let mut place = id;
            if matches!(stmt.op, Op::Construct(..) | Op::Lambda(..)) {
                place = needed_in[stmt.results[0].index()].unwrap_or(id);
                while let Some(header) = cfg
                    .innermost_loop(place)
                    .filter(|&header| !cfg.loop_contains(header, id))
                {
                    place = cfg.dominator(header);
                }
            }
            stmt.op
                .for_each_var(|var| note_use(&mut needed_in[var.index()], place));
            if place == id {
                &mut staying
            } else {
                &mut arrivals[place.index()]
            }
            .push(stmt);
        }
        block.stmts.extend(staying.into_iter().rev());
    }
    for (block, arrived) in function.blocks.iter_mut().zip(arrivals) {
        block.stmts.splice(0..0, arrived.into_iter().rev());
    }
}
