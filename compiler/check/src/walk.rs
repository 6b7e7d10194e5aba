//! Visiting the children of a node of the typed tree.

use crate::{Expr, ExprKind, Guard, Local, Pattern, PatternKind, Qualifier};

/// A direct child of an expression or pattern.
#[derive(Clone, Copy, Debug)]
pub enum Child<'a> {
    Expr(&'a Expr),
    Pattern(&'a Pattern),
}

impl<'a> Child<'a> {
    /// Calls `visit` on each direct child, binders before what they scope over.
    pub fn for_each_child(self, visit: &mut dyn FnMut(Child<'a>)) {
        match self {
            Child::Expr(expr) => expr_children(expr, visit),
            Child::Pattern(pattern) => pattern_children(pattern, visit),
        }
    }

    /// Calls `visit` on this node and everything below it, outside in.
    pub fn walk(self, visit: &mut dyn FnMut(Child<'a>)) {
        visit(self);
        self.for_each_child(&mut |child| child.walk(visit));
    }
}

impl Expr {
    /// Calls `visit` on this expression and every expression below it, outside in.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        Child::Expr(self).walk(&mut |child| {
            if let Child::Expr(expr) = child {
                visit(expr);
            }
        });
    }
}

impl Pattern {
    /// The variables that the pattern binds, with their patterns, in written order.
    pub fn variables(&self) -> Vec<(&Local, &Pattern)> {
        fn collect<'a>(pattern: &'a Pattern, found: &mut Vec<(&'a Local, &'a Pattern)>) {
            if let PatternKind::Var(local) = &pattern.kind {
                found.push((local, pattern));
            }
            pattern_children(pattern, &mut |child| {
                if let Child::Pattern(part) = child {
                    collect(part, found);
                }
            });
        }
        let mut found = vec![];
        collect(self, &mut found);
        found
    }
}

fn expr_children<'a>(expr: &'a Expr, visit: &mut dyn FnMut(Child<'a>)) {
    use Child::{Expr as E, Pattern as P};
    match &expr.kind {
        ExprKind::Literal(_)
        | ExprKind::Local(_)
        | ExprKind::Global(..)
        | ExprKind::Prim(_)
        | ExprKind::Enumerate(_)
        | ExprKind::Count(_) => {}
        ExprKind::Call(call) => call.args.iter().map(E).for_each(visit),
        ExprKind::Tuple(parts) => parts.iter().map(E).for_each(visit),
        ExprKind::Apply(function, argument) => {
            visit(E(function));
            visit(E(argument));
        }
        ExprKind::Lambda(pattern, body) => {
            visit(P(pattern));
            visit(E(body));
        }
        ExprKind::Let(bindings, body) => {
            bindings.iter().for_each(|binding| visit(E(&binding.value)));
            visit(E(body));
        }
        ExprKind::Case(branches) => {
            for branch in branches {
                for guard in &branch.guards {
                    match guard {
                        Guard::If(condition) => visit(E(condition)),
                        Guard::Is(subject, pattern) => {
                            visit(E(subject));
                            visit(P(pattern));
                        }
                        Guard::Let(binding) => visit(E(&binding.value)),
                    }
                }
                visit(E(&branch.body));
            }
        }
        ExprKind::Container(_, elements, end) => {
            for element in elements {
                visit(E(&element.value));
                element.count.iter().for_each(|count| visit(E(count)));
            }
            end.iter().for_each(|end| visit(E(end)));
        }
        ExprKind::Comprehension(_, head, qualifiers) => {
            for Qualifier::Generator(_, inner) | Qualifier::Filter(inner) in qualifiers {
                visit(E(inner));
            }
            visit(E(head));
        }
        ExprKind::Chain(first, links) => {
            visit(E(first));
            links.iter().for_each(|link| visit(E(&link.right)));
        }
        ExprKind::Quantified(_, binders, body) => {
            for binder in binders {
                binder.domain.iter().for_each(|domain| visit(E(domain)));
                visit(P(&binder.pattern));
            }
            visit(E(body));
        }
    }
}

fn pattern_children<'a>(pattern: &'a Pattern, visit: &mut dyn FnMut(Child<'a>)) {
    use Child::{Expr as E, Pattern as P};
    match &pattern.kind {
        PatternKind::Wildcard | PatternKind::Var(_) | PatternKind::Literal(_) => {}
        PatternKind::Tuple(parts) | PatternKind::List(parts) => parts.iter().map(P).for_each(visit),
        PatternKind::Left(inner) | PatternKind::Right(inner) | PatternKind::Neg(inner) => {
            visit(P(inner));
        }
        PatternKind::Cons(first, second) | PatternKind::Frac(first, second) => {
            visit(P(first));
            visit(P(second));
        }
        PatternKind::Arith(_, inner, constant, _) => {
            visit(P(inner));
            visit(E(constant));
        }
    }
}
