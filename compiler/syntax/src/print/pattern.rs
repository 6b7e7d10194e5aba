//! Prints patterns, which look like the corresponding terms.

use std::fmt;

use super::{Precedence, Printer, literal};
use crate::ast::{ArithOp, BinaryOp, Pattern, PatternKind, Side, UnaryOp};

fn operator(op: ArithOp) -> BinaryOp {
    match op {
        ArithOp::Add => BinaryOp::Add,
        ArithOp::Sub => BinaryOp::Sub,
        ArithOp::Mul => BinaryOp::Mul,
    }
}

fn precedence(pattern: &Pattern) -> Precedence {
    match &pattern.kind {
        PatternKind::Left(_) | PatternKind::Right(_) => Precedence::APPLICATION,
        PatternKind::Cons(..) => Precedence::of(BinaryOp::Cons),
        PatternKind::Frac(..) => Precedence::of(BinaryOp::Div),
        PatternKind::Arith(op, ..) => Precedence::of(operator(*op)),
        PatternKind::Neg(_) => Precedence::new(UnaryOp::Neg.level(), UnaryOp::Neg.fixity()),
        PatternKind::Ascribe(..) => Precedence::ASCRIPTION,
        _ => Precedence::ATOM,
    }
}

impl Printer<'_, '_> {
    pub(super) fn pattern(&mut self, pattern: &Pattern) -> fmt::Result {
        let own = precedence(pattern);
        match &pattern.kind {
            PatternKind::Wildcard => self.text("_"),
            PatternKind::Var(name) => self.out.write_str(self.scope.printed(name)),
            PatternKind::Literal(value) => self.text(&literal::in_pattern(value)),
            PatternKind::Tuple(parts) => {
                self.parenthesised(true, |this| this.commas(parts, Self::pattern))
            }
            PatternKind::List(parts) => {
                self.text("[")?;
                self.commas(parts, Self::pattern)?;
                self.text("]")
            }
            PatternKind::Left(inner) => self
                .text("left")
                .and_then(|()| self.pattern_argument(inner)),
            PatternKind::Right(inner) => self
                .text("right")
                .and_then(|()| self.pattern_argument(inner)),
            PatternKind::Neg(inner) => self
                .text("-")
                .and_then(|()| self.part(inner, own, Side::Right)),
            PatternKind::Ascribe(inner, ty) => {
                self.part(inner, own, Side::Left)?;
                write!(self.out, " : {ty}")
            }
            PatternKind::Cons(left, right) | PatternKind::Frac(left, right) => {
                self.part(left, own, Side::Left)?;
                self.text(if matches!(pattern.kind, PatternKind::Cons(..)) {
                    " :: "
                } else {
                    " / "
                })?;
                self.part(right, own, Side::Right)
            }
            PatternKind::Arith(op, inner, constant, Side::Right) => {
                self.part(inner, own, Side::Left)?;
                write!(self.out, " {} ", operator(*op).spelling())?;
                self.operand(constant, own, Side::Right)
            }
            PatternKind::Arith(op, inner, constant, Side::Left) => {
                self.operand(constant, own, Side::Left)?;
                write!(self.out, " {} ", operator(*op).spelling())?;
                self.part(inner, own, Side::Right)
            }
        }
    }

    pub(super) fn pattern_argument(&mut self, pattern: &Pattern) -> fmt::Result {
        self.parenthesised(!matches!(pattern.kind, PatternKind::Tuple(_)), |this| {
            this.pattern(pattern)
        })
    }

    fn part(&mut self, pattern: &Pattern, parent: Precedence, side: Side) -> fmt::Result {
        self.parenthesised(
            precedence(pattern).needs_parentheses(parent, side),
            |this| this.pattern(pattern),
        )
    }
}
