//! Case of case: a jump to a join point that only tests its arguments goes straight to the
//! outcome, when the arguments decide it.

use super::fold::{known_cell, known_result, known_target};
use super::tidy::jump_sources;
use crate::analysis::Cfg;
use crate::edit::atoms;
use crate::{Atom, Block, BlockId, Exit, Function, Op, Program, Var};

/// The most statements in a join point that counts as only a test.
const MAX_TEST_STMTS: usize = 3;

struct Threading {
    test: BlockId,
    /// The jumps that are decided, each with where it ends up.
    shortcuts: Vec<(BlockId, BlockId)>,
    /// The one outcome that goes on to use the test's parameters, if any does.
    heir: Option<BlockId>,
}

/// Tells whether anything changed. Leaves the blocks unsorted if so.
pub(super) fn thread_jumps(function: &mut Function, program: &Program) -> bool {
    let threadings = plan(function, program);
    let changed = !threadings.is_empty();
    for threading in threadings {
        apply(function, threading);
    }
    changed
}

fn plan(function: &Function, program: &Program) -> Vec<Threading> {
    let is_test = |block: &Block| {
        !block.params.is_empty()
            && block.stmts.len() <= MAX_TEST_STMTS
            && block.stmts.iter().all(|stmt| stmt.op.is_pure())
            && matches!(block.exit, Exit::Branch { .. } | Exit::Switch { .. })
    };
    if !function.blocks[1..].iter().any(is_test) {
        return Vec::new();
    }
    let cfg = Cfg::new(function);
    let (sources, definitions) = (jump_sources(function), function.definitions());
    let later_uses = later_uses(function, &cfg);
    let mut is_heir = vec![false; function.blocks.len()];
    let mut threadings = Vec::new();
    for test in function.block_ids().skip(1) {
        let block = function.block(test);
        let results = || block.stmts.iter().flat_map(|stmt| &stmt.results);
        if !is_test(block)
            || cfg.is_loop_header(test)
            || results().any(|var| later_uses[var.index()].is_some())
        {
            continue;
        }
        let used_in = block
            .params
            .iter()
            .filter_map(|param| later_uses[param.index()]);
        let mut heir = None;
        if let Some(used_in) = used_in.reduce(|a, b| cfg.common_dominator(a, b)) {
            let inherits =
                |&to: &BlockId| cfg.predecessors(to) == [test] && cfg.dominates(to, used_in);
            let Some(found) = block.exit.targets().into_iter().find(inherits) else {
                continue;
            };
            heir = Some(found);
        }
        let decide = |&from: &BlockId| {
            let args = function.block(from).exit.atoms();
            Some((from, outcome(block, args, &definitions, program)?))
        };
        let shortcuts: Vec<_> = sources[test.index()].iter().filter_map(decide).collect();
        if !shortcuts.is_empty() && !is_heir[test.index()] {
            heir.inspect(|heir| is_heir[heir.index()] = true);
            threadings.push(Threading {
                test,
                shortcuts,
                heir,
            });
        }
    }
    threadings
}

/// For each variable, the nearest block that dominates its uses outside the block that binds it.
fn later_uses(function: &Function, cfg: &Cfg) -> Vec<Option<BlockId>> {
    let homes = function.homes();
    let mut uses: Vec<Option<BlockId>> = vec![None; function.vars.len()];
    for id in function.block_ids() {
        function.block(id).for_each_use(|var| {
            let above = &mut uses[var.index()];
            if homes[var.index()] != id && !above.is_some_and(|above| cfg.dominates(above, id)) {
                *above = Some(above.map_or(id, |above| cfg.common_dominator(above, id)));
            }
        });
    }
    uses
}

/// Where the test leads for these arguments, if that is known.
fn outcome(
    test: &Block,
    args: &[Atom],
    definitions: &[Option<&Op>],
    program: &Program,
) -> Option<BlockId> {
    let mut values: Vec<(Var, Atom)> = test
        .params
        .iter()
        .copied()
        .zip(args.iter().copied())
        .collect();
    let resolve = |values: &[(Var, Atom)], atom: Atom| {
        values
            .iter()
            .find(|(var, _)| atom == Atom::Var(*var))
            .map_or(atom, |&(_, value)| value)
    };
    for stmt in &test.stmts {
        let mut op = stmt.op.clone();
        op.for_each_atom_mut(|atom| *atom = resolve(&values, *atom));
        let cell = |atom| known_cell(atom, |var| definitions[var.index()], program);
        values.push((stmt.results[0], known_result(&op, cell)?));
    }
    known_target(&test.exit, resolve(&values, test.exit.atoms()[0]))
}

fn apply(
    function: &mut Function,
    Threading {
        test,
        shortcuts,
        heir,
    }: Threading,
) {
    if let Some(heir) = heir {
        // The heir takes over the parameters' names, so that no later use needs renaming.
        let old = std::mem::take(&mut function.block_mut(test).params);
        let new: Vec<Var> = old.iter().map(|&param| function.twin(param)).collect();
        let bridge = function.add_block(Block::jump(heir, atoms(&new)));
        let block = function.block_mut(test);
        block.for_each_atom_mut(|atom| {
            if let Some(place) = old.iter().position(|&param| *atom == param.into()) {
                *atom = new[place].into();
            }
        });
        block
            .exit
            .for_each_target_mut(|to| *to = if *to == heir { bridge } else { *to });
        block.params = new;
        function.block_mut(heir).params = old;
    }
    for (from, to) in shortcuts {
        if let Exit::Jump(target, args) = &mut function.block_mut(from).exit {
            *target = to;
            if Some(to) != heir {
                args.clear();
            }
        }
    }
}
