//! Finding one's way in the syntax tree.

use discoc_diagnostics::Span;
use discoc_syntax::ast::{Term, TermKind, Type, TypeKind};

use super::Subject;
use crate::subterms::children;

/// The atoms of a run such as `f x y` or `2 x y`. Any other term is a run of one.
pub fn atoms(term: &Term) -> Vec<&Term> {
    let mut atoms = vec![];
    let mut rest = term;
    while let TermKind::Apply(front, last) | TermKind::Product(front, last) = &rest.kind {
        atoms.push(&**last);
        rest = front;
    }
    atoms.push(rest);
    atoms.reverse();
    atoms
}

pub fn name_of(term: &Term) -> Option<&str> {
    match &term.kind {
        TermKind::Name(name) => Some(name),
        _ => None,
    }
}

/// Whether it can be an argument without parentheses.
pub fn is_atom(term: &Term) -> bool {
    use TermKind::*;
    matches!(
        term.kind,
        Literal(_)
            | Name(_)
            | Operator(_)
            | Paren(_)
            | Tuple(_)
            | Container(..)
            | Comprehension(..)
    )
}

impl<'a> Subject<'a> {
    /// The terms that contain a span, innermost first.
    pub(super) fn path(self, span: Span) -> Vec<&'a Term> {
        let mut path = vec![];
        let mut candidates = self.roots();
        while let Some(term) = candidates.into_iter().find(|term| term.span.contains(span)) {
            path.push(term);
            candidates = children(term);
        }
        path.reverse();
        path
    }

    /// Every term within, in the order of their starts.
    pub(super) fn terms(self) -> Vec<&'a Term> {
        let mut terms = vec![];
        let mut pending = self.roots();
        pending.reverse();
        while let Some(term) = pending.pop() {
            terms.push(term);
            pending.extend(children(term).into_iter().rev());
        }
        terms
    }
}

/// A written type and all the types inside it.
pub fn types_within(ty: &Type) -> Vec<&Type> {
    let mut types = vec![ty];
    let mut next = 0;
    while let Some(&ty) = types.get(next) {
        match &ty.kind {
            TypeKind::Base(_) | TypeKind::Var(_) => {}
            TypeKind::Builtin(_, arguments) | TypeKind::Named(_, arguments) => {
                types.extend(arguments)
            }
            TypeKind::Function(a, b) | TypeKind::Sum(a, b) | TypeKind::Product(a, b) => {
                types.extend([&**a, &**b])
            }
        }
        next += 1;
    }
    types
}
