//! Advice for mixing up numbers, Booleans and propositions.

use discoc_diagnostics::Help;
use discoc_syntax::ast::{BinaryOp, TermKind};

use crate::explain::blame::Mismatch;
use crate::explain::trial::surround;
use crate::explain::words::note;
use crate::infer::Need;
use crate::{Base, Type};

impl Mismatch<'_> {
    pub(super) fn truth_value(&self) -> Option<Help> {
        self.bare_alternative()
            .or_else(|| self.chained_boolean())
            .or_else(|| self.conversion())
    }

    /// `x == 1 or 2`.
    fn bare_alternative(&self) -> Option<Help> {
        let whole = self
            .path
            .iter()
            .take(3)
            .find(|term| term.span.start < self.origin.span.start)?;
        let TermKind::Binary(BinaryOp::Or | BinaryOp::And, _, first, _) = &whole.kind else {
            return None;
        };
        let TermKind::Binary(_, _, _, compared) = &first.kind else {
            return None;
        };
        let opening = self
            .case
            .text(first.span.before().to(compared.span.before()));
        let edits = surround(self.origin.span, opening, "");
        self.case.offer(
            "each side needs a comparison of its own: {}.",
            whole.span,
            edits,
        )
    }

    /// `a < b == true`.
    fn chained_boolean(&self) -> Option<Help> {
        let chain = self.path.get(1)?;
        let TermKind::Chain(first, links) = &chain.kind else {
            return None;
        };
        let edits = surround(
            first.span.to(links.iter().rev().nth(1)?.right.span),
            "(",
            ")",
        );
        let message = "comparisons in a row each compare their two neighbours. To compare a result, write {}.";
        self.case.offer(message, chain.span, edits)
    }

    fn conversion(&self) -> Option<Help> {
        let term = self.term()?;
        let shown = self.case.quote(term.span, "`…`");
        let shown = shown.trim_matches('`');
        let is_number = |ty: Type| matches!(ty, Type::Base(base) if base.is_number());
        match (self.found_type(), self.needed_type(), self.need()) {
            (Type::Base(Base::Prop), Type::BOOL, _) => {
                let message = "{} decides it, but never ends if there are infinitely many cases to try. \
                               A quantifier over a list or set, as in `forall x in [1 .. 9]. …`, is a Boolean.";
                self.case
                    .offer(message, term.span, self.case.call_on("holds", term))
            }
            (_, _, Need::Test | Need::Claim) => Some(note(format!(
                "say what it should be equal to: `{shown} == …`."
            ))),
            (found, Type::Base(Base::Bool | Base::Prop), _)
                if is_number(found.clone()) && !matches!(term.kind, TermKind::Literal(_)) =>
            {
                Some(note(format!(
                    "a number is neither true nor false. Compare it, as in `{shown} == 0`."
                )))
            }
            (Type::BOOL, needed, _)
                if is_number(needed.clone()) && !matches!(self.need(), Need::Result) =>
            {
                Some(note(format!(
                    "a Boolean is not a number. To count it as one, write `{{? 1 if {shown}, 0 otherwise ?}}`."
                )))
            }
            _ => None,
        }
    }
}
