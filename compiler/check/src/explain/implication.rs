//! Warns of `=>` where implication seems to be meant. It is `>=`, and often checks as that.

use discoc_diagnostics::{Diagnostic, Kind, SourceMap, Span};

use super::trial::between;
use crate::{Expr, ExprKind, Prim, Store, Type};

impl Store {
    /// The warnings for a checked expression.
    pub fn expr_warnings(&self, sources: &SourceMap, expr: &Expr) -> Vec<Diagnostic> {
        let mut arrows = vec![];
        if sources.snippet(expr.span).contains("=>") {
            expr.walk(&mut |expr| arrows.extend(self.doubtful_arrow(sources, expr)));
        }
        let warning = |arrow| {
            Diagnostic::warning(
                Kind::Syntax,
                "`=>` means \"greater than or equal to\", not \"implies\".",
            )
            .label(arrow, "this is read as `>=`")
            .fix(
                "for implication, write `==>`. For the comparison, write `>=`.",
                arrow,
                "==>",
            )
        };
        arrows.into_iter().map(warning).collect()
    }

    /// A `=>` between Booleans, or between two comparisons that are written otherwise.
    fn doubtful_arrow(&self, sources: &SourceMap, expr: &Expr) -> Option<Span> {
        let arrow = |prim: Prim, left: &Expr, right: &Expr| {
            let gap = between(left.span, right.span);
            let start = gap.start
                + sources
                    .snippet(gap)
                    .find("=>")
                    .filter(|_| prim == Prim::Ge)? as u32;
            Some(Span {
                start,
                end: start + 2,
                ..gap
            })
        };
        let is_bool = |ty: &Type| self.expand(ty) == Type::BOOL;
        match &expr.kind {
            ExprKind::Call(call) if call.prim == Prim::Ge && is_bool(&call.params[0]) => {
                arrow(call.prim, &call.args[0], &call.args[1])
            }
            ExprKind::Chain(first, links) => {
                let lefts = [&**first]
                    .into_iter()
                    .chain(links.iter().map(|link| &link.right));
                let arrows: Vec<_> = lefts
                    .zip(links)
                    .map(|(left, link)| arrow(link.prim, left, &link.right))
                    .collect();
                let inner = arrows
                    .windows(3)
                    .find_map(|three| three[1].filter(|_| three[0].is_none()));
                inner.or_else(|| {
                    arrows
                        .iter()
                        .zip(links)
                        .find_map(|(arrow, link)| arrow.filter(|_| is_bool(&link.ty)))
                })
            }
            _ => None,
        }
    }
}
