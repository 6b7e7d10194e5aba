//! Run-time errors that lowering itself finds the place for.

use discoc_check::{Branch, Def, DefId, Expr, ExprKind, Guard, Local};
use discoc_diagnostics::Span;
use discoc_ir::{Atom, Repr};
use discoc_runtime::{RuntimeFn, exports};

use crate::body::Body;
use crate::layout::Val;
use crate::types::Types;

/// The most variables that the error of a case expression shows.
const MAX_SHOWN: usize = 4;

impl Body<'_> {
    /// Ends the current block with an error. Lowering goes on in a block that nothing reaches,
    /// with a stand-in for the value.
    pub fn raise(&mut self, span: Span, error: &'static RuntimeFn, args: &[Atom]) -> Atom {
        let never = self.runtime(span, error, Repr::Any, args);
        let unreachable = self.b.block();
        self.b.switch_to(unreachable);
        never
    }

    pub fn raise_crash(&mut self, span: Span, message: &str) -> Atom {
        let message = self.program().bytes(message.as_bytes());
        self.raise(span, &exports::CRASH_WITH, &[message])
    }

    pub fn raise_undefined(&mut self, span: Span, def: DefId) -> Atom {
        let name = &self.store[def].name;
        let name = self.program().bytes(name.as_bytes());
        self.raise(span, &exports::UNDEFINED, &[name])
    }

    pub fn raise_no_clause(&mut self, def: &Def, args: &[Val]) {
        self.raise_no_match(def.span, &def.name, args);
    }

    /// Shows the variables that the guards test, unless some branch has no guard.
    pub fn raise_no_branch(&mut self, span: Span, branches: &[Branch]) {
        let mut shown: Vec<(&Local, &Expr)> = Vec::new();
        if branches.iter().all(|branch| !branch.guards.is_empty()) {
            for (local, expr) in branches
                .iter()
                .flat_map(|branch| self.tested_variables(branch))
            {
                if shown.len() < MAX_SHOWN && shown.iter().all(|(other, _)| other.id != local.id) {
                    shown.push((local, expr));
                }
            }
        }
        let names: Vec<&str> = shown.iter().map(|(local, _)| &*local.name).collect();
        let values = Val::tuple(shown.iter().map(|(_, expr)| self.parts(expr)).collect());
        let (names, types) = (
            self.program().bytes(names.join(" ").as_bytes()),
            self.descriptor(&values.ty()),
        );
        let values = self.word(&values);
        self.raise(span, &exports::NO_BRANCH, &[names, types, values]);
    }

    /// The variables that a branch's first guard matches, or computes with. Of the latter only
    /// simple values count: keeping a container for the message would stop its update in place.
    fn tested_variables<'e>(&self, branch: &'e Branch) -> Vec<(&'e Local, &'e Expr)> {
        let mut found = Vec::new();
        let mut pending = match branch.guards.first() {
            Some(Guard::Is(subject, _)) => vec![(subject, true)],
            Some(Guard::If(condition)) => vec![(condition, false)],
            _ => vec![],
        };
        while let Some((expr, is_matched)) = pending.pop() {
            match &expr.kind {
                ExprKind::Local(local) if is_matched || self.store.base(&expr.ty).is_some() => {
                    found.push((local, expr))
                }
                ExprKind::Tuple(parts) => {
                    pending.extend(parts.iter().rev().map(|part| (part, is_matched)))
                }
                ExprKind::Call(call) => {
                    pending.extend(call.args.iter().rev().map(|arg| (arg, false)))
                }
                ExprKind::Apply(function, argument) => {
                    pending.extend([(&**argument, false), (&**function, false)])
                }
                ExprKind::Chain(first, links) => {
                    pending.extend(
                        links
                            .iter()
                            .rev()
                            .map(|link| (&link.right, false))
                            .chain([(&**first, false)]),
                    );
                }
                _ => {}
            }
        }
        found
    }

    /// The pattern of a lambda or a binder does not match.
    pub fn raise_mismatch(&mut self, span: Span, value: &Val) {
        self.raise_no_match(span, "", std::slice::from_ref(value));
    }

    fn raise_no_match(&mut self, span: Span, name: &str, args: &[Val]) {
        let arguments = Val::tuple(args.to_vec());
        let (name, types) = (
            self.program().bytes(name.as_bytes()),
            self.descriptor(&arguments.ty()),
        );
        let arguments = self.word(&arguments);
        self.raise(
            span,
            &exports::NO_CLAUSE,
            &[name, types, arguments, Atom::Small(args.len() as i64)],
        );
    }
}
