//! Slips that come from other programming languages, or from older versions of Disco.

use discoc_diagnostics::Diagnostic;

use super::{Stuck, error, quote};
use crate::ast::BinaryOp;
use crate::token::{Pair, Tok, Token};

impl Stuck<'_> {
    pub(super) fn if_then_else(&self) -> Option<Diagnostic> {
        let keyword = self.find(0, Tok::If)?;
        let has_then = self.tokens[self.at..]
            .iter()
            .any(|&token| self.text(token) == "then");
        if !has_then && (!self.expects_term() || self.is_inside(Pair::Case)) {
            return None;
        }
        let diagnostic =
            error("Disco has no `if … then … else`; it chooses with a case expression.").label(
                self.span(keyword),
                "`if` can only follow a value inside `{? … ?}`",
            );
        Some(match self.as_case().filter(|_| self.expects_term()) {
            Some((last, case)) => diagnostic.fix(
                format!("write {}.", quote(&case)),
                self.through(keyword, last),
                case,
            ),
            None => diagnostic.help("write `{? a if test, b otherwise ?}`."),
        })
    }

    /// The last token of the conditional, and the case expression that means the same.
    fn as_case(&self) -> Option<(Token, String)> {
        let (mut branches, mut at) = (String::new(), self.at);
        let until = |start: usize, word: &str| {
            let end = self.scan(start, |token| {
                token.kind == Tok::If || self.text(token) == word
            });
            (end > start && self.text(*self.tokens.get(end)?) == word).then_some(end)
        };
        while self.tokens.get(at)?.kind == Tok::If {
            let then = until(at + 1, "then")?;
            let otherwise = until(then + 1, "else")?;
            branches += &format!(
                "{} if {}, ",
                self.source(then + 1..otherwise),
                self.source(at + 1..then)
            );
            at = otherwise + 1;
        }
        let end = self.scan(at, |token| {
            matches!(token.kind, Tok::Comma | Tok::Bar | Tok::In | Tok::If)
        });
        let case = format!("{{? {branches}{} otherwise ?}}", self.source(at..end));
        (end > at).then(|| (self.tokens[end - 1], case))
    }

    pub(super) fn foreign_comment(&self) -> Option<Diagnostic> {
        let found = self.token(0)?;
        let rest = &self.builder.text[found.start..];
        let message = "a comment starts with `--`, and runs to the end of its line.";
        let item = self.source(0..self.tokens.len());
        let is_block = |(open, close)| item.starts_with(open) && item.ends_with(close);
        if rest.starts_with("/*") || [("{-", "-}"), ("(*", "*)")].into_iter().any(is_block) {
            return Some(error(message).label(self.span(found), "there are no block comments"));
        }
        if let Some(last) = self
            .token(-1)
            .filter(|last| self.builder.text[last.start..].starts_with("/*"))
        {
            return Some(
                error(message).label(self.through(last, found), "there are no block comments"),
            );
        }
        let is_comment = match found.kind {
            Tok::Hash => self.open_forms().is_empty(),
            Tok::Op(BinaryOp::IntDiv | BinaryOp::Mod) => {
                self.is_at_start() && !rest.starts_with("mod")
            }
            _ => false,
        };
        let span = self.span(found);
        is_comment.then(|| {
            error(message)
                .label(span, "")
                .fix("write `--`.", span, "--")
        })
    }

    pub(super) fn foreign_operator(&self) -> Option<Diagnostic> {
        let found = self.token(0)?;
        if found.kind == Tok::Bang
            && self.expects_term()
            && self.kind(1).is_some_and(Tok::starts_atom)
        {
            let span = self.span(found);
            return Some(
                error("`!` is the factorial, and comes after its number.")
                    .label(span, "")
                    .fix("for “not”, write `¬` or `not`.", span, "¬"),
            );
        }
        let span = self.through(self.token(-1)?, found);
        let written = self.builder.source(span);
        let (advice, replacement) = match written {
            "**" => ("for a power, write `^`.", Some("^")),
            "<>" | "=/=" => ("for “not equal”, write `/=`.", Some("/=")),
            "!==" => (
                "for “not equal”, write `/=`. To compare a factorial, leave a space: `n! == m`.",
                None,
            ),
            "===" => ("to compare, write `==`.", Some("==")),
            "<=>" => ("for “if and only if”, write `<->`.", Some("<->")),
            "++" => ("to join two lists, write `append(xs, ys)`.", None),
            "+=" | "-=" | "*=" | ":=" => (
                "a name never changes its value; define it once, with `=`.",
                None,
            ),
            ".+" | ".*" | "./" => (
                "only subtraction has a form with a dot, `.-`, which stops at 0.",
                None,
            ),
            "!!" => ("for the factorial of a factorial, write `(n!)!`.", None),
            _ => return self.dotted_operator(),
        };
        let diagnostic = error(format!("`{written}` is not an operator.")).label(span, "");
        Some(match replacement {
            Some(replacement) => diagnostic.fix(advice, span, replacement),
            None => diagnostic.help(advice),
        })
    }

    /// `.+`, by analogy with `.-`.
    fn dotted_operator(&self) -> Option<Diagnostic> {
        let (dot, op) = (self.find(0, Tok::Dot)?, self.token(1)?);
        let span = self.through(dot, op);
        (op.kind.is_infix() && op.start == dot.end).then(|| {
            let help = format!("only `.-` has a dot; write {}.", quote(self.text(op)));
            error(format!(
                "{} is not an operator.",
                quote(self.builder.source(span))
            ))
            .label(span, "")
            .fix(help, self.span(dot), "")
        })
    }

    /// `\x -> e` and `\x => e`.
    pub(super) fn arrow_for_dot(&self) -> Option<Diagnostic> {
        let lambda = *self
            .open_forms()
            .last()
            .filter(|&&open| self.tokens[open].kind == Tok::Lambda)?;
        let end = self.scan(lambda + 1, |token| {
            matches!(token.kind, Tok::Arrow | Tok::Colon) || self.text(token) == "=>"
        });
        let arrow = *self.tokens[..self.at]
            .get(end)
            .filter(|token| token.kind != Tok::Colon)?;
        let gap = self.builder.span(self.tokens[end - 1].end, arrow.end);
        let mended = quote(&format!("{}. …", self.source(lambda..end)));
        Some(
            error("the parameter of an anonymous function is followed by a dot, not an arrow.")
                .label(self.span(arrow), "")
                .fix(format!("write {mended}."), gap, "."),
        )
    }

    pub(super) fn empty_parentheses(&self) -> Option<Diagnostic> {
        let open = self.find(-1, Tok::Open(Pair::Round))?;
        let span = self.through(open, self.find(0, Tok::Close(Pair::Round))?);
        let diagnostic = error("parentheses cannot be empty.").label(span, "");
        let is_argument = matches!(
            self.kind(-2),
            Some(Tok::Name | Tok::Constructor(_) | Tok::Close(_))
        );
        Some(match (self.expects_term(), is_argument) {
            (true, true) => diagnostic.help("give an argument, or `unit` for one that carries nothing. A constant needs no parentheses."),
            (true, false) => diagnostic.fix("the value that carries nothing is written `unit`.", span, "unit"),
            (false, true) => diagnostic.help("put a type between them, as in `List(N)`."),
            (false, false) => diagnostic.fix("the type with one value is written `Unit`.", span, "Unit"),
        })
    }
}
