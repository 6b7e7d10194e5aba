//! Literals, and constant expressions that are worth evaluating only once.

use discoc_check::{Child, Container, Element, Expr, ExprKind, Literal, Prim};
use discoc_diagnostics::Span;
use discoc_ir::{Atom, GlobalId, Op, Repr};
use discoc_runtime::layout::SMALL_MAX;
use discoc_runtime::{CellKind, exports};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use crate::body::{Body, site};

/// A list literal with more elements than this is built from the front, so that few values are
/// live at a time.
const MAX_LIVE_ELEMENTS: usize = 8;

/// The most elements of a list literal that one function computes.
const MAX_COMPUTED_ELEMENTS: usize = 200;

/// The constant expressions that may be evaluated often and would allocate each time, such as
/// `2^64` or `{1, 2}`. Each becomes a global, which is evaluated when it is first reached.
#[derive(Default)]
pub(crate) struct Hoisted {
    /// By the node's address.
    globals: FxHashMap<*const Expr, Option<GlobalId>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Constancy {
    /// Small integers and static cells.
    Free,
    Costly,
    Variable,
}

/// The value of a literal that is one small word.
pub(crate) fn small_literal(literal: &Literal) -> Option<i64> {
    match literal {
        Literal::Bool(truth) => Some((*truth).into()),
        Literal::Char(code) => Some((*code).into()),
        Literal::Natural(natural) => natural.to_i64().filter(|&value| value <= SMALL_MAX),
        Literal::Unit | Literal::Decimal(_) | Literal::String(_) => None,
    }
}

pub(crate) fn small(expr: &Expr) -> Option<i64> {
    match &expr.kind {
        ExprKind::Literal(literal) => small_literal(literal),
        _ => None,
    }
}

fn small_parts(fraction: &BigRational) -> Option<(i64, i64)> {
    let [top, bottom] = [fraction.numer(), fraction.denom()]
        .map(|part| part.to_i64().filter(|&part| part <= SMALL_MAX));
    top.zip(bottom)
}

/// Whether the expression is plain data that lowering puts in static cells.
fn is_static(expr: &Expr) -> bool {
    let signed = |expr: &Expr| match &expr.kind {
        ExprKind::Call(call) if call.prim == Prim::Neg => small(&call.args[0]).is_some(),
        _ => small(expr).is_some(),
    };
    match &expr.kind {
        ExprKind::Literal(Literal::Natural(_)) => small(expr).is_some(),
        ExprKind::Literal(Literal::Decimal(decimal)) => small_parts(decimal).is_some(),
        ExprKind::Literal(_) => true,
        ExprKind::Tuple(parts) => parts.iter().all(is_static),
        ExprKind::Container(Container::List, elements, None) => {
            elements.iter().all(|element| is_static(&element.value))
        }
        ExprKind::Call(call) => match (call.prim, &call.args[..]) {
            (Prim::Left | Prim::Right, [content]) => is_static(content),
            (Prim::Div, [top, bottom]) => {
                signed(top) && small(bottom).is_some_and(|bottom| bottom > 0)
            }
            _ => signed(expr),
        },
        _ => false,
    }
}

impl Hoisted {
    /// Finds the constants in a tree. `is_repeated` tells whether it may be evaluated often.
    pub fn scan(&mut self, expr: &Expr, is_repeated: bool) {
        if self.constancy(expr, is_repeated) == Constancy::Costly && is_repeated {
            self.globals.insert(expr, None);
        }
    }

    /// Forgets the trees scanned so far, before their memory is used again.
    pub fn clear(&mut self) {
        self.globals.clear();
    }

    pub fn contains(&self, expr: &Expr) -> bool {
        self.globals.contains_key(&std::ptr::from_ref(expr))
    }

