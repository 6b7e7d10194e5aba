//! Decides which parameters a function borrows and which it owns.
//!
//! Any choice is safe as far as counts go. Borrowing saves counting; owning allows reuse, and is
//! needed where a caller could not drop the argument after the call, as in a tail call.

use discoc_runtime::Ownership::{Borrowed, Owned};
use rustc_hash::{FxHashMap, FxHashSet};

use super::keepers::{Keeper, Keepers};
use super::{Convention, Counter};
use crate::analysis::call_groups;
use crate::{Atom, Exit, FuncId, Function, Op, Program, Repr, Var};

pub(super) fn infer(
    counter: &mut Counter,
    program: &Program,
    functions: &[(FuncId, Function)],
    keepers: &[Keepers],
) {
    let callees = functions.iter().flat_map(|(_, function)| function.stmts());
    let called: FxHashSet<FuncId> = callees
        .filter_map(|stmt| {
            if let Op::Call(callee, _) = stmt.op {
                Some(callee)
            } else {
                None
            }
        })
        .collect();
    for (id, function) in functions {
        // What nothing calls directly is an entry point, and those own their arguments.
        let may_borrow = |&param: &Var| {
            matches!(function.repr(param.into()), Repr::Cell | Repr::Any) && called.contains(id)
        };
        let params = function
            .params()
            .iter()
            .map(|param| if may_borrow(param) { Borrowed } else { Owned });
        counter.conventions.insert(
            *id,
            Convention {
                params: params.collect(),
                tail_applies: false,
            },
        );
    }
    own_generated_lists(counter, functions);
    for group in call_groups(program, functions) {
        let members: FxHashSet<FuncId> = group.iter().map(|&index| functions[index].0).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &index in &group {
                let (id, function) = &functions[index];
                changed |= own_what_is_used_up(counter, *id, function, &keepers[index]);
                changed |= keep_tail_calls(counter, *id, function, &keepers[index], &members);
            }
        }
    }
}

impl Counter {
    fn own(&mut self, id: FuncId, place: usize) -> bool {
        let convention = self
            .conventions
            .get_mut(&id)
            .expect("every callee has a convention");
        std::mem::replace(&mut convention.params[place], Owned) == Borrowed
    }
}

/// A list straight from the runtime may be a long range, produced on demand. A caller that lent
/// it out would hold on to every cell that the callee has passed.
fn own_generated_lists(counter: &mut Counter, functions: &[(FuncId, Function)]) {
    let walks_list =
        |function: &Function| function.stmts().any(|stmt| matches!(stmt.op, Op::Tail(_)));
    let walkers: FxHashMap<FuncId, bool> = functions
        .iter()
        .map(|(id, function)| (*id, walks_list(function)))
        .collect();
    for (_, function) in functions {
        let definitions = function.definitions();
        for stmt in function.stmts() {
            let Op::Call(callee, args) = &stmt.op else {
                continue;
            };
            for (place, arg) in args.iter().enumerate() {
                let generated =
                    |var: Var| matches!(definitions[var.index()], Some(Op::Runtime(..)));
                if walkers.get(callee) == Some(&true) && arg.var().is_some_and(generated) {
                    counter.own(*callee, place);
                }
            }
        }
    }
}

/// Owns a parameter that is stored or returned, that has a part which a callee wants to own, or
/// whose cells have the size of one that the function builds.
fn own_what_is_used_up(
    counter: &mut Counter,
    id: FuncId,
    function: &Function,
    keepers: &Keepers,
) -> bool {
    let built: FxHashSet<usize> = function
        .stmts()
        .filter_map(|stmt| stmt.op.built_width())
        .collect();
    let mut wanted: FxHashSet<Var> = FxHashSet::default();
    for block in function.blocks.iter().filter(|block| !block.fails()) {
        for stmt in &block.stmts {
            for (var, ownership) in counter.operands(&stmt.op) {
                let reusable = match stmt.op {
                    Op::Field { width, .. } => built.contains(&width.into()),
                    Op::Call(..) | Op::Runtime(..) => {
                        ownership == Owned
                            && matches!(function.repr(var.into()), Repr::Cell | Repr::Any)
                    }
                    _ => false,
                };
                if reusable {
                    wanted.extend(keepers.root(var));
                } else if ownership == Owned
                    && !matches!(stmt.op, Op::Apply(callee, _) if callee == var.into())
                {
                    wanted.insert(var);
                }
            }
        }
        match &block.exit {
            Exit::Return(results) => {
                wanted.extend(results.iter().filter_map(|result| result.var()))
            }
            Exit::Jump(target, args) => {
                let pairs = function.block(*target).params.iter().zip(args);
                let consumed = pairs.filter(|(param, _)| keepers.keeper(**param) == Keeper::Itself);
                wanted.extend(consumed.filter_map(|(_, arg)| arg.var()));
            }
            _ => {}
        }
    }
    let places = function
        .params()
        .iter()
        .enumerate()
        .filter(|(_, param)| wanted.contains(param));
    places.fold(false, |changed, (place, _)| {
        counter.own(id, place) | changed
    })
}

/// A tail call that can be part of a cycle must leave its caller nothing to drop.
fn keep_tail_calls(
    counter: &mut Counter,
    id: FuncId,
    function: &Function,
    keepers: &Keepers,
    group: &FxHashSet<FuncId>,
) -> bool {
    let mut changed = false;
    let mut tail_applies = false;
    for call in function.blocks.iter().filter_map(|block| block.tail_call()) {
        let Op::Call(callee, args) = &call.op else {
            tail_applies = true;
            continue;
        };
        tail_applies |= counter.conventions[callee].tail_applies;
        for (place, &arg) in args.iter().enumerate().filter(|_| group.contains(callee)) {
            let params = function
                .params()
                .iter()
                .zip(&counter.conventions[&id].params);
            let root = arg.var().and_then(|var| keepers.root(var)).map(Atom::Var);
            let lent = params
                .clone()
                .any(|(&param, &mode)| Some(param.into()) == root && mode == Borrowed);
            if keepers.is_mortal(function, arg) && !lent {
                changed |= counter.own(*callee, place);
            }
        }
    }
    let convention = counter
        .conventions
        .get_mut(&id)
        .expect("every function has a convention");
    if tail_applies && !convention.tail_applies {
        convention.tail_applies = true;
        convention.params.fill(Owned);
        changed = true;
    }
    changed
}
