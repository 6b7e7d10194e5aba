//! A number that could be negative, or a fraction, where that is not allowed.

use discoc_diagnostics::{Diagnostic, Edit, Help, Span};
use discoc_syntax::ast::{self, BaseType, BinaryOp, Literal, Term, TermKind, TypeKind, UnaryOp};
use num_traits::ToPrimitive;

use crate::explain::blame::Mismatch;

use crate::explain::Subject;
use crate::explain::tree::name_of;
use crate::explain::trial::replace;
use crate::explain::words::one;
use crate::infer::Need;
use crate::subterms::children;
use crate::{Base, Prim, Type};

#[derive(Clone, Copy, PartialEq)]
enum Excess {
    Sign,
    Fraction,
}

impl<'a> Mismatch<'a> {
    pub(in crate::explain) fn wrong_number(&self) -> Option<Diagnostic> {
        let clash = self
            .clash
            .as_ref()
            .filter(|clash| clash.numbers().is_some())?;
        let excess = if clash.is_fraction() {
            Excess::Fraction
        } else {
            Excess::Sign
        };
        let culprit = self.culprit(self.term()?, excess);
        if !clash.outermost && self.number_type(culprit).is_none() {
            return None;
        }
        let is_literal = |term: &Term| matches!(term.kind, TermKind::Literal(_));
        let state = match (&culprit.kind, excess) {
            (TermKind::Unary(_, operand), Excess::Sign) if is_literal(operand) => "is negative",
            (_, Excess::Sign) => "could be negative",
            (TermKind::Literal(_), _) => "is a decimal",
            (_, Excess::Fraction) => "could be a fraction",
        };
        let wanted = one(self.case.store, &self.needed.ty);
        let requirement = self.requirement(self.need(), &wanted);
        let message = format!(
            "{} {state}, but {requirement}.",
            self.case.quote(culprit.span, "this number")
        );
        let error = self
            .error(message)
            .label(culprit.span, self.reason(culprit, excess));
        let mut error = self.with_sources(error, &wanted);
        if !self.origin.span.contains(culprit.span) {
            error = error.label(self.origin.span, "its value is used here");
        }
        error.helps.extend(self.remedy(culprit, excess));
        error.helps.extend(self.successor_pattern(culprit));
        error
            .helps
            .extend(self.widened(clash.is_negative(), clash.is_fraction()));
        Some(error)
    }

    fn number_type(&self, term: &Term) -> Option<Base> {
        match self.type_of(term)? {
            Type::Base(base) if base.is_number() => Some(base),
            _ => None,
        }
    }

    /// Whether the term is, or holds, a number with the excess.
    fn has(&self, term: &Term, excess: Excess) -> bool {
        fn holds(ty: &Type, excess: Excess) -> bool {
            match (ty, excess) {
                (Type::Base(base), Excess::Sign) => base.has_negatives(),
                (Type::Base(base), Excess::Fraction) => base.has_fractions(),
                (Type::Fun(_, result), _) => holds(result, excess),
                _ => ty.parts().into_iter().any(|part| holds(part, excess)),
            }
        }
        self.type_of(term).is_some_and(|ty| holds(&ty, excess))
    }

