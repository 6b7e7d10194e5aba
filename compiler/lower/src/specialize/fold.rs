//! Treats a call of a right fold, such as the library's `foldr`, as the primitive `reduce`.
//!
//! The two differ only in type, and `reduce` becomes a loop that needs no stack.

use discoc_check::{Call, Clause, DefId, Expr, ExprKind, Pattern, PatternKind, Prim, Store};

use super::inline::{is_local, take};

/// Whether the expression gives a right fold its three operands.
pub(super) fn is_fold(store: &Store, expr: &Expr) -> bool {
    let Some((
        Expr {
            kind: ExprKind::Global(def, _),
            ..
        },
        [_, _, _],
    )) = application(expr)
    else {
        return false;
    };
    matches!(&store[*def].clauses[..], [a, b] if [(a, b), (b, a)].iter().any(|(nil, cons)| is_base(nil) && is_step(*def, cons)))
}

pub(super) fn as_reduce(store: &Store, expr: &mut Expr) {
    if is_fold(store, expr)
        && let ExprKind::Apply(_, operands) = &mut expr.kind
        && let ExprKind::Tuple(args) = take(operands).kind
    {
        let params = args.iter().map(|arg| arg.ty.clone()).collect();
        expr.kind = ExprKind::Call(Box::new(Call {
            prim: Prim::Reduce,
            params,
            args,
        }));
    }
}

/// `fold(_, z, []) = z`
fn is_base(clause: &Clause) -> bool {
    let [function, zero, list] = operands(clause) else {
        return false;
    };
    matches!(function.kind, PatternKind::Wildcard | PatternKind::Var(_))
        && matches!(&list.kind, PatternKind::List(elements) if elements.is_empty())
        && names(zero, &clause.body)
}

/// `fold(f, z, x :: xs) = f(x, fold(f, z, xs))`
fn is_step(def: DefId, clause: &Clause) -> bool {
    let [
        function,
        zero,
        Pattern {
            kind: PatternKind::Cons(head, tail),
            ..
        },
    ] = operands(clause)
    else {
        return false;
    };
    let Some((applied, [element, rest])) = application(&clause.body) else {
        return false;
    };
    let Some((again, [same_function, same_zero, shorter])) = application(rest) else {
        return false;
    };
    let pairs = [
        (function, applied),
        (head, element),
        (function, same_function),
        (zero, same_zero),
        (tail, shorter),
    ];
    matches!(again.kind, ExprKind::Global(called, _) if called == def)
        && pairs.iter().all(|(pattern, expr)| names(pattern, expr))
}

fn operands(clause: &Clause) -> &[Pattern] {
    match &clause.patterns[..] {
        [
            Pattern {
                kind: PatternKind::Tuple(parts),
                ..
            },
        ] => parts,
        _ => &[],
    }
}

/// A function and the written tuple that it is applied to.
fn application(expr: &Expr) -> Option<(&Expr, &[Expr])> {
    let ExprKind::Apply(function, argument) = &expr.kind else {
        return None;
    };
    let ExprKind::Tuple(parts) = &argument.kind else {
        return None;
    };
    Some((function, parts))
}

pub(super) fn names(pattern: &Pattern, expr: &Expr) -> bool {
    matches!(&pattern.kind, PatternKind::Var(local) if is_local(expr, local.id))
}
