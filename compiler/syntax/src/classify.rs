//! Gives each ambiguous token of one item its role, which makes the grammar LR(1).
//!
//! One pass, with a stack of the open brackets and binding forms, tells the lambda `\` and `λ`
//! from set difference and a letter, a guard's `let` from an expression's, and a generator's
//! `<-` and a binder's `.-` from operators. It writes a [`Tok::End`] where each lambda,
//! quantifier or `let` stops. The same stack bounds the depth of the tree before it is built.

use crate::ast::BinaryOp;
use crate::token::{Goal, Pair, Tok, Token};
use crate::{MAX_DEPTH, bars, lexer};

/// The token at which an item becomes too deep.
pub struct TooDeep(pub Token);

pub fn classify(text: &str, tokens: &[Token], goal: Goal) -> Result<Vec<Token>, TooDeep> {
    check_brackets(tokens)?;
    let tokens = bars::resolve(tokens);
    let in_type = matches!(goal, Goal::Type | Goal::Signature | Goal::TypeDef);
    let mut classifier = Classifier {
        text,
        goal,
        last_dot: tokens
            .iter()
            .rfind(|token| token.kind == Tok::Dot)
            .map_or(0, |dot| dot.start),
        output: Vec::with_capacity(tokens.len()),
        outer: Vec::new(),
        frame: Frame::new(Form::Bracket(Pair::Round), in_type),
    };
    for &token in &tokens {
        classifier.read(token)?;
    }
    classifier.end_bodies();
    match tokens.last() {
        Some(&last) if classifier.frame.depth() > MAX_DEPTH => Err(TooDeep(last)),
        _ => Ok(classifier.output),
    }
}