    /// The innermost term that the excess comes from.
    fn culprit(&self, term: &'a Term, excess: Excess) -> &'a Term {
        let term = term.unparenthesised();
        let sources = match (&term.kind, excess) {
            (
                TermKind::Binary(BinaryOp::Sub | BinaryOp::Mod, ..)
                | TermKind::Unary(UnaryOp::Neg, _),
                Excess::Sign,
            )
            | (TermKind::Binary(BinaryOp::Div, ..), Excess::Fraction)
            | (TermKind::Ascribe(..), _) => vec![],
            (TermKind::Binary(BinaryOp::Pow, _, base, _), _) => vec![&**base],
            (TermKind::Name(_), _) => {
                let value = self
                    .walker
                    .uses
                    .iter()
                    .find(|usage| usage.span == term.span)
                    .and_then(|usage| usage.value);
                value
                    .and_then(|value| self.case.subject.path(value).first().copied())
                    .into_iter()
                    .collect()
            }
            (TermKind::Apply(function, argument), _) if self.passes_on(function) => {
                vec![&**argument]
            }
            (TermKind::Apply(..), _) => vec![],
            (TermKind::Let(_, body) | TermKind::Comprehension(_, body, _), _) => vec![&**body],
            (TermKind::Case(branches), _) => branches.iter().map(|branch| &branch.body).collect(),
            _ => children(term),
        };
        let is_source = |source: &&Term| match &source.kind {
            // The operands of a primitive have no type as a tuple.
            TermKind::Tuple(parts) => parts.iter().any(|part| self.has(part, excess)),
            _ => self.has(source, excess),
        };
        sources
            .into_iter()
            .find(is_source)
            .map_or(term, |source| self.culprit(source, excess))
    }

    /// Whether a function is a primitive or polymorphic, so that its result follows its argument.
    fn passes_on(&self, function: &Term) -> bool {
        name_of(function).is_some_and(|name| match self.case.context.visible.defs(name).first() {
            _ if self.binder_of(function.span).is_some() => false,
            Some(&def) => self.case.store[def].scheme.params > 0,
            None => Prim::from_name(name).is_some(),
        })
    }

    fn reason(&self, culprit: &Term, excess: Excess) -> String {
        match (&culprit.kind, excess) {
            (TermKind::Binary(BinaryOp::Sub, ..), Excess::Sign) => {
                "subtracting can go below 0".into()
            }
            (TermKind::Binary(BinaryOp::Mod, ..), _) => {
                "the remainder of an integer counts as an integer".into()
            }
            (TermKind::Binary(BinaryOp::Div, ..), Excess::Fraction) => {
                "`/` does not round, so it gives a fraction".into()
            }
            (TermKind::Binary(BinaryOp::Pow, ..), Excess::Fraction) => {
                "a negative exponent gives a fraction".into()
            }
            _ => format!(
                "this is {}",
                one(self.case.store, &self.type_of(culprit).unwrap_or(Type::Q))
            ),
        }
    }

    fn remedy(&self, culprit: &'a Term, excess: Excess) -> Option<Help> {
        let narrowed = |term: &Term| match term.kind {
            TermKind::Binary(BinaryOp::Sub, at, ..) => Some(replace(at, ".-")),
            TermKind::Binary(BinaryOp::Div, at, ..) => Some(replace(at, "//")),
            _ => None,
        };
        let advise = |message, term| {
            let others = self
                .case
                .subject
                .terms()
                .into_iter()
                .filter_map(narrowed)
                .collect();
            Some(
                self.case
                    .advise(message, culprit.span, vec![narrowed(term)?], others),
            )
        };
        let wrap = |message, function| {
            self.case
                .offer(message, culprit.span, self.case.call_on(function, culprit))
        };
        match (&culprit.kind, excess) {
            _ if matches!(self.need(), Need::Operand(operation, Some(1)) if operation.prim == Prim::Pow) =>
            {
                let message = "Disco has no roots but `sqrt(n)`, which rounds down. To divide and round down, use `//`.";
                Some(Help {
                    message: message.into(),
                    edits: vec![],
                })
            }
            (TermKind::Binary(BinaryOp::Sub, ..), Excess::Sign) => {
                advise("write {}, which stops at 0.", culprit)
            }
            (TermKind::Binary(BinaryOp::Div, ..), Excess::Fraction) => {
                advise("write {}, which rounds down.", culprit)
            }
            (TermKind::Binary(BinaryOp::Pow, _, _, exponent), Excess::Fraction) => advise(
                "write {}, so that the exponent stops at 0.",
                self.culprit(exponent, Excess::Sign),
            ),
            (TermKind::Unary(..) | TermKind::Literal(_), _) => None,
            (_, Excess::Sign) => wrap("if the sign does not matter, write {}.", "abs"),
            (_, Excess::Fraction) => wrap("to round it down, write {}.", "floor"),
        }
    }

    /// The use of a local name and the constant, if the term is like `n - 1`.
    fn predecessor(&self, term: &Term) -> Option<(Span, u32)> {
        let TermKind::Binary(BinaryOp::Sub, _, left, right) = &term.kind else {
            return None;
        };
        match &right.kind {
            TermKind::Literal(Literal::Natural(constant)) => {
                Some((self.binder_of(left.span)?, constant.to_u32()?))
            }
            _ => None,
        }
    }

    /// Rewrites `f(n) = n * f(n - 1)` as `f(k + 1) = (k + 1) * f(k)`.
    fn successor_pattern(&self, culprit: &Term) -> Option<Help> {
        let (binder, _) = self
            .predecessor(culprit)
            .filter(|_| self.case.trials.get() > 0)?;
        let is_recursion = self.origin.span == culprit.span && self.declarer(self.need()).is_some();
        let clauses = Some(self.case.subject.clauses()).filter(|_| is_recursion)?;
        let clause = clauses
            .iter()
            .find(|clause| clause.span.contains(binder) && !clause.body.span.contains(binder))?;
        let terms = self.case.subject.terms();
        let steps = terms.iter().filter_map(|term| {
            Some((
                term.span,
                self.predecessor(term).filter(|(b, _)| *b == binder)?.1,
            ))
        });
        let steps: Vec<(Span, u32)> = steps.collect();
        let most = steps.iter().map(|(_, step)| *step).max()?;
        let is_unused = |name: &&str| {
            !self
                .case
                .text(clause.span)
                .split(|c: char| !c.is_alphabetic())
                .any(|word| word == *name)
        };
        let fresh = ["k", "m", "j"].into_iter().find(is_unused)?;
        let text = &self.case.context.sources.file(binder.file).text;
        let shifted = |span: Span, by: u32| {
            let (before, after) = (
                text[..span.start as usize].trim_end(),
                text[span.end as usize..].trim_start(),
            );
            let is_enclosed = before.ends_with(['(', ',']) && after.starts_with([')', ','])
                || span == clause.body.span;
            match by {
                0 => replace(span, fresh),
                _ if is_enclosed || self.case.text(span).starts_with('(') && span != binder => {
                    replace(span, format!("{fresh} + {by}"))
                }
                _ => replace(span, format!("({fresh} + {by})")),
            }
        };
        let uses = self
            .walker
            .uses
            .iter()
            .filter(|usage| usage.binder == binder);
        let plain = uses.filter(|usage| !steps.iter().any(|(span, _)| span.contains(usage.span)));
        let mut edits: Vec<Edit> = plain
            .map(|usage| usage.span)
            .chain([binder])
            .map(|span| shifted(span, most))
            .collect();
        edits.extend(steps.iter().map(|&(span, step)| shifted(span, most - step)));
        let rest = match (clauses.len(), most) {
            (1, 1) => ", and add a clause for 0",
            (1, _) => ", and add clauses for the smaller numbers",
            _ => "",
        };
        self.case.offer(
            &format!("or let a pattern do the subtracting: {{}}{rest}."),
            clause.span,
            edits,
        )
    }

    /// Offers a wider number type in the signature or annotation that the need comes from.
    pub(in crate::explain) fn widened(&self, negative: bool, fraction: bool) -> Option<Help> {
        let wider = |written: &ast::Type| {
            let (has_sign, has_fractions) = match written.kind {
                TypeKind::Base(BaseType::Natural) => (false, false),
                TypeKind::Base(BaseType::Integer) => (true, false),
                TypeKind::Base(BaseType::Fractional) => (false, true),
                _ => return None,
            };
            let name = [["N", "F"], ["Z", "Q"]][usize::from(has_sign || negative)]
                [usize::from(has_fractions || fraction)];
            Some(replace(written.span, name))
        };
        let Subject::Definition(id, _) = self.case.subject else {
            return None;
        };
        let signature = self
            .case
            .signature()
            .filter(|_| self.declarer(self.need()) == Some(id))?;
        let allowed = if fraction {
            "fractions"
        } else {
            "negative numbers"
        };
        let message = format!("to allow {allowed}, declare {{}}.");
        [self.declared(self.need())?.ty, &signature.ty]
            .into_iter()
            .find_map(|part| {
                let edits = crate::explain::tree::types_within(part)
                    .into_iter()
                    .filter_map(wider)
                    .collect();
                self.case.offer(&message, signature.span, edits)
            })
    }
}
