//! Number patterns in general. `row` has cheaper tests for the commonest.

use discoc_check::{ArithOp, Base, Pattern, PatternKind, Prim, Type};
use discoc_ir::{Arith, Atom, BlockId};
use discoc_runtime::exports;

use crate::body::Body;
use crate::layout::Val;
use crate::types::Types;

impl Body<'_> {
    /// Leaves for `fail` unless the value meets the pattern's own condition. Gives the inner
    /// patterns, each with the number that it must match.
    pub(super) fn match_number<'e>(
        &mut self,
        pattern: &'e Pattern,
        value: Atom,
        fail: BlockId,
    ) -> Vec<(Val, &'e Pattern)> {
        let (span, ty) = (pattern.span, &pattern.ty);
        let base = self.store.base(ty).unwrap_or_else(|| {
            self.raise_crash(span, "an arithmetic pattern cannot match a graph.");
            Base::Q
        });
        let require = |body: &mut Self, prim, left, right| {
            let holds = body.compare(span, prim, ty, left, right);
            body.b.require(holds, fail);
        };
        let part = |value, inner: &'e Pattern| (Val::Word(value, inner.ty.clone()), inner);
        match &pattern.kind {
            PatternKind::Literal(literal) => {
                let expected = self.literal(span, literal);
                require(self, Prim::Eq, value, expected);
                vec![]
            }
            PatternKind::Arith(op, inner, constant, _) => {
                let constant = self.value(constant);
                let inverse = match op {
                    ArithOp::Add if base.has_negatives() => Arith::Sub,
                    ArithOp::Add => {
                        require(self, Prim::Le, constant, value);
                        Arith::Sub
                    }
                    ArithOp::Sub => Arith::Add,
                    ArithOp::Mul if base.has_fractions() => Arith::Div,
                    ArithOp::Mul => {
                        require(self, Prim::Divides, constant, value);
                        Arith::FloorDiv
                    }
                };
                vec![part(self.arith(span, inverse, ty, value, constant), inner)]
            }
            PatternKind::Neg(inner) => {
                require(self, Prim::Lt, value, Atom::Small(0));
                vec![part(
                    self.arith(span, Arith::Sub, ty, Atom::Small(0), value),
                    inner,
                )]
            }
            PatternKind::Frac(top, bottom) => {
                let integer = self.repr(&Type::Z);
                let numerator = self.runtime(span, &exports::NUMERATOR, integer, &[value]);
                let denominator = self.runtime(span, &exports::DENOMINATOR, integer, &[value]);
                vec![part(numerator, top), part(denominator, bottom)]
            }
            _ => unreachable!("only number patterns are computed"),
        }
    }
}
