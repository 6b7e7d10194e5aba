//! Errors in how a definition goes with its signature.

use discoc_diagnostics::{Diagnostic, Edit, Help, Kind, Span};
use discoc_syntax::ast::{self, PatternKind, TypeKind};
use rustc_hash::FxHashSet;

use super::plain::left_side;
use super::spelling::closest;
use super::trial::{between, others_accept, replace};
use super::words::{ascii, count};
use super::{Case, Setting, Subject};
use crate::infer::{self, Context};
use crate::{Base, Name, Scheme, Type};

pub fn missing_signature(
    context: Context,
    setting: &Setting,
    definition: &ast::Definition,
    defined: &FxHashSet<&Name>,
) -> Diagnostic {
    let ast::Ident { name, span } = &definition.name;
    let store = context.visible.store;
    let mut error = Diagnostic::error(
        Kind::MissingType,
        format!("`{name}` has no type signature."),
    )
    .label(*span, "every definition needs one");
    if setting.earlier_diagnostics >= super::trial::EXPLAINED_IN_FULL {
        return error;
    }
    let checks = |scheme| {
        infer::definition(
            Context {
                assumed: Some((name, scheme)),
                ..context
            },
            scheme,
            &definition.clauses,
        )
        .is_ok()
    };
    let declared = setting
        .signatures
        .values()
        .map(|signature| &*signature.name.name);
    let near = closest(name, declared.filter(|_| name.chars().count() > 2));
    let meant = setting.signatures.iter().filter(|(id, signature)| {
        near.contains(&&*signature.name.name)
            && !defined.contains(&signature.name.name)
            && checks(&store[**id].scheme)
    });
    if let Some((_, signature)) = meant.min_by_key(|(id, _)| **id) {
        let message = format!(
            "if the signature of `{}` is meant for it, spell both names alike.",
            signature.name.name
        );
        error = error.label(
            signature.name.span,
            "this has a signature, but no definition",
        );
        return error.fix(message, signature.name.span, &**name);
    }
    let guesses = infer::guess_signature(context, &definition.clauses).map(|least| {
        [Base::N, Base::Z, Base::Q].map(|floor| Scheme {
            ty: at_least(&least.ty, floor),
            ..least
        })
    });
    let mut fitting = guesses.iter().flatten().filter(|scheme| checks(scheme));
    let line = fitting.find(|scheme| others_accept(context, setting, name, scheme));
    let line = line.map(|scheme| ascii(&store.show_type(&scheme.ty)));
    error = match line.map(|ty| format!("{name} : {ty}")) {
        Some(line) if setting.at_prompt => {
            error.help(format!("first enter its type, for example `{line}`."))
        }
        Some(line) => {
            let message = format!("add a line above it that gives its type, for example `{line}`.");
            error.fix(message, span.before(), line + "\n")
        }
        None => error.help(format!(
            "first give its type, in the form `{name} : N -> N`."
        )),
    };
    match setting.at_prompt && !context.visible.defs(name).is_empty() {
        true => error
            .help("`=` makes a new definition. To ask whether two values are equal, write `==`."),
        false => error,
    }
}

/// The type with each number type widened to hold `floor`.
fn at_least(ty: &Type, floor: Base) -> Type {
    match ty {
        Type::Base(base) if base.is_subtype_of(floor) => Type::Base(floor),
        Type::Base(Base::F) if floor == Base::Z => Type::Q,
        _ => ty.map_parts(|part| at_least(part, floor)),
    }
}

