//! Words the error for a term that does not fit its place.

use discoc_diagnostics::{Diagnostic, Kind, Label, Span};
use discoc_syntax::ast::TermKind;

use super::blame::Mismatch;
use super::sketch::{has_holes, is_hole};
use super::words::{
    self, container_noun, count, demand, many, one, roughly, tuple_length, tuple_noun, with_type,
};
use crate::infer::{Need, Operation, Role, Step};
use crate::solve::{Qual, Rule};
use crate::{Base, Prim, Type};

impl Mismatch<'_> {
    pub fn explain(&self) -> Diagnostic {
        if matches!(self.origin.role, Role::Pattern | Role::Arithmetic(_)) {
            return self.pattern_error();
        }
        self.misreading().unwrap_or_else(|| {
            let mut error = (self.not_a_function())
                .or_else(|| self.miscounted())
                .or_else(|| self.wrong_number())
                .or_else(|| self.lacks_ability())
                .unwrap_or_else(|| self.wrong_type());
            if error.helps.is_empty() {
                error.helps = self.advice();
            }
            error
        })
    }

    pub fn error(&self, message: String) -> Diagnostic {
        Diagnostic::error(self.kind, message)
    }

    pub fn subject(&self) -> String {
        self.case.quote(self.origin.span, "this expression")
    }

    /// What the guilty term is: "a set of numbers".
    pub fn what(&self) -> String {
        match self.term().map(|term| &term.kind) {
            Some(TermKind::Tuple(parts)) => tuple_noun(parts.len()),
            _ => roughly(self.case.store, &self.found),
        }
    }

    /// The label under the guilty term.
    fn it_is(&self) -> String {
        let is_open = !self.found.ty.parts().is_empty() && !self.is_fixed(self.origin.found);
        match self.found.vague
            || has_holes(&self.found.ty)
            || is_open && matches!(self.found.ty, Type::Fun(..))
        {
            true => format!("this is {}", self.what()),
            false => format!("this is {}", with_type(self.case.store, &self.found.ty)),
        }
    }

    /// The clause that says what the place needs, as in "`+` needs numbers".
    pub fn wanted_clause(&self, wanted: &str) -> String {
        let refusal = self
            .refusing_operation()
            .and_then(|operation| Some((operation, demand(operation.prim)?)));
        match (refusal, self.need()) {
            (Some((operation, demand)), _)
                if self
                    .clash
                    .as_ref()
                    .is_none_or(|clash| clash.numbers().is_none()) =>
            {
                format!("{} needs {demand}", self.operator_name(operation))
            }
            (None, Need::Operand(operation, _))
                if operation.prim.is_comparison() && self.cause_label().is_some() =>
            {
                format!("it is compared with {wanted}")
            }
            (None, need @ Need::Operand(..)) if self.cause_label().is_some() => {
                format!("{} must be {wanted} here", self.place(need))
            }
            (_, need) => self.requirement(need, wanted),
        }
    }

    fn wrong_type(&self) -> Diagnostic {
        let store = self.case.store;
        // A need that comes from another term is best told by that term's own, least, type.
        let needed = match self.is_fixed(self.origin.needed) {
            true => self.needed.clone(),
            false => self.sketch(self.origin.needed),
        };
        let (mut found, mut wanted) = (self.what(), roughly(store, &needed));
        let Some(clash) = &self.clash else {
            return self.unspecific(&wanted);
        };
        let needs_types =
            !clash.outermost && (found == wanted || !matches!(self.found.ty, Type::Container(..)));
        if needs_types {
            [found, wanted] = [&self.found, &needed]
                .map(|side| format!("of type `{}`", store.show_type(&side.ty)));
        }
        let wanted = match self.need() {
            Need::Result | Need::Command | Need::LikeBranch if needs_types => {
                format!("a value {wanted}")
            }
            _ => wanted,
        };
        let message = format!(
            "{} is {found}, but {}.",
            self.subject(),
            self.wanted_clause(&wanted)
        );
        let label = match needs_types {
            true => format!(
                "this has {} in place of {}",
                one(store, &clash.found),
                one(store, &clash.needed)
            ),
            false => self.it_is(),
        };
        self.with_sources(self.error(message).label(self.origin.span, label), &wanted)
    }

    /// For a conflict that lies in how the two types are tied together, not in either one.
    fn unspecific(&self, wanted: &str) -> Diagnostic {
        let (subject, found) = (self.subject(), self.what());
        let refusal = self
            .refusing_operation()
            .filter(|operation| demand(operation.prim).is_some());
        let (message, label) =
            if refusal.is_some() || matches!(self.need(), Need::Claim | Need::Generator(_)) {
                (
                    format!("{subject} is {found}, but {}.", self.wanted_clause(wanted)),
                    self.it_is(),
                )
            } else if self.kind == Kind::ShapeMismatch {
                (
                    format!("the type of {subject} would have to contain itself."),
                    "it is used here as a part of itself".into(),
                )
            } else {
                (
                    format!("{subject} is {found}, which does not go with what is around it."),
                    self.it_is(),
                )
            };
        self.with_sources(self.error(message).label(self.origin.span, label), wanted)
    }

    /// Adds the labels that show where the need comes from.
    pub fn with_sources(&self, mut error: Diagnostic, wanted: &str) -> Diagnostic {
        let outer = self.cause.filter(|(_, cause)| {
            cause.span != self.origin.span && cause.span.contains(self.origin.span)
        });
        let outer = outer.and_then(|(_, cause)| self.declared(self.need_at(cause.need)));
        let outer = outer.map(|declared| Label {
            span: declared.ty.span,
            message: "the whole is declared here".into(),
        });
        let labels = self
            .cause_label()
            .into_iter()
            .chain(outer)
            .chain(self.source_label(self.need(), wanted));
        for label in labels {
            if error
                .labels
                .iter()
                .all(|earlier| !overlap(earlier.span, label.span))
            {
                error.labels.push(label);
            }
        }
        error
    }

    /// A label on the other term that decided a type which nothing written fixes.
    fn cause_label(&self) -> Option<Label> {
        let (rule, cause) = self
            .cause
            .filter(|(_, cause)| !overlap(cause.span, self.origin.span))?;
        let message = match rule {
            _ if self.refusing_operation().is_some() && self.is_fixed(self.origin.found) => {
                return None;
            }
            _ if cause.found == self.origin.found && self.binder_of(cause.span).is_some() => {
                format!("it is used as {} here", self.what())
            }
            Rule::Sub(..) | Rule::Eq(..)
                if cause.role == Role::Term && !self.is_fixed(self.origin.needed) =>
            {
                let sketch = self.sketch(cause.found);
                (!is_hole(&sketch.ty))
                    .then(|| format!("this is {}", roughly(self.case.store, &sketch)))?
            }
            _ if self.walker.arena.is_var(self.origin.found)
                && self.binder_of(self.origin.span).is_some() =>
            {
                format!("this makes it {}", self.what())
            }
            _ => return None,
        };
        Some(Label {
            span: cause.span,
            message,
        })
    }

    /// Where the local name at a span is bound.
    pub fn binder_of(&self, span: Span) -> Option<Span> {
        Some(
            self.walker
                .uses
                .iter()
                .find(|usage| usage.span == span)?
                .binder,
        )
    }

    fn not_a_function(&self) -> Option<Diagnostic> {
        let Need::Function { argument, .. } = self.need() else {
            return None;
        };
        let (subject, found) = (self.subject(), self.what());
        let atoms = self.term().map(super::tree::atoms).unwrap_or_default();
        Some(match atoms.as_slice() {
            [head, given @ ..] if !given.is_empty() => {
                let message = format!(
                    "{} is given too many arguments.",
                    self.case.quote(head.span, "this function")
                );
                let error = self
                    .error(message)
                    .label(argument, "so this is one too many");
                error.label(self.origin.span, format!("this is already {found}"))
            }
            _ if is_hole(&self.found.ty) => self.unspecific("a function"),
            _ => {
                let message =
                    format!("{subject} is {found}, not a function, so it cannot take an argument.");
                let error = self.error(message).label(self.origin.span, self.it_is());
                error.label(argument, "writing this after it makes it an argument")
            }
        })
    }

    /// A tuple of the wrong length, as the argument of a function.
    fn miscounted(&self) -> Option<Diagnostic> {
        let needed = tuple_length(&self.case.store.expand(&self.needed.ty));
        let (need, tuple, skipped) = match self.need() {
            Need::Part(whole, Step::Component { index, last: true }) => {
                let is_whole = |term: &&&discoc_syntax::ast::Term| {
                    matches!(term.kind, TermKind::Tuple(_)) && term.span != self.origin.span
                };
                (
                    self.need_at(whole),
                    *self.path.iter().find(is_whole)?,
                    index,
                )
            }
            need => (need, self.term()?, 0),
        };
        let found = match &self.term()?.kind {
            TermKind::Tuple(parts) => parts.len(),
            _ => tuple_length(&self.case.store.expand(&self.found.ty)),
        };
        let (given, takes) = (skipped + found, skipped + needed);
        let is_written_out = matches!(tuple.kind, TermKind::Tuple(_)) || found == 1;
        if given == takes
            || is_hole(&self.needed.ty)
            || !is_written_out
            || (skipped > 0 && found > 1)
        {
            return None;
        }
        let message = match need {
            Need::Argument(_)
            | Need::Operand(_, None)
            | Need::Operand(
                Operation {
                    prim: Prim::Left | Prim::Right,
                    ..
                },
                _,
            ) => {
                let function = match need {
                    Need::Argument(callee) => self.case.quote(callee.head, "this function"),
                    Need::Operand(operation, _) => self.operator_name(operation),
                    _ => return None,
                };
                format!(
                    "{function} takes {}, but here it is given {given}.",
                    count(takes, "argument")
                )
            }
            _ if skipped == 0 => return None,
            _ => {
                let subject = self.case.quote(tuple.span, "this tuple");
                format!(
                    "{subject} is {}, but {}.",
                    tuple_noun(given),
                    self.requirement(need, &tuple_noun(takes))
                )
            }
        };
        let mut error = self.error(message).label(tuple.span, count(given, "value"));
        let wanted = if takes > 1 {
            tuple_noun(takes)
        } else {
            one(self.case.store, &self.needed.ty)
        };
        error.labels.extend(self.source_label(need, &wanted));
        Some(match need {
            Need::Operand(..) => self.with_sources(error, &wanted),
            _ => error,
        })
    }

    /// A value that cannot be compared, or counted through, where that is needed.
    fn lacks_ability(&self) -> Option<Diagnostic> {
        let own = match self.origin.role {
            Role::Elements(_, qual) => Some((Rule::Has(qual, self.origin.needed), self.origin)),
            _ => None,
        };
        let (Rule::Has(qual @ (Qual::Cmp | Qual::Simple | Qual::Enum), _), asker) =
            own.or(self.cause)?
        else {
            return None;
        };
        let store = self.case.store;
        let culprit = words::incomparable_part(store, &self.found.ty, qual == Qual::Simple);
        let culprit = culprit.unwrap_or_else(|| self.found.ty.clone());
        let (values, subject) = (many(store, &culprit), self.subject());
        let message = match (qual, asker.role, self.need_at(asker.need)) {
            (Qual::Enum, ..) => {
                format!("`..` can count through numbers or characters, but not through {values}.")
            }
            (Qual::Simple, ..) => {
                format!("{values} cannot be the keys of a map or the vertices of a graph.")
            }
            (_, Role::Elements(container, _), _) => {
                format!(
                    "a {} cannot hold {values}, because they cannot be compared.",
                    container_noun(container)
                )
            }
            (_, _, Need::Operand(operation, _)) => {
                format!(
                    "{} has to compare values, but {values} cannot be compared.",
                    self.operator_name(operation)
                )
            }
            _ => format!("{subject} cannot be compared."),
        };
        let label = if own.is_some() {
            format!("this would hold {values}")
        } else {
            self.it_is()
        };
        let error = self.error(message).label(self.origin.span, label);
        Some(match culprit {
            Type::Fun(..) if qual == Qual::Cmp && asker.role == Role::Term && self.missing_argument().is_none() => {
                error.help("compare their results instead, as in `forall n : N. f(n) == g(n)`.")
            }
            Type::Base(Base::Prop) if qual == Qual::Cmp => {
                error.help("to say that two propositions are equivalent, use `<->`. `holds(p)` gives a Boolean.")
            }
            _ => error,
        })
    }
}

fn overlap(a: Span, b: Span) -> bool {
    a.file == b.file && a.start < b.end && b.start < a.end
}
