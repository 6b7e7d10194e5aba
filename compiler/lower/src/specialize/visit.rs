//! Visits the direct parts of a node of the typed tree, to change them.

use discoc_check::{Binding, Expr, ExprKind, Guard, Local, Pattern, PatternKind, Qualifier, Type};

pub(super) enum Part<'a> {
    Expr(&'a mut Expr),
    Pattern(&'a mut Pattern),
    /// A local, where it is bound or where it is used.
    Local(&'a mut Local),
    Type(&'a mut Type),
}

pub(super) fn parts_of_expr<'a>(expr: &'a mut Expr, visit: &mut dyn FnMut(Part<'a>)) {
    use Part::{Expr as E, Local as L, Pattern as P, Type as T};
    visit(T(&mut expr.ty));
    match &mut expr.kind {
        ExprKind::Literal(_) | ExprKind::Prim(_) => {}
        ExprKind::Local(local) => visit(L(local)),
        ExprKind::Global(_, types) => types.iter_mut().map(T).for_each(visit),
        ExprKind::Enumerate(ty) | ExprKind::Count(ty) => visit(T(ty)),
        ExprKind::Call(call) => call
            .params
            .iter_mut()
            .map(T)
            .chain(call.args.iter_mut().map(E))
            .for_each(visit),
        ExprKind::Apply(function, argument) => {
            [E(function), E(argument)].into_iter().for_each(visit)
        }
        ExprKind::Tuple(parts) => parts.iter_mut().map(E).for_each(visit),
        ExprKind::Lambda(pattern, body) => [P(pattern), E(body)].into_iter().for_each(visit),
        ExprKind::Let(bindings, body) => bindings
            .iter_mut()
            .flat_map(parts_of_binding)
            .chain([E(body)])
            .for_each(visit),
        ExprKind::Case(branches) => {
            for branch in branches {
                for guard in &mut branch.guards {
                    match guard {
                        Guard::If(condition) => visit(E(condition)),
                        Guard::Is(subject, pattern) => {
                            [E(subject), P(pattern)].into_iter().for_each(&mut *visit)
                        }
                        Guard::Let(binding) => {
                            parts_of_binding(binding).into_iter().for_each(&mut *visit)
                        }
                    }
                }
                visit(E(&mut branch.body));
            }
        }
        ExprKind::Container(_, elements, end) => {
            for element in elements {
                visit(E(&mut element.value));
                element.count.iter_mut().for_each(|count| visit(E(count)));
            }
            end.iter_mut().for_each(|end| visit(E(end)));
        }
        ExprKind::Comprehension(_, head, qualifiers) => {
            for qualifier in qualifiers {
                match qualifier {
                    Qualifier::Generator(local, source) => {
                        [E(source), L(local)].into_iter().for_each(&mut *visit)
                    }
                    Qualifier::Filter(condition) => visit(E(condition)),
                }
            }
            visit(E(head));
        }
        ExprKind::Chain(first, links) => {
            visit(E(first));
            links
                .iter_mut()
                .flat_map(|link| [T(&mut link.ty), E(&mut link.right)])
                .for_each(visit);
        }
        ExprKind::Quantified(_, binders, body) => {
            for binder in binders {
                binder.domain.iter_mut().for_each(|domain| visit(E(domain)));
                visit(T(&mut binder.ty));
                visit(P(&mut binder.pattern));
            }
            visit(E(body));
        }
    }
}

fn parts_of_binding(binding: &mut Binding) -> [Part<'_>; 3] {
    [
        Part::Expr(&mut binding.value),
        Part::Type(&mut binding.ty),
        Part::Local(&mut binding.local),
    ]
}

pub(super) fn parts_of_pattern<'a>(pattern: &'a mut Pattern, visit: &mut dyn FnMut(Part<'a>)) {
    use Part::{Expr as E, Local as L, Pattern as P, Type as T};
    visit(T(&mut pattern.ty));
    match &mut pattern.kind {
        PatternKind::Wildcard | PatternKind::Literal(_) => {}
        PatternKind::Var(local) => visit(L(local)),
        PatternKind::Tuple(parts) | PatternKind::List(parts) => {
            parts.iter_mut().map(P).for_each(visit)
        }
        PatternKind::Left(inner) | PatternKind::Right(inner) | PatternKind::Neg(inner) => {
            visit(P(inner))
        }
        PatternKind::Cons(first, second) | PatternKind::Frac(first, second) => {
            [P(first), P(second)].into_iter().for_each(visit)
        }
        PatternKind::Arith(_, inner, constant, _) => {
            [P(inner), E(constant)].into_iter().for_each(visit)
        }
    }
}

/// Calls `visit` on each expression directly below this one.
pub(super) fn children<'a>(expr: &'a mut Expr, visit: &mut dyn FnMut(&'a mut Expr)) {
    parts_of_expr(expr, &mut |part| {
        if let Part::Expr(child) = part {
            visit(child);
        }
    });
}
