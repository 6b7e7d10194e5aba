//! The message for a syntax error that is no known slip.

use discoc_diagnostics::{Diagnostic, Span};

use super::{Stuck, error, quote};
use crate::lexer::KEYWORDS;
use crate::token::{Goal, Pair, Tok, Token};

impl Stuck<'_> {
    pub(super) fn unexpected(&self) -> Diagnostic {
        let stops = matches!(self.kind(0), None | Some(Tok::Close(_)));
        let complete = !self.expects_term() && !self.expects_type();
        match (self.innermost(), self.token(0)) {
            (Some(open), _) if stops && complete && self.is_unclosed(open) => self.unclosed(open),
            (None, Some(found)) if stops => error(format!(
                "this {} has nothing to close.",
                quote(self.text(found))
            ))
            .label(self.span(found), "")
            .help("remove it, or add the opening bracket."),
            _ => self.wanted(),
        }
    }

    fn is_unclosed(&self, open: Token) -> bool {
        match open.kind {
            Tok::Open(pair) => self.kind(0) != Some(Tok::Close(pair)),
            Tok::Let => self.expects("in") || self.expects("end"),
            Tok::Lambda | Tok::Quantifier(_) => true,
            _ => self.kind(0) != Some(Tok::Close(Pair::Round)),
        }
    }

    /// The refused token, or the empty span after the last one.
    fn place(&self) -> Span {
        let end = self.tokens.last().map_or(self.start, |last| last.end);
        self.token(0)
            .map_or(self.builder.span(end, end), |token| self.span(token))
    }

    pub(super) fn unclosed(&self, open: Token) -> Diagnostic {
        let (place, opening) = (self.place(), quote(self.text(open)));
        let closing = match open.kind {
            Tok::Open(pair) => pair.spellings().1,
            Tok::OpenArguments => ")",
            Tok::Let => {
                return error("this `let` has no `in`.")
                    .label(self.span(open), "")
                    .label(place, "expected `in` and an expression by here")
                    .help(
                        "`let x = 3 in x + 1` names a value within one expression. \
                        For a lasting definition, write `x : N` and, on the next line, `x = 3`.",
                    );
            }
            _ => {
                let example = if open.kind == Tok::Lambda {
                    r"\x. x + 1"
                } else {
                    "forall n : N. n >= 0"
                };
                return error(format!(
                    "this {opening} needs a `.` between its variables and its body."
                ))
                .label(self.span(open), "")
                .label(place, "there is still no `.` here")
                .help(format!("for example, `{example}`."));
            }
        };
        let expected = format!("expected `{closing}` here");
        let Some(found) = self.token(0) else {
            return error(format!("this {opening} is never closed."))
                .label(self.span(open), "it is opened here")
                .label(place, expected);
        };
        let message = format!(
            "this {} does not match the {opening} before it.",
            quote(self.text(found))
        );
        error(message)
            .label(place, expected)
            .label(self.span(open), "this is still open")
    }

    fn wanted(&self) -> Diagnostic {
        let wanted = self.describe_expected();
        let after = self.token(-1).map_or(String::new(), |last| {
            format!(" after {}", quote(self.text(last)))
        });
        let Some(found) = self.token(0) else {
            let diagnostic = error(format!(
                "expected {wanted}{after}, but there is nothing more."
            ))
            .label(self.place(), format!("{wanted} is missing here"));
            return match self.innermost() {
                Some(open) if matches!(open.kind, Tok::Open(_)) => {
                    diagnostic.label(self.span(open), "this is never closed")
                }
                _ => diagnostic,
            };
        };
        let word = self.text(found);
        let reserved = if KEYWORDS.contains(&word) {
            "the reserved word "
        } else {
            ""
        };
        let message = if self.is_at_start() {
            format!(
                "a definition or an expression cannot start with {reserved}{}.",
                quote(word)
            )
        } else {
            format!(
                "expected {wanted}{after}, but found {reserved}{}.",
                quote(word)
            )
        };
        let diagnostic = error(message).label(self.place(), "");
        match self.token(-1).filter(|_| self.is_on_new_line()) {
            Some(last) => diagnostic.label(
                self.span(last),
                "the next line is indented, so it continues from here",
            ),
            None => diagnostic,
        }
    }

    pub(super) fn is_on_new_line(&self) -> bool {
        let gap = self.token(-1).zip(self.token(0));
        gap.is_some_and(|(last, found)| self.builder.text[last.end..found.start].contains('\n'))
    }

    fn describe_expected(&self) -> String {
        if self.expects_term() {
            return "an expression".into();
        }
        if self.expects_type() {
            return "a type".into();
        }
        if self.expects("name") && !self.expects("natural") {
            return "a name".into();
        }
        let mut choices = Vec::new();
        if self.is_after_term() {
            choices.push("an operator".to_owned());
        } else if self.is_after_type() {
            choices.push("`->`".to_owned());
        } else if self.goal == Goal::Clause && self.expects("natural") {
            choices.push("a pattern".to_owned());
        }
        let marks = [
            "=",
            ".",
            ",",
            ")",
            "]",
            "}",
            "⟆",
            "?}",
            "⌋",
            "⌉",
            "close bar",
        ];
        let in_let = self.innermost().is_some_and(|open| open.kind == Tok::Let);
        for mark in marks.into_iter().chain(in_let.then_some("in")) {
            if self.expects(mark) {
                choices.push(quote(if mark == "close bar" { "|" } else { mark }));
            }
        }
        if self.open_forms().is_empty() && !self.expects("=") {
            choices.push("the end of the line".to_owned());
        }
        match choices.split_last() {
            None => "something else".into(),
            Some((only, [])) => only.clone(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
        }
    }
}
