//! Puts the solved types into the tree that the walk built, and decides Prop position.

use discoc_diagnostics::Span;
use rustc_hash::FxHashSet;

use crate::solve::{Reader, Ty};
use crate::{Binding, Expr, ExprKind, Guard, Pattern, PatternKind, Prim, Qualifier, Store, Type};

/// Whether an expression takes another form in Prop position.
pub fn depends_on_position(kind: &ExprKind) -> bool {
    match kind {
        ExprKind::Call(call) => call.prim.is_comparison() || call.prim.is_connective(),
        ExprKind::Quantified(..) => true,
        _ => false,
    }
}

pub struct Finisher<'a, 'r> {
    pub store: &'a Store,
    pub reader: Reader<'r>,
    /// Expressions with a type of their own, which the position around them does not reach.
    pub ascribed: &'a FxHashSet<Span>,
}

impl Finisher<'_, '_> {
    pub fn expr(&mut self, expr: &mut Expr) {
        self.positioned(expr, false);
    }

    /// `inherited` says that the expression is part of a proposition that is being built.
    fn positioned(&mut self, expr: &mut Expr, inherited: bool) {
        self.solve(&mut expr.ty);
        let inherited = inherited && !self.ascribed.contains(&expr.span);
        let is_prop = self.is_prop(&expr.ty);
        let as_prop = inherited || is_prop;
        if depends_on_position(&expr.kind) {
            expr.ty = if as_prop { Type::PROP } else { Type::BOOL };
        } else if is_prop || inherited && matches!(expr.kind, ExprKind::Let(..) | ExprKind::Case(_))
        {
            expr.ty = Type::PROP;
        }
        match &mut expr.kind {
            ExprKind::Literal(_) | ExprKind::Local(_) | ExprKind::Prim(_) => {}
            ExprKind::Global(_, arguments) => arguments.iter_mut().for_each(|ty| self.solve(ty)),
            ExprKind::Enumerate(ty) | ExprKind::Count(ty) => self.solve(ty),
            ExprKind::Call(call) => {
                let builds_prop = as_prop && call.prim.is_connective()
                    || is_prop && matches!(call.prim, Prim::Iff | Prim::Not);
                for (param, arg) in call.params.iter_mut().zip(&mut call.args) {
                    match builds_prop {
                        true => *param = Type::PROP,
                        false => self.solve(param),
                    }
                    self.positioned(arg, builds_prop);
                }
            }
            ExprKind::Apply(function, argument) => {
                self.expr(function);
                self.expr(argument);
            }
            ExprKind::Tuple(parts) => parts.iter_mut().for_each(|part| self.expr(part)),
            ExprKind::Lambda(pattern, body) => {
                self.pattern(pattern);
                self.expr(body);
            }
            ExprKind::Let(bindings, body) => {
                bindings
                    .iter_mut()
                    .for_each(|binding| self.binding(binding));
                self.positioned(body, inherited);
            }
            ExprKind::Case(branches) => {
                for branch in branches {
                    branch.guards.iter_mut().for_each(|guard| self.guard(guard));
                    self.positioned(&mut branch.body, inherited);
                }
            }
            ExprKind::Container(_, elements, end) => {
                for element in elements {
                    self.expr(&mut element.value);
                    element.count.iter_mut().for_each(|count| self.expr(count));
                }
                end.iter_mut().for_each(|end| self.expr(end));
            }
            ExprKind::Comprehension(_, head, qualifiers) => {
                for Qualifier::Generator(_, inner) | Qualifier::Filter(inner) in qualifiers {
                    self.expr(inner);
                }
                self.expr(head);
            }
            ExprKind::Chain(first, links) => {
                self.expr(first);
                for link in links {
                    self.solve(&mut link.ty);
                    self.expr(&mut link.right);
                }
            }
            ExprKind::Quantified(_, binders, body) => {
                for binder in binders {
                    self.solve(&mut binder.ty);
                    self.pattern(&mut binder.pattern);
                    binder
                        .domain
                        .iter_mut()
                        .for_each(|domain| self.expr(domain));
                }
                self.positioned(body, as_prop);
            }
        }
    }

    pub fn pattern(&mut self, pattern: &mut Pattern) {
        self.solve(&mut pattern.ty);
        match &mut pattern.kind {
            PatternKind::Wildcard | PatternKind::Var(_) | PatternKind::Literal(_) => {}
            PatternKind::Tuple(parts) | PatternKind::List(parts) => {
                parts.iter_mut().for_each(|part| self.pattern(part));
            }
            PatternKind::Left(inner) | PatternKind::Right(inner) | PatternKind::Neg(inner) => {
                self.pattern(inner);
            }
            PatternKind::Cons(first, second) | PatternKind::Frac(first, second) => {
                self.pattern(first);
                self.pattern(second);
            }
            PatternKind::Arith(_, inner, constant, _) => {
                self.pattern(inner);
                self.expr(constant);
            }
        }
    }

    fn guard(&mut self, guard: &mut Guard) {
        match guard {
            Guard::If(condition) => self.expr(condition),
            Guard::Is(subject, pattern) => {
                self.expr(subject);
                self.pattern(pattern);
            }
            Guard::Let(binding) => self.binding(binding),
        }
    }

    fn binding(&mut self, binding: &mut Binding) {
        self.solve(&mut binding.ty);
        self.expr(&mut binding.value);
    }

    fn solve(&mut self, ty: &mut Type) {
        if let Type::Var(var) = ty {
            *ty = self.reader.read(Ty(var.index as u32));
        }
    }

    fn is_prop(&self, ty: &Type) -> bool {
        match ty {
            Type::User(..) => self.store.expand(ty) == Type::PROP,
            _ => *ty == Type::PROP,
        }
    }
}
