//! Runs the classifier and the grammar on the tokens of one item.

use discoc_diagnostics::{Diagnostic, FileId, Kind};
use lalrpop_util::ParseError;

use crate::ast::{Term, Type};
use crate::build::{Builder, Tree};
use crate::classify::{TooDeep, classify};
use crate::errors::Stuck;
use crate::grammar::TreeParser;
use crate::token::{Goal, Tok, Token};
use crate::{MAX_DEPTH, lexer, source};

/// Parses `text[start..]` as one term, whatever its layout.
pub fn parse_term(
    file: FileId,
    text: &str,
    start: usize,
    primitives: bool,
) -> Result<Term, Diagnostic> {
    match parse_rest(
        Builder {
            file,
            text,
            primitives,
        },
        start,
        Goal::Term,
    )? {
        Tree::Term(term) => Ok(term),
        _ => unreachable!("the goal was a term"),
    }
}

/// Parses `text[start..]` as one type.
pub fn parse_type(file: FileId, text: &str, start: usize) -> Result<Type, Diagnostic> {
    match parse_rest(
        Builder {
            file,
            text,
            primitives: false,
        },
        start,
        Goal::Type,
    )? {
        Tree::Type(ty) => Ok(ty),
        _ => unreachable!("the goal was a type"),
    }
}

fn parse_rest(builder: Builder, start: usize, goal: Goal) -> Result<Tree, Diagnostic> {
    source::check_size("the input", builder.text.len())?;
    let tokens = lexer::tokens(builder.text, start);
    parse(builder, &tokens, start, goal).map_err(|failure| failure.explain(&tokens))
}

pub enum Failure<'a> {
    /// No rule of the grammar applies.
    Stuck(Box<Stuck<'a>>),
    /// An action or a limit refused the item, and has said why.
    Refused(Diagnostic),
}

impl Failure<'_> {
    /// `file` has the tokens of the whole text, as a rewrite may reach beyond the item.
    pub fn explain(self, file: &[Token]) -> Diagnostic {
        match self {
            Failure::Stuck(stuck) => stuck.explain(file),
            Failure::Refused(diagnostic) => diagnostic,
        }
    }
}

/// Parses tokens that come at or after the offset `start`.
pub fn parse<'a>(
    builder: Builder<'a>,
    tokens: &[Token],
    start: usize,
    goal: Goal,
) -> Result<Tree, Failure<'a>> {
    let tokens = classify(builder.text, tokens, goal).map_err(|TooDeep(token)| {
        let message =
            format!("brackets and operators are nested more than {MAX_DEPTH} deep, the limit.");
        let diagnostic = Diagnostic::error(Kind::Limit, message)
            .label(builder.at(token), "the limit is reached here")
            .help("split the expression into several definitions, or put its parts in a list.");
        Failure::Refused(diagnostic)
    })?;
    let mut taken = 0;
    let stream = tokens.iter().map(|token| {
        taken += 1;
        (token.start, token.kind, token.end)
    });
    let stream = [(start, Tok::Start(goal), start)].into_iter().chain(stream);
    let (at, expected) = match TreeParser::new().parse(&builder, stream) {
        Ok(tree) => return Ok(tree),
        Err(ParseError::User { error }) => return Err(Failure::Refused(error)),
        Err(ParseError::UnrecognizedEof { expected, .. }) => (taken, expected),
        Err(ParseError::UnrecognizedToken { expected, .. }) => (taken - 1, expected),
        Err(ParseError::ExtraToken { .. } | ParseError::InvalidToken { .. }) => {
            (taken - 1, Vec::new())
        }
    };
    Err(Failure::Stuck(Box::new(Stuck::new(
        builder, goal, start, &tokens, at, expected,
    ))))
}
