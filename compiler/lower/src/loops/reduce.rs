//! `reduce`, a right fold, as a loop.

use discoc_check::{Base, Expr, ExprKind, Guard, LocalId, Pattern, PatternKind, Prim, Store};
use discoc_ir::{Atom, Repr};
use smallvec::smallvec;

use super::walk::Links;
use super::{Demand, Element, State};
use crate::analysis::equations;
use crate::body::Body;
use crate::effect::Effect;
use crate::layout::Val;
use crate::specialize::uses;
use crate::types::Types;

impl Body<'_> {
    pub fn reduce(&mut self, expr: &Expr, function: &Expr, start: &Expr, container: &Expr) -> Atom {
        let effect = self.effects().applied(function, 1);
        let callee = self.callee(function);
        let state = smallvec![(self.value(start), self.repr(&expr.ty))];
        let mut step = |body: &mut Self, element: Element, state: State| -> State {
            let (total, repr) = state[0];
            let total = body.invoke(
                &callee,
                Val::tuple(vec![element.value, Val::Word(total, expr.ty.clone())]),
            );
            smallvec![(body.word(&total), repr)]
        };
        if is_order_blind(self.store, function, effect) {
            return self.sequence(container, Demand::of(effect), state, &mut step)[0].0;
        }
        if let Some(range) = self.range(container, true) {
            let range = self.reversed(range);
            return self.walk_range(range, state, &mut step)[0].0;
        }
        let empty = smallvec![(Atom::NIL, Repr::Any)];
        let reversed = self.sequence(
            container,
            Demand::of(Effect::Total),
            empty,
            &mut |body, element, state| {
                let element = body.word(&element.value);
                smallvec![(body.cons(element, state[0].0), Repr::Any)]
            },
        );
        let element = self.store.element(&container.ty);
        self.walk_list(
            container.span,
            reversed[0].0,
            &element,
            Links::Built,
            state,
            &mut step,
        )[0]
        .0
    }
}

/// Whether `f(x, f(y, z))` is always `f(y, f(x, z))`, errors included. It is so when the
/// function only combines its second operand, by one associative and commutative operator, with
/// things that do not depend on it.
fn is_order_blind(store: &Store, function: &Expr, effect: Effect) -> bool {
    let (pattern, body): (&Pattern, &Expr) = match &function.kind {
        ExprKind::Lambda(pattern, body) => (pattern, body),
        ExprKind::Global(def, _) => match &equations(&store[*def])[..] {
            [only] if only.patterns.len() == 1 => (only.patterns[0], only.body),
            _ => return false,
        },
        _ => return false,
    };
    let PatternKind::Tuple(operands) = &pattern.kind else {
        return false;
    };
    let [
        _,
        Pattern {
            kind: PatternKind::Var(total),
            ..
        },
    ] = &operands[..]
    else {
        return false;
    };
    // A connective may skip its right operand, so even divergence could depend on the order.
    let tolerated = |operator: Prim| {
        if operator.is_connective() {
            Effect::Total
        } else {
            Effect::Diverges
        }
    };
    accumulates(store, body, total.id).is_some_and(|operator| effect <= tolerated(operator))
}

/// The associative and commutative operator by which every branch of the expression adds to
/// `total`, if it uses `total` in no other way.
pub(crate) fn accumulates(store: &Store, expr: &Expr, total: LocalId) -> Option<Prim> {
    let mut accumulation = Accumulation {
        store,
        total,
        operator: None,
    };
    accumulation
        .is_only_use(expr)
        .then_some(accumulation.operator)?
}

struct Accumulation<'a> {
    store: &'a Store,
    total: LocalId,
    operator: Option<Prim>,
}

impl Accumulation<'_> {
    fn is_only_use(&mut self, expr: &Expr) -> bool {
        let total = self.total;
        let is_free = |expr: &Expr| uses(expr, total) == 0;
        match &expr.kind {
            ExprKind::Local(local) => local.id == total,
            ExprKind::Let(bindings, body) => {
                bindings.iter().all(|binding| is_free(&binding.value)) && self.is_only_use(body)
            }
            ExprKind::Case(branches) => branches.iter().all(|branch| {
                let mut guards = branch.guards.iter().map(|guard| match guard {
                    Guard::If(expr) | Guard::Is(expr, _) => expr,
                    Guard::Let(binding) => &binding.value,
                });
                guards.all(is_free) && self.is_only_use(&branch.body)
            }),
            ExprKind::Call(call) => {
                let is_symmetric = match call.prim {
                    Prim::Add | Prim::Mul => self.store.is_number(&expr.ty),
                    Prim::And | Prim::Or => self.store.base(&expr.ty) == Some(Base::Bool),
                    Prim::Min | Prim::Max | Prim::Union | Prim::Intersect => {
                        self.store.is_plain(&expr.ty)
                    }
                    _ => false,
                };
                is_symmetric
                    && *self.operator.get_or_insert(call.prim) == call.prim
                    && (0..2).any(|side| {
                        is_free(&call.args[1 - side]) && self.is_only_use(&call.args[side])
                    })
            }
            _ => false,
        }
    }
}
