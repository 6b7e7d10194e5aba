//! Propositions, `count` and `enumerate`.

use discoc_check::{Expr, ExprKind, Prim};
use discoc_ir::Atom;

use crate::body::Body;

pub(crate) fn claims(body: &Body, expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Enumerate(_) | ExprKind::Count(_) => true,
        ExprKind::Quantified(..) => body.is_prop(&expr.ty),
        ExprKind::Call(call) => {
            call.prim == Prim::Holds || call.prim.is_connective() && body.is_prop(&expr.ty)
        }
        _ => false,
    }
}

pub(crate) fn value(body: &mut Body, expr: &Expr) -> Atom {
    body.raise_crash(expr.span, "propositions cannot be compiled yet.")
}