impl Case<'_> {
    pub(super) fn too_many_patterns(&self) -> Option<Diagnostic> {
        let Subject::Definition(id, definition) = self.subject else {
            return None;
        };
        let (clause, ty) = (definition.clauses.first()?, &self.store[id].scheme.ty);
        let given = clause.patterns.len();
        let takes = (0..given).find(|&arrows| self.store.split_arrows(ty, arrows + 1).is_none())?;
        let (name, arguments) = (&clause.name.name, count(given, "argument"));
        let message = match takes {
            0 => format!(
                "`{name}` is defined with {arguments}, but its type is not that of a function."
            ),
            _ => format!("`{name}` is defined with {arguments}, but its type allows only {takes}."),
        };
        let mut error = Diagnostic::error(Kind::NumArgs, message)
            .label(left_side(self.context.sources, clause), arguments);
        error = match self.signature() {
            Some(signature) => error.label(
                signature.ty.span,
                format!("this has {}", count(takes, "arrow")),
            ),
            None => error.help(format!(
                "it was declared as `{}`.",
                self.store.show_signature(id)
            )),
        };
        let helps = self.curried_against_tuple();
        error.helps.extend(if helps.is_empty() {
            self.guessed_signature().into_iter().collect()
        } else {
            helps
        });
        Some(error)
    }

    /// Clauses `f a b` under a signature `A * B -> C`.
    fn curried_against_tuple(&self) -> Vec<Help> {
        let clauses = self.subject.clauses();
        let tupled = clauses.iter().map(|clause| {
            let patterns: Vec<&str> = clause
                .patterns
                .iter()
                .map(|pattern| self.text(pattern.span))
                .collect();
            replace(
                self.patterns_span(clause),
                format!("({})", patterns.join(", ")),
            )
        });
        let message = "a type with `*` before its arrow takes its arguments together: write {}.";
        let first = clauses
            .first()
            .map(|clause| clause.name.span.to(self.patterns_span(clause)));
        let in_clauses = first.and_then(|shown| self.offer(message, shown, tupled.collect()));
        let in_signature = self.signature().and_then(|signature| {
            let TypeKind::Function(input, _) = &signature.ty.kind else {
                return None;
            };
            let mut edits = vec![];
            let mut rest = &**input;
            while let TypeKind::Product(first, second) = &rest.kind {
                edits.push(replace(between(first.span, second.span), " -> "));
                rest = second;
            }
            self.offer(
                "to take them one after another, declare {}.",
                signature.span,
                edits,
            )
        });
        in_clauses.into_iter().chain(in_signature).collect()
    }

    /// Clauses `f(a, b)` under a signature `A -> B -> C`.
    pub(super) fn tuple_against_curried(&self) -> Vec<Help> {
        let clauses = self.subject.clauses();
        let parts: Vec<&[ast::Pattern]> = clauses
            .iter()
            .filter_map(|clause| match clause.patterns.as_slice() {
                [
                    ast::Pattern {
                        kind: PatternKind::Tuple(parts),
                        ..
                    },
                ] => Some(parts.as_slice()),
                _ => None,
            })
            .collect();
        let Some(first) = parts.first().filter(|_| parts.len() == clauses.len()) else {
            return vec![];
        };
        let in_signature = self.signature().and_then(|signature| {
            let mut inputs = vec![];
            let mut rest = &signature.ty;
            while let TypeKind::Function(input, output) = &rest.kind {
                inputs.push(input.span);
                rest = output;
            }
            let arrows = inputs.get(..first.len())?.windows(2);
            let edits = arrows
                .map(|pair| replace(between(pair[0], pair[1]), " * "))
                .collect();
            self.offer(
                "to take the arguments together, join their types with `*`: {}.",
                signature.span,
                edits,
            )
        });
        let curried = clauses.iter().zip(&parts).map(|(clause, parts)| {
            let patterns = parts.iter().map(|pattern| match pattern.kind {
                PatternKind::Var(_) | PatternKind::Wildcard | PatternKind::Literal(_) => {
                    format!(" {}", self.text(pattern.span))
                }
                _ => format!(" ({})", self.text(pattern.span)),
            });
            replace(self.patterns_span(clause), patterns.collect::<String>())
        });
        let shown = clauses[0].name.span.to(self.patterns_span(&clauses[0]));
        let in_clauses = self.offer(
            "to take them one after another, write {}.",
            shown,
            curried.collect(),
        );
        in_signature.into_iter().chain(in_clauses).collect()
    }

    /// Everything after the name on the left side of a clause.
    fn patterns_span(&self, clause: &ast::Clause) -> Span {
        Span {
            start: clause.name.span.end,
            ..left_side(self.context.sources, clause)
        }
    }

    /// Offers the signature that the clauses would have if they had none.
    pub(super) fn guessed_signature(&self) -> Option<Help> {
        let signature = self.signature().filter(|_| self.trials.get() > 0)?;
        let Subject::Definition(id, definition) = self.subject else {
            return None;
        };
        let scheme = infer::guess_signature(self.context, &definition.clauses);
        let scheme = scheme.filter(|scheme| scheme.params <= self.store[id].scheme.params)?;
        let edit: Edit = replace(signature.ty.span, ascii(&self.store.show_type(&scheme.ty)));
        self.offer(
            "if the definition is right, declare {}.",
            signature.span,
            vec![edit],
        )
    }
}
