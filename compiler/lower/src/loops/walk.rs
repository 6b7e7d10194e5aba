//! Loops over containers that exist in memory.

use discoc_check::{Container, Expr, ExprKind, LocalId, Prim, Type};
use discoc_diagnostics::Span;
use discoc_ir::{Arith, Atom, BlockId, Op, Repr};
use discoc_runtime::{CellKind, exports};

use super::{Element, ONCE, State, Step};
use crate::body::Body;
use crate::layout::Val;
use crate::types::Types;

/// What lies between a list's cell and the next.
#[derive(Clone, Copy)]
pub(super) enum Links {
    /// It has no on-demand cell.
    Built,
    /// All of it is needed, so it must not be endless, and on-demand cells need not be kept.
    Finite,
    /// The next cell is produced only after the step for this one.
    OnDemand,
}

/// A loop under construction.
struct Loop {
    header: BlockId,
    /// The loop's own variable.
    cursor: Atom,
    state: State,
    /// Where to go, from the header, to end the loop with its state.
    exit: BlockId,
}

impl<'a> Body<'a> {
    /// Goes through the value of `container`.
    pub(super) fn walk(
        &mut self,
        container: &Expr,
        value: Atom,
        needs_all: bool,
        state: State,
        step: &mut Step<'_, 'a>,
    ) -> State {
        let (span, (kind, ty)) = (
            container.span,
            self.store
                .container(&container.ty)
                .expect("it is a container"),
        );
        if kind == Container::List {
            let links = if needs_all {
                Links::Finite
            } else {
                Links::OnDemand
            };
            return self.walk_list(span, value, &ty, links, state, step);
        }
        let ready = match &container.kind {
            ExprKind::Local(local) => self.chunks(local.id),
            _ => None,
        };
        let chunks =
            ready.unwrap_or_else(|| self.runtime(span, &exports::CHUNKS, Repr::Any, &[value]));
        let stride = if kind == Container::Bag { 2 } else { 1 };
        self.walk_list(
            span,
            chunks,
            &Type::VOID,
            Links::Built,
            state,
            &mut |body, chunk, state| {
                let chunk = body.word(&chunk.value);
                let length = body.b.bind(Repr::Scalar, Op::FieldCount(chunk));
                body.count_up(
                    Repr::Scalar,
                    length,
                    stride,
                    state,
                    &mut |body, index, state| {
                        let value = body.b.bind(body.repr(&ty), Op::FieldAt(chunk, index));
                        let mut count = ONCE;
                        if kind == Container::Bag {
                            let next = body
                                .b
                                .bind(Repr::Scalar, Op::Arith(Arith::Add, index, ONCE));
                            count = body.b.bind(Repr::Int, Op::FieldAt(chunk, next));
                        }
                        step(
                            body,
                            Element {
                                value: Val::Word(value, ty.clone()),
                                count,
                            },
                            state,
                        )
                    },
                )
            },
        )
    }

    /// Writes nested loops. The local sets and bags among the `inner` sources are opened once
    /// beforehand, unless they are among the loops' own `variables`.
    pub(super) fn nested<T>(
        &mut self,
        inner: &[&Expr],
        variables: &[LocalId],
        write: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut opened = Vec::new();
        for source in inner {
            if let ExprKind::Local(local) = &source.kind
                && self.store.kind(&source.ty) != Container::List
                && !variables.contains(&local.id)
                && self.chunks(local.id).is_none()
            {
                let container = self.local(local);
                let chunks = self.runtime(source.span, &exports::CHUNKS, Repr::Any, &[container]);
                self.set_chunks(local.id, Some(chunks));
                opened.push(local.id);
            }
        }
        let result = write(self);
        opened
            .into_iter()
            .for_each(|local| self.set_chunks(local, None));
        result
    }

    pub(super) fn walk_list(
        &mut self,
        span: Span,
        list: Atom,
        ty: &Type,
        links: Links,
        start: State,
        step: &mut Step<'_, 'a>,
    ) -> State {
        let Loop {
            header,
            cursor,
            state,
            exit,
        } = self.open_loop(&start, list, Repr::Any);
        let goes_on = self.b.bind(Repr::Scalar, Op::IsCell(cursor));
        self.b.require(goes_on, exit);
        let head = self.field(cursor, 0, 2, ty);
        let tail = match links {
            Links::Built => Some(self.field(cursor, 1, 2, &Type::VOID)),
            Links::Finite => Some(self.finite_tail(span, cursor)),
            Links::OnDemand => None,
        };
        let changed = step(self, Element::once(head, ty), state.clone());
        let tail = tail.unwrap_or_else(|| self.b.bind(Repr::Any, Op::Tail(cursor)));
        self.carry(header, &changed, [tail]);
        self.b.switch_to(exit);
        state
    }

    /// The tail of a non-empty list, which must not be known to be endless.
    fn finite_tail(&mut self, span: Span, list: Atom) -> Atom {
        self.join(Repr::Any, |body, dest| {
            let (is_built, on_demand) = (
                body.b.bind(Repr::Scalar, Op::HasKind(list, CellKind::Cons)),
                body.b.block(),
            );
            body.b.require(is_built, on_demand);
            let tail = body.field(list, 1, 2, &Type::VOID);
            body.finish(tail, dest);
            body.b.switch_to(on_demand);
            let tail = body.runtime(span, &exports::FINITE_TAIL, Repr::Any, &[list]);
            body.finish(tail, dest);
        })
    }

    /// Takes the step once for each time that the element occurs.
    pub(super) fn repeat(
        &mut self,
        element: Element,
        state: State,
        step: &mut Step<'_, 'a>,
    ) -> State {
        if element.count == ONCE {
            return step(self, element, state);
        }
        self.count_up(Repr::Int, element.count, 1, state, &mut |body, _, state| {
            step(
                body,
                Element {
                    value: element.value.clone(),
                    count: ONCE,
                },
                state,
            )
        })
    }

    /// Counts from 0 until `end` is reached.
    fn count_up(
        &mut self,
        repr: Repr,
        end: Atom,
        stride: i64,
        start: State,
        step: &mut dyn FnMut(&mut Self, Atom, State) -> State,
    ) -> State {
        let Loop {
            header,
            cursor,
            state,
            exit,
        } = self.open_loop(&start, Atom::Small(0), repr);
        let goes_on = self.compare(Span::default(), Prim::Lt, &Type::N, cursor, end);
        self.b.require(goes_on, exit);
        let changed = step(self, cursor, state.clone());
        let next = self
            .b
            .bind(repr, Op::Arith(Arith::Add, cursor, Atom::Small(stride)));
        self.carry(header, &changed, [next]);
        self.b.switch_to(exit);
        state
    }

    fn open_loop(&mut self, start: &State, first: Atom, repr: Repr) -> Loop {
        let (header, state) = self.meeting(start);
        let cursor = self.b.block_param(header, repr);
        self.carry(header, start, [first]);
        self.b.switch_to(header);
        Loop {
            header,
            cursor,
            state,
            exit: self.b.block(),
        }
    }
}