/// Refuses a flood of brackets before anything is allocated for each.
fn check_brackets(tokens: &[Token]) -> Result<(), TooDeep> {
    let mut depth = 0usize;
    for &token in tokens {
        match token.kind {
            Tok::Open(_) if depth == MAX_DEPTH => return Err(TooDeep(token)),
            Tok::Open(_) => depth += 1,
            Tok::Close(_) => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Bracket(Pair),
    /// A lambda or quantifier before its `.`, or a `let` before its `in`.
    Head(Tok),
    Body,
}

struct Frame {
    form: Form,
    /// Whether the whole frame is part of a type.
    in_type: bool,
    /// Whether the current term has had its `:`.
    ascribed: bool,
    has_name: bool,
    /// Whether the current term comes after an `in`.
    is_domain: bool,
    has_qualifiers: bool,
    /// The operators and applications of the current term, each of which may add a level.
    operations: usize,
    /// The depth of the deepest frame closed within the current term.
    inner_depth: usize,
    /// The depth of the deepest earlier term.
    earlier_depth: usize,
    /// A tuple nests to the right, so each of its commas is a level.
    tuple_commas: usize,
}

impl Frame {
    fn new(form: Form, in_type: bool) -> Frame {
        Frame {
            form,
            in_type,
            ascribed: false,
            has_name: false,
            is_domain: false,
            has_qualifiers: false,
            operations: 0,
            inner_depth: 0,
            earlier_depth: 0,
            tuple_commas: 0,
        }
    }

    fn depth(&self) -> usize {
        self.earlier_depth
            .max(self.tuple_commas + self.operations + self.inner_depth)
    }

    fn start_term(&mut self) {
        self.earlier_depth = self.depth();
        (self.operations, self.inner_depth, self.ascribed) = (0, 0, false);
    }
}

struct Classifier<'a> {
    text: &'a str,
    goal: Goal,
    last_dot: usize,
    output: Vec<Token>,
    outer: Vec<Frame>,
    frame: Frame,
}

impl Classifier<'_> {
    /// Settles the token's role, splitting it if need be.
    fn read(&mut self, token: Token) -> Result<(), TooDeep> {
        let after_operand = self.previous(1).is_some_and(Tok::ends_operand);
        let spelling = token.text(self.text);
        let kind = match token.kind {
            Tok::Op(BinaryOp::Difference) if !after_operand && spelling == "\\" => Tok::Lambda,
            Tok::Let if after_operand => Tok::GuardLet,
            Tok::Name if spelling.starts_with('λ') && self.at_start_of_term() => {
                return self.split_lambda(token);
            }
            Tok::Op(BinaryOp::Monus) if spelling.starts_with('.') && self.awaits_dot(token) => {
                return self.split_minus(token, Tok::Dot);
            }
            Tok::LeftArrow if self.awaits_generator() => Tok::In,
            Tok::LeftArrow => return self.split_minus(token, Tok::Op(BinaryOp::Lt)),
            Tok::Open(Pair::Round) if self.after_counted_constructor() => Tok::OpenArguments,
            kind => kind,
        };
        self.write(token.with_kind(kind))
    }

    fn previous(&self, back: usize) -> Option<Tok> {
        Some(self.output[self.output.len().checked_sub(back)?].kind)
    }

    fn at_start_of_term(&self) -> bool {
        let starts = match self.previous(1) {
            None => self.goal == Goal::Term,
            Some(Tok::Open(_) | Tok::Bar | Tok::Lambda | Tok::Quantifier(_)) => true,
            Some(Tok::Comma) => self.frame.form != Form::Head(Tok::Let),
            Some(Tok::GuardLet) => false,
            Some(previous) => previous.is_separator(),
        };
        starts && !self.frame.in_type
    }

    /// Whether a `.-` is a binder's dot and a minus. In `\3 .- 1 + n. n` it is not.
    fn awaits_dot(&self, token: Token) -> bool {
        matches!(
            self.frame.form,
            Form::Head(Tok::Lambda | Tok::Quantifier(_))
        ) && ((self.frame.has_name && !self.frame.is_domain) || self.last_dot < token.start)
    }

    fn awaits_generator(&self) -> bool {
        let starts_qualifier = self.frame.has_qualifiers
            && self.previous(1) == Some(Tok::Name)
            && matches!(self.previous(2), Some(Tok::Bar | Tok::Comma));
        starts_qualifier || matches!(self.frame.form, Form::Head(Tok::Quantifier(_)))
    }

    fn after_counted_constructor(&self) -> bool {
        let [.., keyword, name] = self.output[..] else {
            return false;
        };
        matches!(keyword.kind, Tok::Count | Tok::Enumerate)
            && matches!(name.kind, Tok::Name | Tok::Constructor(_))
            && name.text(self.text).starts_with(char::is_uppercase)
    }

    fn split_minus(&mut self, token: Token, first: Tok) -> Result<(), TooDeep> {
        let middle = token.start + 1;
        self.write(Token {
            kind: first,
            end: middle,
            ..token
        })?;
        self.write(Token {
            kind: Tok::Op(BinaryOp::Sub),
            start: middle,
            ..token
        })
    }

    fn split_lambda(&mut self, token: Token) -> Result<(), TooDeep> {
        let mut start = token.start;
        while self.text[start..token.end].starts_with('λ') {
            let end = start + 'λ'.len_utf8();
            self.write(Token {
                kind: Tok::Lambda,
                start,
                end,
            })?;
            start = end;
        }
        lexer::lex(&self.text[..token.end], start).try_for_each(|token| self.write(token))
    }

    /// Writes a token whose role is settled, and keeps the stack in step.
    fn write(&mut self, token: Token) -> Result<(), TooDeep> {
        let kind = token.kind;
        if let Some(last) = self.output.last_mut()
            && matches!(
                (last.kind, kind),
                (Tok::Dot | Tok::Dots, Tok::Dot | Tok::Dots)
            )
        {
            (last.kind, last.end) = (Tok::Dots, token.end);
            return Ok(());
        }
        let is_operation = kind.is_infix()
            || matches!(kind, Tok::Not | Tok::Bang | Tok::Colon)
            || ((kind.starts_atom() || matches!(kind, Tok::Count | Tok::Enumerate))
                && self.previous(1).is_some_and(Tok::ends_operand));
        self.frame.operations += usize::from(is_operation);
        match kind {
            Tok::Open(pair) => self.push(Form::Bracket(pair)),
            Tok::OpenArguments => self.push(Form::Bracket(Pair::Round)),
            Tok::Lambda | Tok::Quantifier(_) | Tok::Let => self.push(Form::Head(kind)),
            Tok::Close(_) => {
                self.end_bodies();
                self.pop();
            }
            Tok::Colon => {
                // The second ascription in `\x. x : N : N -> N` is the lambda's own.
                if self.frame.ascribed && self.frame.form == Form::Body {
                    self.end_body();
                }
                self.frame.ascribed = true;
            }
            Tok::Name | Tok::Wildcard => self.frame.has_name = true,
            _ if kind == Tok::Bar || kind.is_separator() => self.separate(kind),
            _ => {}
        }
        self.output.push(token);
        if self.outer.len() + self.frame.depth() > MAX_DEPTH {
            return Err(TooDeep(token));
        }
        Ok(())
    }

    fn separate(&mut self, separator: Tok) {
        self.end_bodies();
        let frame = &mut self.frame;
        frame.start_term();
        frame.is_domain = separator == Tok::In;
        match (frame.form, separator) {
            (Form::Head(Tok::Lambda | Tok::Quantifier(_)), Tok::Dot)
            | (Form::Head(Tok::Let), Tok::In) => frame.form = Form::Body,
            (Form::Bracket(Pair::Round), Tok::Comma) => frame.tuple_commas += 1,
            (Form::Bracket(_), Tok::Bar) => frame.has_qualifiers = true,
            _ => {}
        }
    }

    fn push(&mut self, form: Form) {
        let frame = Frame::new(form, self.frame.in_type || self.frame.ascribed);
        self.outer.push(std::mem::replace(&mut self.frame, frame));
    }

    fn pop(&mut self) {
        if let Some(outer) = self.outer.pop() {
            let inner = std::mem::replace(&mut self.frame, outer);
            self.frame.inner_depth = self.frame.inner_depth.max(inner.depth() + 1);
            self.frame.has_name |= inner.has_name;
        }
    }

    fn end_body(&mut self) {
        let end = self.output.last().map_or(0, |last| last.end);
        self.output.push(Token {
            kind: Tok::End,
            start: end,
            end,
        });
        self.pop();
    }

    fn end_bodies(&mut self) {
        while self.frame.form == Form::Body {
            self.end_body();
        }
    }
}
