//! Removes join points that do no work.
//!
//! This also runs without optimisation, because it is what brings a call and the `Return` of
//! its result together as a tail call.

use crate::analysis::use_counts;
use crate::edit::Substitution;
use crate::{Atom, Block, BlockId, Exit, Function};

/// Tells whether anything changed.
pub(crate) fn tidy(function: &mut Function) -> bool {
    for block in &mut function.blocks {
        if let Some(last) = block.stmts.iter().position(|stmt| stmt.op.always_raises()) {
            block.stmts.truncate(last + 1);
            block.exit = Exit::Unreachable;
        }
    }
    function.sort_blocks();
    let mut changed = false;
    while function.blocks.len() > 1 {
        let mut again = drop_constant_params(function) | merge_chains(function);
        if again {
            function.sort_blocks();
        }
        if bypass_empty_blocks(function) {
            function.sort_blocks();
            again = true;
        }
        if !again {
            break;
        }
        changed = true;
    }
    changed
}

/// For each block, the blocks that end in a `Jump` to it.
pub(super) fn jump_sources(function: &Function) -> Vec<Vec<BlockId>> {
    let mut sources = vec![Vec::new(); function.blocks.len()];
    for id in function.block_ids() {
        if let Exit::Jump(target, _) = function.block(id).exit {
            sources[target.index()].push(id);
        }
    }
    sources
}

/// Drops the parameters of `block` for which `keep` is false, and the arguments given to them.
pub(super) fn retain_params(
    function: &mut Function,
    block: BlockId,
    sources: &[BlockId],
    keep: &[bool],
) {
    let mut flags = keep.iter();
    function
        .block_mut(block)
        .params
        .retain(|_| flags.next() == Some(&true));
    for &source in sources {
        if let Exit::Jump(_, args) = &mut function.block_mut(source).exit {
            let mut flags = keep.iter();
            args.retain(|_| flags.next() == Some(&true));
        }
    }
}

/// A parameter that is only ever given one value, or itself, is that value.
fn drop_constant_params(function: &mut Function) -> bool {
    let sources = jump_sources(function);
    let mut substitution = Substitution::new(function);
    let mut changed = false;
    for id in function.block_ids().skip(1) {
        let sources = &sources[id.index()];
        let mut keep = Vec::new();
        for (index, &param) in function.block(id).params.iter().enumerate() {
            let given = sources
                .iter()
                .map(|&source| function.block(source).exit.atoms()[index]);
            let mut others = given
                .map(|arg| substitution.resolve(arg))
                .filter(|&arg| arg != param.into());
            let only = others
                .next()
                .filter(|&first| others.all(|other| other == first));
            if let Some(value) = only {
                substitution.set(param, value);
            }
            keep.push(only.is_none());
        }
        if keep.contains(&false) {
            retain_params(function, id, sources, &keep);
            changed = true;
        }
    }
    if changed {
        substitution.apply(function);
    }
    changed
}

/// Appends a block to the only one that jumps to it.
fn merge_chains(function: &mut Function) -> bool {
    let mut edges = vec![0; function.blocks.len()];
    for target in function
        .blocks
        .iter()
        .flat_map(|block| block.exit.targets())
    {
        edges[target.index()] += 1;
    }
    let mut changed = false;
    for id in function.block_ids() {
        while let Exit::Jump(next, args) = &function.block(id).exit
            && edges[next.index()] == 1
            && args.is_empty()
        {
            let next = *next;
            let Block { stmts, exit, .. } = std::mem::take(function.block_mut(next));
            function.block_mut(id).stmts.extend(stmts);
            function.block_mut(id).exit = exit;
            changed = true;
        }
    }
    changed
}

/// Sends each edge into a block without statements to where that block leads.
fn bypass_empty_blocks(function: &mut Function) -> bool {
    let uses = use_counts(function);
    let passes_on = |block: &Block| {
        let local_uses = |param| {
            block
                .exit
                .atoms()
                .iter()
                .filter(|&&atom| atom == param)
                .count()
        };
        block.stmts.is_empty()
            && matches!(block.exit, Exit::Jump(..) | Exit::Return(_))
            && block
                .params
                .iter()
                .all(|&var| uses[var.index()] as usize == local_uses(var.into()))
    };
    let empty: Vec<bool> = function.blocks.iter().map(passes_on).collect();
    let mut changed = false;
    // Later blocks first, so that a whole chain collapses in one pass. Edges that close loops
    // stay, which keeps an empty endless loop from being followed for ever.
    for id in function.block_ids().rev() {
        let skippable = |target: BlockId| {
            let leads_to_itself = function.block(target).exit.targets().contains(&target);
            target > id && empty[target.index()] && !leads_to_itself
        };
        let mut exit = function.block(id).exit.clone();
        if let Exit::Jump(target, args) = &function.block(id).exit {
            if skippable(*target) {
                let through = function.block(*target);
                exit = through.exit.clone();
                for atom in exit.atoms_mut() {
                    let place = through
                        .params
                        .iter()
                        .position(|&var| Atom::Var(var) == *atom);
                    *atom = place.map_or(*atom, |place| args[place]);
                }
            }
        } else {
            exit.for_each_target_mut(|target| match &function.block(*target).exit {
                Exit::Jump(next, args) if skippable(*target) && args.is_empty() => *target = *next,
                _ => {}
            });
            if let Exit::Branch {
                then, otherwise, ..
            } = exit
                && then == otherwise
            {
                exit = Exit::Jump(then, Default::default());
            }
        }
        changed |= exit != function.block(id).exit;
        function.block_mut(id).exit = exit;
    }
    changed
}
