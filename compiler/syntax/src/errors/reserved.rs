//! Recognises a reserved word that is used as a name, and offers to rename it.

use discoc_diagnostics::{Diagnostic, Edit};

use super::types::type_positions;
use super::{Stuck, error};
use crate::item::{clause_equals, is_declaration};
use crate::lexer::{KEYWORDS, starts_line};
use crate::token::{Goal, Pair, Tok, Token};

impl<'a> Stuck<'a> {
    /// The reserved word that the item is a signature, clause or type definition for.
    pub fn defined_reserved_word(&self) -> Option<&'a str> {
        self.defined_token().map(|token| self.text(token))
    }

    fn defined_token(&self) -> Option<Token> {
        let first = *self
            .tokens
            .first()
            .filter(|first| first.start == self.start)?;
        let name = match self.tokens.get(1).map(|second| second.kind)? {
            Tok::Colon | Tok::Equals => first,
            _ if self.goal == Goal::TypeDef => self.tokens[1],
            // `let x = 1` and `if x = 1` are not clauses.
            _ if matches!(first.kind, Tok::Let | Tok::If | Tok::Quantifier(_)) => return None,
            // Nor is `and x = 1`, on a line that should have been indented.
            Tok::Open(_) if is_declaration(&self.tokens) => first,
            _ if !first.kind.is_infix() && is_declaration(&self.tokens) => first,
            _ => return None,
        };
        let is_ascription = name.kind.is_atom() && self.tokens[1].kind == Tok::Colon && self.at > 1;
        (KEYWORDS.contains(&self.text(name)) && !is_ascription).then_some(name)
    }

    /// A reserved word, at or just before the place, that stands where a variable is bound.
    fn bound_token(&self) -> Option<Token> {
        let head_end = clause_equals(&self.tokens)
            .filter(|_| self.goal == Goal::Clause)
            .unwrap_or(0);
        let in_let = self.innermost().is_some_and(|open| open.kind == Tok::Let);
        let is_bound = |&index: &usize| {
            let (Some(before), Some(&token), Some(after)) = (
                index.checked_sub(1).map(|before| self.tokens[before].kind),
                self.tokens.get(index),
                self.tokens.get(index + 1).map(|after| after.kind),
            ) else {
                return false;
            };
            let is_value = matches!(
                token.kind,
                Tok::True | Tok::False | Tok::LetterF | Tok::Unit
            );
            let binds = match (before, after) {
                (Tok::Let | Tok::GuardLet, Tok::Equals | Tok::Colon) => true,
                (Tok::Comma, Tok::Equals | Tok::Colon) if in_let => true,
                _ if is_value => false,
                (
                    Tok::Lambda | Tok::Quantifier(_),
                    Tok::Dot | Tok::Colon | Tok::In | Tok::Comma,
                ) => true,
                (Tok::Bar | Tok::Comma, Tok::In) => true,
                _ => index < head_end && (index == self.at || !token.kind.is_infix()),
            };
            binds && KEYWORDS.contains(&self.text(token))
        };
        let in_type = type_positions(self.builder.text, &self.tokens);
        let candidates = [self.at, self.at.saturating_sub(1)].into_iter();
        candidates
            .filter(is_bound)
            .find(|&index| !in_type[index])
            .map(|index| self.tokens[index])
    }

    pub(super) fn reserved_name(&self, file: &[Token]) -> Option<Diagnostic> {
        let defined = self.defined_token();
        let token = defined.or_else(|| self.bound_token())?;
        let word = self.text(token);
        let meaning = match token.kind {
            Tok::True => "this always means true",
            Tok::False | Tok::LetterF => "this always means false",
            Tok::Base(_) | Tok::Constructor(_) => "this is a built-in type",
            Tok::Op(_) => "this is a built-in operator",
            Tok::Count => "this gives the size of a type, as in `count Bool`",
            _ => "",
        };
        let diagnostic = error(format!(
            "`{word}` is a reserved word, so it cannot be used as a name."
        ))
        .label(self.span(token), meaning);
        let help = format!("choose another name, such as `{word}'`.");
        if self.goal == Goal::TypeDef && token != self.tokens[0] {
            return Some(diagnostic.help(help));
        }
        let scope = if defined.is_some() {
            file
        } else {
            &self.tokens
        };
        let in_type = type_positions(self.builder.text, scope);
        let uses = (0..scope.len()).filter(|&index| {
            self.text(scope[index]) == word
                && !in_type[index]
                && !is_proper_use(self.builder.text, scope, index)
        });
        let edits = uses.map(|index| Edit {
            span: self.span(scope[index]),
            replacement: format!("{word}'"),
        });
        Some(diagnostic.rewrite(help, edits.collect()))
    }
}

/// Whether a reserved word has its own meaning there, as far as its neighbours show.
fn is_proper_use(text: &str, tokens: &[Token], index: usize) -> bool {
    let on_this_item = |token: &&Token| !starts_line(text, token.start);
    let kind = |index: usize| {
        tokens
            .get(index)
            .filter(on_this_item)
            .map(|token| token.kind)
    };
    let after_operand = kind(index).is_some() && index > 0 && tokens[index - 1].kind.ends_operand();
    match tokens[index].kind {
        Tok::Op(_) | Tok::In | Tok::Is | Tok::If => {
            after_operand && kind(index + 1).is_some_and(Tok::starts_atom)
        }
        Tok::Count | Tok::Enumerate => {
            let first = if kind(index + 1) == Some(Tok::Open(Pair::Round)) {
                index + 2
            } else {
                index + 1
            };
            matches!(kind(first), Some(Tok::Base(_) | Tok::Constructor(_)))
        }
        Tok::Type | Tok::Import | Tok::Using | Tok::Let | Tok::Quantifier(_) => {
            kind(index + 1) == Some(Tok::Name)
        }
        _ => false,
    }
}
