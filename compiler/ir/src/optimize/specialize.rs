//! Copies a higher-order function for the lambdas that a call gives it.
//!
//! The copy takes each lambda's captures in place of the lambda, and makes the lambda again on
//! entry. Folding then turns its applications into direct calls, and the copy's own recursive
//! calls find the copy in the table.

use rustc_hash::FxHashMap;

use crate::edit::atoms;
use crate::{Atom, Atoms, FuncId, Function, Op, Program, Stmt, Var};

/// Bounds copies of copies, which continuation-passing code would ask for without end.
const MAX_DEPTH: u8 = 3;
const MAX_SIZE: usize = 600;
const MAX_PARAMS: usize = 16;

/// A function, and the lambda at each specialised parameter.
type Key = (FuncId, Vec<(usize, FuncId)>);

#[derive(Default)]
pub(super) struct Specializations {
    copies: FxHashMap<Key, FuncId>,
    depths: FxHashMap<FuncId, u8>,
}

impl Specializations {
    /// Redirects calls to copies, which are left unoptimised. Tells whether anything changed.
    pub fn specialize_calls(
        &mut self,
        program: &mut Program,
        function: &mut Function,
        id: FuncId,
    ) -> bool {
        let lambda = |stmt: &Stmt| match &stmt.op {
            Op::Lambda(body, captures) => Some((stmt.results[0], (*body, captures.clone()))),
            _ => None,
        };
        let lambdas: FxHashMap<Var, (FuncId, Atoms)> =
            function.stmts().filter_map(lambda).collect();
        let depth = self.depth(id);
        let mut changed = false;
        for stmt in function
            .blocks
            .iter_mut()
            .flat_map(|block| &mut block.stmts)
        {
            let Op::Call(callee, args) = &mut stmt.op else {
                continue;
            };
            let (mut known, mut new_args) = (Vec::new(), Atoms::new());
            for (place, &arg) in args.iter().enumerate() {
                match arg.var().and_then(|var| lambdas.get(&var)) {
                    Some((body, captures)) if may_call(program.function(*callee), place) => {
                        known.push((place, *body));
                        new_args.extend_from_slice(captures);
                    }
                    _ => new_args.push(arg),
                }
            }
            if !known.is_empty()
                && new_args.len() <= MAX_PARAMS
                && let Some(copy) = self.copy_for(program, (*callee, known), depth)
            {
                (*callee, *args) = (copy, new_args);
                changed = true;
            }
        }
        changed
    }

    fn depth(&self, id: FuncId) -> u8 {
        self.depths.get(&id).copied().unwrap_or(0)
    }

    fn copy_for(&mut self, program: &mut Program, key: Key, caller_depth: u8) -> Option<FuncId> {
        if let Some(&copy) = self.copies.get(&key) {
            return Some(copy);
        }
        let depth = caller_depth.max(self.depth(key.0)) + 1;
        if depth > MAX_DEPTH || program.function(key.0).size() > MAX_SIZE {
            return None;
        }
        let mut copy = program.function(key.0).clone();
        for &(place, body) in key.1.iter().rev() {
            let lambda = program.function(body);
            let captured = &lambda.params()[..lambda.params().len() - 1];
            let captures: Vec<Var> = captured
                .iter()
                .map(|var| copy.new_var(lambda.vars[var.index()]))
                .collect();
            let entry = copy.block_mut(Function::ENTRY);
            entry.stmts.insert(
                0,
                Stmt::bind(entry.params[place], Op::Lambda(body, atoms(&captures))),
            );
            entry.params.splice(place..=place, captures);
        }
        let id = program.add(copy);
        self.copies.insert(key, id);
        self.depths.insert(id, depth);
        Some(id)
    }
}

/// Whether the function applies this parameter or hands it to code that might.
fn may_call(function: &Function, place: usize) -> bool {
    let param = Atom::Var(function.params()[place]);
    function.stmts().any(|stmt| match &stmt.op {
        Op::Apply(callee, _) => *callee == param,
        Op::Call(_, args) | Op::Lambda(_, args) => args.contains(&param),
        _ => false,
    })
}