    fn constancy(&mut self, expr: &Expr, is_repeated: bool) -> Constancy {
        use ExprKind::{Comprehension, Lambda, Quantified};
        let is_repeated =
            is_repeated || matches!(expr.kind, Lambda(..) | Comprehension(..) | Quantified(..));
        let (mut constancy, mut costly) = (own_constancy(expr), Vec::new());
        Child::Expr(expr).for_each_child(&mut |child| {
            if let Child::Expr(child) = child {
                let of_child = self.constancy(child, is_repeated);
                costly.extend((of_child == Constancy::Costly).then_some(std::ptr::from_ref(child)));
                constancy = constancy.max(of_child);
            }
        });
        if constancy == Constancy::Variable && is_repeated {
            self.globals
                .extend(costly.into_iter().map(|child| (child, None)));
        }
        constancy
    }
}

/// What a node is if its children are free.
fn own_constancy(expr: &Expr) -> Constancy {
    use Prim::*;
    match &expr.kind {
        ExprKind::Literal(Literal::Natural(_) | Literal::Decimal(_)) if !is_static(expr) => {
            Constancy::Costly
        }
        ExprKind::Literal(_)
        | ExprKind::Tuple(_)
        | ExprKind::Container(Container::List, _, None) => Constancy::Free,
        ExprKind::Container(_, elements, None) if elements.is_empty() => Constancy::Free,
        ExprKind::Container(_, _, None) => Constancy::Costly,
        ExprKind::Call(call) => match (call.prim, &call.args[..]) {
            (Pow, [base, exponent]) => {
                let power = || small(base)?.checked_pow(small(exponent)?.try_into().ok()?);
                if power().is_some_and(|power| power <= SMALL_MAX) {
                    Constancy::Free
                } else {
                    Constancy::Costly
                }
            }
            (Add | Sub | Mul | Monus | Neg | Left | Right | Cons, _) => Constancy::Free,
            (Div, _) if is_static(expr) => Constancy::Free,
            (Div | Factorial | Choose | Sqrt | Map, _) => Constancy::Costly,
            _ => Constancy::Variable,
        },
        _ => Constancy::Variable,
    }
}

impl Body<'_> {
    pub fn hoisted_value(&mut self, expr: &Expr) -> Option<Atom> {
        let (key, repr) = (std::ptr::from_ref(expr), self.repr(&expr.ty));
        let global = (*self.hoisted.globals.get(&key)?).unwrap_or_else(|| {
            let (init, _) = self.closure("constant", expr.span, repr, |body| {
                let value = body.compute(expr);
                body.b.ret(value);
            });
            self.program().add_global("constant", Some(init))
        });
        self.hoisted.globals.insert(key, Some(global));
        Some(self.b.bind_at(site(expr.span), repr, Op::Global(global)))
    }

    pub fn literal(&mut self, span: Span, literal: &Literal) -> Atom {
        if let Some(value) = small_literal(literal) {
            return Atom::Small(value);
        }
        let (digits, repr) = match literal {
            Literal::String(text) => {
                return text.iter().rev().fold(Atom::NIL, |tail, &code| {
                    self.cons(Atom::Small(code.into()), tail)
                });
            }
            Literal::Natural(natural) => (natural.to_string(), Repr::Int),
            Literal::Decimal(decimal) => match small_parts(decimal) {
                Some((top, bottom)) => return self.fraction(top, bottom),
                None => (decimal.to_string(), Repr::Any),
            },
            _ => return Atom::UNIT,
        };
        let digits = self.program().bytes(digits.as_bytes());
        self.runtime(span, &exports::NUMBER, repr, &[digits])
    }

    /// The quotient of a small integer by a positive one, in static data.
    pub fn fraction(&mut self, top: i64, bottom: i64) -> Atom {
        let common = top.gcd(&bottom);
        let parts = [top / common, bottom / common].map(Atom::Small);
        if bottom == common {
            parts[0]
        } else {
            self.construct(CellKind::Fraction, parts.into_iter().collect())
        }
    }

    /// The list of the elements' values. Code generation takes more than linear time in the size
    /// of a function, so a long list that needs code is made in pieces.
    pub fn list_of(&mut self, span: Span, elements: &[Element]) -> Atom {
        let computed = elements.iter().filter(|element| !is_static(&element.value));
        if computed.count() <= MAX_COMPUTED_ELEMENTS {
            return self.list(elements, |body, element| body.value(&element.value));
        }
        let pieces: Vec<&[Element]> = elements.chunks(MAX_COMPUTED_ELEMENTS).collect();
        let pieces = self.list(&pieces, |body, piece| {
            let (id, captures) = body.closure("elements", span, Repr::Any, |body| {
                let list = body.list_of(span, piece);
                body.b.ret(list);
            });
            body.b
                .bind_at(site(span), Repr::Any, Op::Call(id, captures))
        });
        self.runtime(span, &exports::LIST_JOIN, Repr::Any, &[pieces])
    }

    /// A list of the items' values, evaluated in order. A constant end of it is static data.
    pub fn list<T>(
        &mut self,
        items: &[T],
        mut evaluate: impl FnMut(&mut Self, &T) -> Atom,
    ) -> Atom {
        let (mut chain, mut waiting, mut live) = (None, Vec::new(), 0);
        for item in items {
            let value = evaluate(self, item);
            waiting.push(value);
            live += usize::from(value.var().is_some());
            if live > MAX_LIVE_ELEMENTS {
                let (_, hole) = chain.get_or_insert_with(|| {
                    let root = self.open_list();
                    (root, root)
                });
                *hole = waiting
                    .drain(..)
                    .fold(*hole, |hole, value| self.extend_list(hole, value));
                live = 0;
            }
        }
        let last = waiting
            .into_iter()
            .rev()
            .fold(Atom::NIL, |tail, head| self.cons(head, tail));
        chain.map_or(last, |(root, hole)| {
            self.b.bind(Repr::Any, Op::CloseChain { root, hole, last })
        })
    }

    pub fn open_list(&mut self) -> Atom {
        self.b.bind(Repr::Scalar, Op::OpenChain)
    }

    pub fn extend_list(&mut self, hole: Atom, element: Atom) -> Atom {
        let fields = [element, Atom::NIL].into_iter().collect();
        self.b.bind(
            Repr::Scalar,
            Op::ExtendChain {
                hole,
                kind: CellKind::Cons,
                fields,
                next: 1,
            },
        )
    }
}
