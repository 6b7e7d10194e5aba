//! Written containers, and the runtime's operations on whole ones.

use discoc_check::{Base, Container, Element, Expr, ExprKind, Prim, Type};
use discoc_diagnostics::Span;
use discoc_ir::{Atom, Repr};
use discoc_runtime::RuntimeFn;
use discoc_runtime::exports::*;

use crate::body::Body;
use crate::types::Types;

/// A set or bag literal of up to this many elements is taken one element at a time.
const FEW: usize = 4;

/// The empty set or bag.
pub(crate) const EMPTY: Atom = Atom::Small(0);

/// What does a primitive's work on one kind of container. A conversion may need nothing.
pub(super) fn operation(prim: Prim, container: Container) -> Option<&'static RuntimeFn> {
    let (list, bag, set): (Option<&RuntimeFn>, _, _) = match prim {
        Prim::Abs => (Some(&LIST_SIZE), Some(&BAG_SIZE), Some(&SET_SIZE)),
        Prim::Elem => (Some(&LIST_ELEM), Some(&BAG_ELEM), Some(&SET_ELEM)),
        Prim::Product => (Some(&LIST_PRODUCT), Some(&BAG_PRODUCT), Some(&SET_PRODUCT)),
        Prim::Join => (Some(&LIST_JOIN), Some(&BAG_JOIN), Some(&SET_JOIN)),
        Prim::List => (None, Some(&BAG_TO_LIST), Some(&SET_TO_LIST)),
        Prim::Bag => (Some(&LIST_TO_BAG), None, Some(&SET_TO_BAG)),
        Prim::Set => (Some(&LIST_TO_SET), Some(&BAG_TO_SET), None),
        Prim::Union => (None, Some(&BAG_UNION), Some(&SET_UNION)),
        Prim::Intersect => (None, Some(&BAG_INTERSECT), Some(&SET_INTERSECT)),
        Prim::Difference => (None, Some(&BAG_DIFFERENCE), Some(&SET_DIFFERENCE)),
        Prim::Subset => (None, Some(&BAG_SUBSET), Some(&SET_SUBSET)),
        Prim::Power => (None, Some(&BAG_POWER), Some(&SET_POWER)),
        Prim::Merge => (None, Some(&BAG_MERGE), Some(&SET_MERGE)),
        _ => unreachable!("`{}` takes no container", prim.name()),
    };
    match container {
        Container::List => list,
        Container::Bag => bag,
        Container::Set => set,
    }
}

impl Body<'_> {
    pub fn container(&mut self, expr: &Expr, container: Container, elements: &[Element]) -> Atom {
        let has_counts = elements.iter().any(|element| element.count.is_some());
        if container == Container::List || elements.len() > FEW && !has_counts {
            let list = self.list_of(expr.span, elements);
            return self.convert_list(expr.span, list, container);
        }
        elements.iter().fold(EMPTY, |whole, element| {
            let (value, count) = self.counted(element);
            self.insert(element.value.span, container, whole, value, count)
        })
    }

    pub fn ellipsis(
        &mut self,
        expr: &Expr,
        container: Container,
        terms: &[Element],
        end: &Expr,
    ) -> Atom {
        if terms.iter().any(|term| term.count.is_some()) {
            return self.raise_crash(
                expr.span,
                "an ellipsis cannot continue elements that have a `#` count.",
            );
        }
        let bound = self.value(end);
        let list = if let [start] = terms {
            let start = self.value(&start.value);
            self.runtime(expr.span, &RANGE, Repr::Any, &[start, bound])
        } else {
            let terms = self.list(terms, |body, term| body.value(&term.value));
            self.until(expr.span, &end.ty, terms, bound)
        };
        self.convert_list(expr.span, list, container)
    }

    /// The on-demand list that continues several starting terms.
    pub fn until(&mut self, span: Span, ty: &Type, terms: Atom, bound: Atom) -> Atom {
        let until = if self.store.base(ty) == Some(Base::Char) {
            &UNTIL_CHAR
        } else {
            &UNTIL
        };
        self.runtime(span, until, Repr::Any, &[bound, terms])
    }

    /// Adds to a set or a bag. A set ignores the count.
    pub fn insert(
        &mut self,
        span: Span,
        container: Container,
        whole: Atom,
        value: Atom,
        count: Atom,
    ) -> Atom {
        match container {
            Container::Bag => self.runtime(span, &BAG_INSERT, Repr::Any, &[whole, value, count]),
            _ => self.runtime(span, &SET_INSERT, Repr::Any, &[whole, value]),
        }
    }

    /// `union` or `\` with a short literal, as insertions or removals.
    pub(super) fn update(
        &mut self,
        expr: &Expr,
        prim: Prim,
        left: &Expr,
        right: &Expr,
    ) -> Option<Atom> {
        let (whole, changes): (Atom, Vec<_>) = match (few_elements(left), few_elements(right)) {
            (_, Some(elements)) => (
                self.value(left),
                elements
                    .iter()
                    .map(|element| self.counted(element))
                    .collect(),
            ),
            (Some(elements), None) if prim == Prim::Union => {
                let changes = elements
                    .iter()
                    .map(|element| self.counted(element))
                    .collect();
                (self.value(right), changes)
            }
            _ => return None,
        };
        let container = self.store.kind(&expr.ty);
        Some(
            changes
                .into_iter()
                .fold(whole, |whole, (value, count)| match (prim, container) {
                    (Prim::Union, _) => self.insert(expr.span, container, whole, value, count),
                    (_, Container::Bag) => {
                        self.runtime(expr.span, &BAG_REMOVE, Repr::Any, &[whole, value, count])
                    }
                    _ => self.runtime(expr.span, &SET_REMOVE, Repr::Any, &[whole, value]),
                }),
        )
    }

    fn counted(&mut self, element: &Element) -> (Atom, Atom) {
        (
            self.value(&element.value),
            element
                .count
                .as_ref()
                .map_or(Atom::Small(1), |count| self.value(count)),
        )
    }

    fn convert_list(&mut self, span: Span, list: Atom, container: Container) -> Atom {
        match container {
            Container::List => list,
            Container::Bag => self.runtime(span, &LIST_TO_BAG, Repr::Any, &[list]),
            Container::Set => self.runtime(span, &LIST_TO_SET, Repr::Any, &[list]),
        }
    }
}

fn few_elements(expr: &Expr) -> Option<&[Element]> {
    match &expr.kind {
        ExprKind::Container(_, elements, None)
            if elements.len() <= FEW && elements.iter().all(|element| element.count.is_none()) =>
        {
            Some(elements)
        }
        _ => None,
    }
}
