//! The names that a pattern binds, and those that a term leaves free.

use std::collections::HashMap;
use std::ops::ControlFlow;

use crate::ast::*;

impl Pattern {
    /// The names that it binds, from left to right.
    pub fn variables(&self) -> Vec<&Name> {
        let (mut names, mut pending) = (Vec::new(), vec![self]);
        while let Some(pattern) = pending.pop() {
            match &pattern.kind {
                PatternKind::Wildcard | PatternKind::Literal(_) => {}
                PatternKind::Var(name) => names.push(name),
                PatternKind::Tuple(parts) | PatternKind::List(parts) => {
                    pending.extend(parts.iter().rev());
                }
                PatternKind::Left(inner)
                | PatternKind::Right(inner)
                | PatternKind::Neg(inner)
                | PatternKind::Ascribe(inner, _)
                | PatternKind::Arith(_, inner, ..) => pending.push(inner),
                PatternKind::Cons(left, right) | PatternKind::Frac(left, right) => {
                    pending.extend([&**right, &**left]);
                }
            }
        }
        names
    }
}

pub fn is_closed(term: &Term) -> bool {
    visit_free_names(term, &mut |_| ControlFlow::Break(())).is_continue()
}

/// Calls `visit` on each use of a name that the term does not bind, until it breaks off.
pub fn visit_free_names<'a>(
    term: &'a Term,
    visit: &mut dyn FnMut(&'a Name) -> ControlFlow<()>,
) -> ControlFlow<()> {
    FreeNames {
        visit,
        bound: Vec::new(),
        counts: HashMap::new(),
    }
    .term(term)
}

struct FreeNames<'a, 'v> {
    visit: &'v mut dyn FnMut(&'a Name) -> ControlFlow<()>,
    bound: Vec<&'a Name>,
    /// How often each name is in `bound`.
    counts: HashMap<&'a Name, usize>,
}

impl<'a> FreeNames<'a, '_> {
    fn bind(&mut self, names: impl IntoIterator<Item = &'a Name>) {
        for name in names {
            self.bound.push(name);
            *self.counts.entry(name).or_default() += 1;
        }
    }

    fn unbind_to(&mut self, mark: usize) {
        for name in self.bound.drain(mark..) {
            *self.counts.entry(name).or_default() -= 1;
        }
    }

    fn binding(&mut self, binding: &'a Binding) -> ControlFlow<()> {
        self.term(&binding.value)?;
        self.bind([&binding.name.name]);
        ControlFlow::Continue(())
    }

    fn terms(&mut self, terms: impl IntoIterator<Item = &'a Term>) -> ControlFlow<()> {
        terms.into_iter().try_for_each(|term| self.term(term))
    }

    fn term(&mut self, term: &'a Term) -> ControlFlow<()> {
        use TermKind::*;
        let mark = self.bound.len();
        match &term.kind {
            Literal(_) | Primitive(_) | Operator(_) | Wildcard | Enumerate(_) | Count(_) => {}
            Name(name) if self.counts.get(name).is_some_and(|&count| count > 0) => {}
            Name(name) => (self.visit)(name)?,
            Paren(inner) | Unary(_, inner) | Bracketed(_, inner) | Ascribe(inner, _) => {
                self.term(inner)?;
            }
            Apply(left, right) | Product(left, right) | Binary(_, _, left, right) => {
                self.terms([&**left, &**right])?;
            }
            Tuple(parts) => self.terms(parts)?,
            Chain(first, links) => {
                self.term(first)?;
                self.terms(links.iter().map(|link| &link.right))?;
            }
            Container(_, elements, last) => {
                for element in elements {
                    self.term(&element.value)?;
                    self.terms(element.count.as_deref())?;
                }
                self.terms(last.as_deref())?;
            }
            Lambda(pattern, body) => {
                self.bind(pattern.variables());
                self.term(body)?;
            }
            Quantified(_, binders, body) => {
                for binder in binders {
                    self.terms(&binder.domain)?;
                    self.bind(binder.pattern.variables());
                }
                self.term(body)?;
            }
            Let(bindings, body) => {
                bindings
                    .iter()
                    .try_for_each(|binding| self.binding(binding))?;
                self.term(body)?;
            }
            Comprehension(_, head, qualifiers) => {
                for qualifier in qualifiers {
                    let (Qualifier::Generator(_, term) | Qualifier::Filter(term)) = qualifier;
                    self.term(term)?;
                    if let Qualifier::Generator(variable, _) = qualifier {
                        self.bind([&variable.name]);
                    }
                }
                self.term(head)?;
            }
            Case(branches) => branches.iter().try_for_each(|branch| self.branch(branch))?,
        }
        self.unbind_to(mark);
        ControlFlow::Continue(())
    }

    fn branch(&mut self, branch: &'a Branch) -> ControlFlow<()> {
        let mark = self.bound.len();
        for guard in &branch.guards {
            match guard {
                Guard::If(test) => self.term(test)?,
                Guard::Is(subject, pattern) => {
                    self.term(subject)?;
                    self.bind(pattern.variables());
                }
                Guard::Let(binding) => self.binding(binding)?,
            }
        }
        self.term(&branch.body)?;
        self.unbind_to(mark);
        ControlFlow::Continue(())
    }
}
