//! Parses a literal, before its type is considered.

use super::{Reading, built, quoted};
use crate::{Value, list, number};

/// How deeply literals may nest. Parsing, converting and dropping them all recurse.
const MAX_DEPTH: usize = 200;

/// The most characters of the user's text in a message.
const EXCERPT: usize = 40;

pub struct Literal<'a> {
    pub form: Form<'a>,
    text: &'a str,
}

pub enum Form<'a> {
    Number(Value),
    Bool(bool),
    Unit,
    Char(Value),
    String(Value),
    /// Two or more parts, as `Overlay` and `Connect` also have.
    Tuple(Vec<Literal<'a>>),
    List(Vec<Literal<'a>>),
    Set(Vec<Literal<'a>>),
    Bag(Vec<(Literal<'a>, Value)>),
    Map(Vec<Literal<'a>>),
    Left(Box<Literal<'a>>),
    Right(Box<Literal<'a>>),
    EmptyGraph,
    Vertex(Box<Literal<'a>>),
    Overlay(Vec<Literal<'a>>),
    Connect(Vec<Literal<'a>>),
    /// A word that means nothing, which is reported once its type is known.
    Word,
}

impl Literal<'_> {
    pub fn is_not(&self, expected: &str) -> String {
        format!("{} is not {expected}", excerpt(self.text))
    }
}

fn excerpt(text: &str) -> String {
    let printable = |character: char| {
        if character.is_control() {
            ' '
        } else {
            character
        }
    };
    let shown: String = text.trim().chars().take(EXCERPT).map(printable).collect();
    format!(
        "`{shown}{}`",
        if text.trim().chars().nth(EXCERPT).is_some() {
            "…"
        } else {
            ""
        }
    )
}

pub fn parse(text: &str) -> Reading<Literal<'_>> {
    let mut parser = Parser {
        rest: text,
        depth: 0,
    };
    let literal = parser.literal()?;
    match parser.rest.trim() {
        "" => Ok(literal),
        rest => Err(format!(
            "{} is left over after {}",
            excerpt(rest),
            excerpt(literal.text)
        )),
    }
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, token: char) -> bool {
        self.rest
            .trim_start()
            .strip_prefix(token)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let end = self
            .rest
            .find(|character| !wanted(character))
            .unwrap_or(self.rest.len());
        let taken;
        (taken, self.rest) = self.rest.split_at(end);
        taken
    }

    fn expected(&self, what: &str) -> String {
        match self.rest.trim() {
            "" => format!("it ends where {what} should come"),
            rest => format!("{what} should come in place of {}", excerpt(rest)),
        }
    }

    fn since(&self, start: &'a str, form: Form<'a>) -> Literal<'a> {
        Literal {
            form,
            text: &start[..start.len() - self.rest.len()],
        }
    }

    fn literal(&mut self) -> Reading<Literal<'a>> {
        self.chain('+', Form::Overlay, |parser| {
            parser.chain('*', Form::Connect, Parser::atom)
        })
    }

    /// One operand, or the form of several with the operator between them.
    fn chain(
        &mut self,
        operator: char,
        form: fn(Vec<Literal<'a>>) -> Form<'a>,
        operand: fn(&mut Self) -> Reading<Literal<'a>>,
    ) -> Reading<Literal<'a>> {
        let start = self.rest;
        let mut operands = vec![operand(self)?];
        while self.eat(operator) {
            operands.push(operand(self)?);
        }
        Ok(match operands.len() {
            1 => operands.remove(0),
            _ => self.since(start, form(operands)),
        })
    }

    fn atom(&mut self) -> Reading<Literal<'a>> {
        if self.depth == MAX_DEPTH {
            return Err(format!("it is nested more than {MAX_DEPTH} deep"));
        }
        self.rest = self.rest.trim_start();
        let start = self.rest;
        self.depth += 1;
        let form = self.form()?;
        self.depth -= 1;
        Ok(self.since(start, form))
    }

    fn form(&mut self) -> Reading<Form<'a>> {
        Ok(if self.eat('(') {
            let inside = self.chain(',', Form::Tuple, Parser::literal)?;
            self.eat(')')
                .then_some(inside.form)
                .ok_or_else(|| self.expected("`,` or `)`"))?
        } else if self.eat('[') {
            Form::List(self.items(']', Parser::literal)?)
        } else if self.eat('{') {
            Form::Set(self.items('}', Parser::literal)?)
        } else if self.eat('⟅') {
            Form::Bag(self.items('⟆', Parser::counted)?)
        } else if self.eat('"') {
            Form::String(list::from_values(quoted::string(&mut self.rest)?))
        } else if self.eat('\'') {
            Form::Char(quoted::character(&mut self.rest)?)
        } else if self.eat('■') {
            Form::Unit
        } else if self.rest.starts_with(char::is_alphabetic) {
            self.word()?
        } else {
            Form::Number(self.number()?)
        })
    }

    fn items<T>(&mut self, close: char, item: fn(&mut Self) -> Reading<T>) -> Reading<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() && !self.eat(',') {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn counted(&mut self) -> Reading<(Literal<'a>, Value)> {
        let element = self.literal()?;
        if !self.eat('#') {
            return Ok((element, Value::ONE));
        }
        let count = self.atom()?;
        match &count.form {
            Form::Number(n) if number::is_integer(n) && !number::is_negative(n) => {
                Ok((element, n.clone()))
            }
            _ => Err(count.is_not("a natural number")),
        }
    }

    fn word(&mut self) -> Reading<Form<'a>> {
        Ok(match self.take_while(char::is_alphanumeric) {
            "T" | "true" | "True" => Form::Bool(true),
            "F" | "false" | "False" => Form::Bool(false),
            "unit" => Form::Unit,
            "emptyGraph" => Form::EmptyGraph,
            "left" => Form::Left(self.atom()?.into()),
            "right" => Form::Right(self.atom()?.into()),
            "vertex" => Form::Vertex(self.atom()?.into()),
            "map" => match self.atom()? {
                Literal {
                    form: Form::Set(pairs),
                    ..
                } => Form::Map(pairs),
                other => return Err(other.is_not("a set of pairs")),
            },
            "bag" => match self.atom()? {
                Literal {
                    form: Form::List(items),
                    ..
                } => Form::Bag(items.into_iter().map(|item| (item, Value::ONE)).collect()),
                other => return Err(other.is_not("a list")),
            },
            _ => Form::Word,
        })
    }

    fn number(&mut self) -> Reading<Value> {
        let negative = self.eat('-') || self.eat('−');
        let mut number = self.decimal(if negative { "a number" } else { "a value" })?;
        if self.eat('/') {
            let denominator = self.decimal("a denominator")?;
            if denominator.is_zero() {
                return Err("a fraction cannot have the denominator 0".into());
            }
            number = built(number::div(&number, &denominator))?;
        }
        Ok(if negative {
            number::neg(&number)
        } else {
            number
        })
    }

    fn digits(&mut self) -> &'a str {
        self.take_while(|character| character.is_ascii_digit())
    }

    /// `12`, `6.25`, or `0.41[6]` with a repeating block.
    fn decimal(&mut self, what: &str) -> Reading<Value> {
        self.rest = self.rest.trim_start();
        let whole = self.digits();
        if whole.is_empty() {
            return Err(self.expected(what));
        }
        let starts_fraction =
            |rest: &&str| rest.starts_with(|next: char| next.is_ascii_digit() || next == '[');
        let Some(rest) = self.rest.strip_prefix('.').filter(starts_fraction) else {
            return exact(whole);
        };
        self.rest = rest;
        let places = self.digits();
        let zeros = "0".repeat(places.len());
        let fixed = exact(&format!("{whole}{places}/1{zeros}"))?;
        if !self.eat('[') {
            return Ok(fixed);
        }
        let block = self.digits();
        if block.is_empty() || !self.eat(']') {
            return Err(self.expected("repeating digits and `]`"));
        }
        built(number::add(
            &fixed,
            &exact(&format!("{block}/{}{zeros}", "9".repeat(block.len())))?,
        ))
    }
}

fn exact(digits: &str) -> Reading<Value> {
    built(number::parse(digits))?.ok_or_else(|| format!("{} is not a number", excerpt(digits)))
}
