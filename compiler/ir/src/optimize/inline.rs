//! Replaces calls by copies of their callees.

use crate::{Atom, Block, BlockId, Exit, Function, Op, Stmt, Var};

/// Inlines the body that `choose` gives for a call or a use of a constant, which it is shown
/// with the block that holds it. The copies are not searched again.
///
/// Tells whether anything changed, and leaves the blocks unsorted if so.
pub(crate) fn inline_calls<'a>(
    function: &mut Function,
    mut choose: impl FnMut(BlockId, &Op) -> Option<&'a Function>,
) -> bool {
    let mut changed = false;
    for id in function.block_ids() {
        let stmts = std::mem::take(&mut function.block_mut(id).stmts);
        let mut current = id;
        for stmt in stmts {
            if let Some(callee) = choose(id, &stmt.op) {
                current = splice(function, current, stmt, callee);
                changed = true;
            } else {
                function.block_mut(current).stmts.push(stmt);
            }
        }
    }
    changed
}

/// Ends `block` with a jump into a copy of the callee, and gives the block that carries on.
fn splice(function: &mut Function, block: BlockId, call: Stmt, callee: &Function) -> BlockId {
    let first_block = function.blocks.len() as u32;
    let args = if let Op::Call(_, args) = call.op {
        args
    } else {
        Default::default()
    };
    let enter = Exit::Jump(BlockId(first_block), args);
    let exit = std::mem::replace(&mut function.block_mut(block).exit, enter);
    let after = BlockId(first_block + callee.blocks.len() as u32);

    // Only the variables still in use are copied, so that nested inlining does not pile them up.
    let mut renamed = vec![Var(0); callee.vars.len()];
    for var in callee.blocks.iter().flat_map(Block::bound) {
        renamed[var.index()] = function.new_var(callee.vars[var.index()]);
    }
    let rename = |var: &mut Var| *var = renamed[var.index()];
    for original in &callee.blocks {
        let mut copy = original.clone();
        copy.params.iter_mut().for_each(rename);
        copy.stmts
            .iter_mut()
            .flat_map(|stmt| &mut stmt.results)
            .for_each(rename);
        copy.for_each_atom_mut(|atom| {
            if let Atom::Var(var) = atom {
                rename(var);
            }
        });
        copy.exit
            .for_each_target_mut(|target| target.0 += first_block);
        if let Exit::Return(results) = copy.exit {
            copy.exit = Exit::Jump(after, results);
        }
        function.add_block(copy);
    }
    function.add_block(Block::new(call.results.into_vec(), Vec::new(), exit))
}
