//! Removes pure statements and join parameters whose values nothing needs.

use super::tidy::{jump_sources, retain_params};
use crate::{Exit, Function, Var};

/// Tells whether anything changed.
pub(super) fn remove_dead_code(function: &mut Function) -> bool {
    let sources = jump_sources(function);
    let needed = needed_vars(function, &sources);
    let mut changed = false;
    for id in function.block_ids() {
        let block = function.block_mut(id);
        let before = block.stmts.len();
        block
            .stmts
            .retain(|stmt| !stmt.op.is_pure() || needed[stmt.results[0].index()]);
        changed |= block.stmts.len() != before;

        let keep: Vec<bool> = block
            .params
            .iter()
            .map(|param| needed[param.index()])
            .collect();
        if id != Function::ENTRY && keep.contains(&false) {
            retain_params(function, id, &sources[id.index()], &keep);
            changed = true;
        }
    }
    changed
}

fn needed_vars(function: &Function, sources: &[Vec<crate::BlockId>]) -> Vec<bool> {
    let mut pending: Vec<Var> = Vec::new();
    for block in &function.blocks {
        for stmt in block.stmts.iter().filter(|stmt| !stmt.op.is_pure()) {
            stmt.op.for_each_var(|var| pending.push(var));
        }
        if !matches!(block.exit, Exit::Jump(..)) {
            pending.extend(block.exit.atoms().iter().filter_map(|atom| atom.var()));
        }
    }
    let (definitions, homes) = (function.definitions(), function.homes());
    let mut needed = vec![false; function.vars.len()];
    while let Some(var) = pending.pop() {
        if std::mem::replace(&mut needed[var.index()], true) {
            continue;
        }
        if let Some(op) = definitions[var.index()] {
            op.for_each_var(|operand| pending.push(operand));
        } else if let home = homes[var.index()]
            && let Some(place) = function
                .block(home)
                .params
                .iter()
                .position(|&param| param == var)
        {
            let args = sources[home.index()]
                .iter()
                .map(|&from| function.block(from).exit.atoms());
            pending.extend(args.filter_map(|args| args[place].var()));
        }
    }
    needed
}
