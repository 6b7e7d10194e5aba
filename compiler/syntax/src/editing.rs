//! What an editor or a prompt needs to know about text that may not parse.

use std::ops::Range;

use crate::ast::{Operator, UnaryOp};
use crate::lexer::{self, binary_operator};
use crate::token::{Flaw, Tok, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Keyword,
    Type,
    Name,
    Number,
    Text,
    Operator,
    Punctuation,
    Comment,
    Doc,
    Error,
}

/// The byte range and class of every token and comment, in order.
pub fn highlight(text: &str) -> Vec<(Range<usize>, Class)> {
    lexer::lex(text, 0)
        .map(|token| (token.start..token.end, class(token, text)))
        .collect()
}

fn class(token: Token, text: &str) -> Class {
    match token.kind {
        Tok::Comment => Class::Comment,
        Tok::Doc | Tok::Property => Class::Doc,
        Tok::Name | Tok::Primitive | Tok::Wildcard => Class::Name,
        Tok::Natural | Tok::Decimal => Class::Number,
        Tok::Char | Tok::String | Tok::Invalid(Flaw::OpenString | Flaw::OpenChar) => Class::Text,
        Tok::Invalid(_) => Class::Error,
        Tok::Base(_) | Tok::Constructor(_) => Class::Type,
        Tok::Quantifier(_) | Tok::Unit => Class::Keyword,
        Tok::OperatorFunction(_) | Tok::Not | Tok::Bang | Tok::LeftArrow => Class::Operator,
        _ if token.text(text).starts_with(char::is_alphabetic) => Class::Keyword,
        kind if kind.is_infix() => Class::Operator,
        _ => Class::Punctuation,
    }
}

/// Whether an input at the prompt plainly goes on: a bracket is open, or it ends in something
/// like `+`, `,` or `=`. The argument of a command counts, unless it is a path or one token.
pub fn is_unfinished(text: &str) -> bool {
    let command = text.trim_start().strip_prefix(':');
    let code = command.map_or(text, |command| {
        command.trim_start_matches(|c: char| c.is_ascii_lowercase())
    });
    let tokens = lexer::tokens(code, 0);
    if command.is_some_and(|command| command.starts_with('l') || tokens.len() < 2) {
        return false;
    }
    let mut open = Vec::new();
    for token in &tokens {
        match token.kind {
            Tok::Open(pair) => open.push(pair),
            Tok::Close(pair) if open.pop() != Some(pair) => return false,
            Tok::Invalid(_) => return false,
            _ => {}
        }
    }
    let wants_more = match tokens[..] {
        // A full stop after a sum is a slip, not the start of a body.
        [.., before, last] if last.kind == Tok::Dot => {
            before.kind != Tok::Dot && tokens.iter().any(|&token| opens_binder(token, code))
        }
        [_, .., last] => {
            last.kind.is_infix()
                || matches!(last.kind, Tok::Equals | Tok::Colon | Tok::In | Tok::Comma)
        }
        _ => false,
    };
    wants_more || !open.is_empty()
}

fn opens_binder(token: Token, text: &str) -> bool {
    matches!(token.kind, Tok::Quantifier(_)) || token.text(text).starts_with(['\\', 'λ'])
}

/// Whether the text is exactly one name, and not a reserved word.
pub fn is_name(text: &str) -> bool {
    lexer::lex(text, 0).next()
        == Some(Token {
            kind: Tok::Name,
            start: 0,
            end: text.len(),
        })
}

/// The operator that is all of the text, written without `~`. A bare `-` is negation.
pub fn bare_operator(text: &str) -> Option<Operator> {
    let text = text.trim();
    let unary = UnaryOp::from_spelling(text).map(Operator::Unary);
    unary.or_else(|| binary_operator(text).map(Operator::Binary))
}
