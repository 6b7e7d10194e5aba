//! Puts refusals into a student's words.

pub mod declarations;
pub mod plain;
mod sketch;
mod spelling;
mod words;

use discoc_diagnostics::{Diagnostic, Kind, Span};
use discoc_syntax::ast;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::infer::{Context, Fault, Rejection};
use crate::{DefId, Name, Type};

/// What was being checked.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    Definition(DefId, &'a ast::Definition),
    Term(&'a ast::Term, Option<&'a Type>),
}

/// The module around it.
pub struct Setting<'a> {
    pub signatures: &'a FxHashMap<DefId, &'a ast::Signature>,
    pub at_prompt: bool,
    pub earlier_diagnostics: usize,
}

impl Subject<'_> {
    fn span(self) -> Span {
        match self {
            Subject::Definition(_, definition) => definition.name.span,
            Subject::Term(term, _) => term.span,
        }
    }
}

/// The error for a rejection, unless it follows from one that has been reported.
pub fn rejection(rejection: &Rejection, subject: Subject, _: &Setting) -> Option<Diagnostic> {
    let mismatch =
        |kind, span| Diagnostic::error(kind, "the types here do not fit together.").label(span, "");
    Some(match &rejection.fault {
        Fault::Form(kind, origin) => mismatch(*kind, origin.span),
        Fault::Unsolved(failure) => mismatch(failure.kind(), subject.span()),
        Fault::Unbound(name, _) => Diagnostic::error(
            Kind::Unbound,
            format!("there is nothing named `{}`.", name.name),
        )
        .label(name.span, ""),
        Fault::TooManyPatterns => mismatch(Kind::NumArgs, subject.span()),
        Fault::Told(error) => Diagnostic::clone(error),
        Fault::Silent => return None,
    })
}

/// The error for the term of a command, where no name is broken.
pub fn command(refused: &Rejection, subject: Subject) -> Diagnostic {
    let setting = Setting {
        signatures: &FxHashMap::default(),
        at_prompt: true,
        earlier_diagnostics: 0,
    };
    let unknown = || {
        Diagnostic::error(Kind::NoTydef, "this uses a type that is not defined.")
            .label(subject.span(), "")
    };
    rejection(refused, subject, &setting).unwrap_or_else(unknown)
}

pub fn missing_signature(
    _: Context,
    _: &Setting,
    definition: &ast::Definition,
    _: &FxHashSet<&Name>,
) -> Diagnostic {
    let message = format!("`{}` has no type signature.", definition.name.name);
    Diagnostic::error(Kind::MissingType, message).label(definition.name.span, "")
}
