//! Atoms side by side: application or multiplication.
//!
//! The grammar reads a run of atoms as one operand. A product binds only a little more tightly
//! than `*`, though, so the constructors here move it out of any tighter operator: `4a^3` is read
//! as `(4·a)^3` and built as `4·(a^3)`.

use discoc_diagnostics::Span;

use crate::ast::{BinaryOp, Literal, Term, TermKind, UnaryOp};

fn join(kind: impl FnOnce(Box<Term>, Box<Term>) -> TermKind, left: Term, right: Term) -> Term {
    Term::new(
        left.span.to(right.span),
        kind(Box::new(left), Box::new(right)),
    )
}

/// One or more atoms side by side.
pub fn run(atoms: Vec<Term>) -> Term {
    let is_product = atoms.len() > 1
        && matches!(
            atoms[0].unparenthesised().kind,
            TermKind::Literal(Literal::Natural(_) | Literal::Decimal(_))
                | TermKind::Product(..)
                | TermKind::Unary(..)
                | TermKind::Binary(..)
        );
    let kind = if is_product {
        TermKind::Product
    } else {
        TermKind::Apply
    };
    atoms
        .into_iter()
        .reduce(|left, right| join(kind, left, right))
        .expect("a run has an atom")
}

pub fn unary(op: UnaryOp, op_span: Span, operand: Term) -> Term {
    match operand.kind {
        TermKind::Product(left, right) if op == UnaryOp::Factorial => {
            join(TermKind::Product, *left, unary(op, op_span, *right))
        }
        TermKind::Product(left, right) => {
            join(TermKind::Product, unary(op, op_span, *left), *right)
        }
        _ => Term::new(
            op_span.to(operand.span),
            TermKind::Unary(op, Box::new(operand)),
        ),
    }
}

pub fn binary(left: Term, (op, op_span): (BinaryOp, Span), right: Term) -> Term {
    let tighter = op.level() > BinaryOp::Mul.level();
    match (left, right) {
        (
            Term {
                kind: TermKind::Product(far, near),
                ..
            },
            right,
        ) if tighter => join(TermKind::Product, *far, binary(*near, (op, op_span), right)),
        (
            left,
            Term {
                kind: TermKind::Product(near, far),
                ..
            },
        ) if tighter => join(TermKind::Product, binary(left, (op, op_span), *near), *far),
        (left, right) => join(
            |left, right| TermKind::Binary(op, op_span, left, right),
            left,
            right,
        ),
    }
}

/// Rewrites a [`TermKind::Product`] with what is known about names.
///
/// A factor that is a name with an `arity` above 0 is applied to that many of the atoms after
/// it, so `2f(x)^3` becomes `2 * (f(x))^3`. Every other gap becomes a multiplication whose
/// operator has an empty span. Products inside the factors are left as they are.
pub fn resolve_product(term: &Term, arity: &mut dyn FnMut(&str) -> usize) -> Term {
    let mut factors = Vec::new();
    collect_factors(term, &mut factors);
    let mut resolved = Vec::new();
    let mut rest = factors.iter().map(|&factor| factor.clone());
    while let Some(mut factor) = rest.next() {
        let wanted = if let TermKind::Name(name) = &factor.kind {
            arity(name)
        } else {
            0
        };
        for next in rest.by_ref().take(wanted) {
            factor = apply_to_first_atom(factor, next);
            if !matches!(factor.kind, TermKind::Apply(..)) {
                break;
            }
        }
        resolved.push(factor);
    }
    if resolved.len() == factors.len() {
        return regroup(term, &mut resolved.into_iter());
    }
    resolved
        .into_iter()
        .reduce(multiply)
        .expect("a product has a factor")
}

fn collect_factors<'a>(term: &'a Term, factors: &mut Vec<&'a Term>) {
    if let TermKind::Product(left, right) = &term.kind {
        collect_factors(left, factors);
        collect_factors(right, factors);
    } else {
        factors.push(term);
    }
}

/// Multiplies the factors, grouped as in `shape`.
fn regroup(shape: &Term, factors: &mut impl Iterator<Item = Term>) -> Term {
    match &shape.kind {
        TermKind::Product(left, right) => multiply(regroup(left, factors), regroup(right, factors)),
        _ => factors.next().expect("there is a factor for each leaf"),
    }
}

fn multiply(left: Term, right: Term) -> Term {
    let gap = Span {
        start: left.span.end,
        ..left.span
    };
    join(
        |left, right| TermKind::Binary(BinaryOp::Mul, gap, left, right),
        left,
        right,
    )
}

/// The factor's first atom may have been taken by an operator, like the `x` of `x^3`.
fn apply_to_first_atom(function: Term, factor: Term) -> Term {
    let span = function.span.to(factor.span);
    let kind = match factor.kind {
        TermKind::Binary(op, op_span, left, right) => TermKind::Binary(
            op,
            op_span,
            Box::new(apply_to_first_atom(function, *left)),
            right,
        ),
        TermKind::Unary(op, operand) => {
            TermKind::Unary(op, Box::new(apply_to_first_atom(function, *operand)))
        }
        _ => TermKind::Apply(Box::new(function), Box::new(factor)),
    };
    Term::new(span, kind)
}
