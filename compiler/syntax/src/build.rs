//! The grammar's actions: they build nodes, and refuse what the grammar is too loose to.

use discoc_diagnostics::{Diagnostic, FileId, Kind, Span};

use crate::ast::*;
use crate::errors::{error, quote};
use crate::lexer::PASTED_PRIMES;
use crate::token::{Tok, Token};
use crate::{juxtapose, literal};

/// The text being parsed.
#[derive(Clone, Copy)]
pub struct Builder<'a> {
    pub file: FileId,
    pub text: &'a str,
    /// Whether `$name` is allowed.
    pub primitives: bool,
}

/// What the grammar gives for each goal.
pub enum Tree {
    Term(Term),
    Type(Type),
    Signature(Ident, Type),
    Clause(Clause),
    TypeDef(TypeDef),
}

/// What is between the brackets of a list, bag or set.
pub enum Contents {
    Elements(Vec<Element>, Option<Term>),
    Comprehension(Term, Vec<(Term, Option<Term>)>),
}

type Built<T> = Result<T, Diagnostic>;

impl<'a> Builder<'a> {
    pub fn span(&self, start: usize, end: usize) -> Span {
        Span::new(self.file, start, end)
    }

    pub fn at(&self, token: Token) -> Span {
        self.span(token.start, token.end)
    }

    pub fn source(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    pub fn ident(&self, span: Span) -> Ident {
        let name = self.source(span);
        let name = if name.is_ascii() {
            name.into()
        } else {
            name.replace(PASTED_PRIMES, "'").into()
        };
        Ident { span, name }
    }

    pub fn primitive(&self, span: Span) -> Built<TermKind> {
        let written = self.source(span);
        if self.primitives {
            return Ok(TermKind::Primitive(written[1..].into()));
        }
        Err(error(format!(
            "{} is not a name, because a name starts with a letter.",
            quote(written)
        ))
        .label(span, "")
        .help("`$` names a built-in function only after the line `using Primitives`."))
    }

    pub fn natural(&self, span: Span) -> Built<Literal> {
        let digits = self.digits(span, "number", literal::MAX_NATURAL_DIGITS)?;
        Ok(Literal::Natural(literal::natural(digits)))
    }

    pub fn decimal(&self, span: Span) -> Built<Literal> {
        let digits = self.digits(span, "decimal", literal::MAX_DECIMAL_DIGITS)?;
        Ok(Literal::Decimal(Box::new(literal::decimal(digits))))
    }

    fn digits(&self, span: Span, what: &str, limit: usize) -> Built<&'a str> {
        if span.range().len() <= limit {
            return Ok(self.source(span));
        }
        let message = format!("this {what} is written with more than {limit} digits, the limit.");
        Err(Diagnostic::error(Kind::Limit, message).label(
            Span {
                end: span.start + 1,
                ..span
            },
            "it starts here",
        ))
    }

    /// The span between the quotes, which may be curly ones.
    fn inside_quotes(&self, span: Span) -> Span {
        let mut chars = self.source(span).chars();
        let width = |quote: Option<char>| quote.map_or(0, |quote| quote.len_utf8() as u32);
        let start = span.start + width(chars.next());
        Span {
            start,
            end: span.end - width(chars.next_back()),
            ..span
        }
    }

    pub fn code_points(&self, span: Span) -> Built<Vec<u32>> {
        let inside = self.inside_quotes(span);
        literal::code_points(self.source(inside)).map_err(|bad| {
            let start = inside.start as usize;
            let escape = self.span(start + bad.start, start + bad.end);
            error(format!(
                "{} does not stand for any character.",
                quote(self.source(escape))
            ))
            .label(
                escape,
                r"a backslash starts an escape, such as `\n` or `\955`",
            )
            .fix(
                r"for a backslash itself, write `\\`.",
                Span {
                    end: escape.start,
                    ..escape
                },
                r"\",
            )
        })
    }

    pub fn character(&self, span: Span) -> Built<Literal> {
        match self.code_points(span)?[..] {
            [code] => Ok(Literal::Char(code)),
            ref codes => {
                let string = format!("\"{}\"", self.source(self.inside_quotes(span)));
                let help = format!("a string takes double quotes: {}.", quote(&string));
                Err(error("single quotes must hold exactly one character.")
                    .label(span, format!("these hold {}", codes.len()))
                    .fix(help, span, string))
            }
        }
    }

    pub fn container(&self, container: Container, contents: Contents) -> Built<TermKind> {
        match contents {
            Contents::Elements(elements, last) => {
                let counted = elements
                    .iter()
                    .find_map(|e| Some(e.value.span.to(e.count.as_ref()?.span)));
                if let Some(span) = counted.filter(|_| container != Container::Bag) {
                    return Err(error("only the elements of a bag can be counted with `#`.")
                        .label(span, "")
                        .help("a bag is written `⟅1 # 3, 2⟆`, or made from a list: `bag([1, 1, 1, 2])`."));
                }
                Ok(TermKind::Container(container, elements, last.map(Box::new)))
            }
            Contents::Comprehension(head, qualifiers) => {
                let qualifiers = qualifiers
                    .into_iter()
                    .map(|(left, source)| self.qualifier(left, source));
                let qualifiers = qualifiers.collect::<Built<_>>()?;
                Ok(TermKind::Comprehension(
                    container,
                    Box::new(head),
                    qualifiers,
                ))
            }
        }
    }

    fn qualifier(&self, left: Term, source: Option<Term>) -> Built<Qualifier> {
        let Some(source) = source else {
            return Ok(Qualifier::Filter(left));
        };
        if let TermKind::Name(name) = left.kind {
            return Ok(Qualifier::Generator(
                Ident {
                    span: left.span,
                    name,
                },
                source,
            ));
        }
        let diagnostic = error("in a comprehension, only a plain name can come before `in`.")
            .label(left.span, "this is not a name");
        let written = self.source(left.span);
        Err(match left.kind {
            TermKind::Tuple(_) => diagnostic.help(format!(
                "name the whole element, as in `p in …`, and take it apart with `{{? … if p is {written} ?}}`."
            )),
            TermKind::Literal(Literal::Bool(_) | Literal::Unit) => {
                diagnostic.help(format!("`{written}` is a reserved word; choose another name."))
            }
            _ => {
                let between = Span { start: left.span.end, end: source.span.start, ..left.span };
                diagnostic.fix("to test for membership, write `elem`.", between, " elem ")
            }
        })
    }

    pub fn clause(&self, name: Ident, patterns: Vec<Term>, body: Term) -> Built<Tree> {
        let patterns = patterns
            .into_iter()
            .map(|term| self.pattern(term))
            .collect::<Built<_>>()?;
        Ok(Tree::Clause(Clause {
            span: name.span.to(body.span),
            name,
            patterns,
            body,
        }))
    }

    pub fn type_def(&self, name: Ident, params: Option<Vec<Ident>>, body: Type) -> Built<Tree> {
        if !is_type_name(&name) {
            return Err(
                error("the name of a type must start with a capital letter.")
                    .label(name.span, "")
                    .help(format!("call it {}.", quote(&capitalised(&name.name)))),
            );
        }
        let params = params.unwrap_or_default();
        if let Some(param) = params.iter().find(|param| is_type_name(param)) {
            return Err(
                error("the parameter of a type must start with a small letter.")
                    .label(param.span, "")
                    .help(format!("call it {}.", quote(&param.name.to_lowercase()))),
            );
        }
        let span = name.span.to(body.span);
        Ok(Tree::TypeDef(TypeDef {
            span,
            name,
            params,
            body,
            attached: Attached::default(),
        }))
    }

    pub fn named_type(&self, name: Ident, arguments: Option<Vec<Type>>) -> Built<TypeKind> {
        if is_type_name(&name) {
            return Ok(TypeKind::Named(name, arguments.unwrap_or_default()));
        }
        if arguments.is_none() {
            return Ok(TypeKind::Var(name.name));
        }
        let capital = capitalised(&name.name);
        Err(error(format!(
            "{} is a type variable, so it cannot take arguments.",
            quote(&name.name)
        ))
        .label(name.span, "this starts with a small letter")
        .fix(
            format!(
                "the name of a type starts with a capital: {}.",
                quote(&capital)
            ),
            name.span,
            capital,
        ))
    }
}

fn is_type_name(name: &Ident) -> bool {
    name.name.starts_with(char::is_uppercase)
}

fn capitalised(name: &str) -> String {
    let mut chars = name.chars();
    chars
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(chars)
        .collect()
}

pub fn operator(token: Tok) -> BinaryOp {
    match token {
        Tok::Op(op) => op,
        Tok::Arrow => BinaryOp::Implies,
        _ => unreachable!("the grammar takes only operators here"),
    }
}

pub fn parenthesised(mut terms: Vec<Term>) -> TermKind {
    match terms.len() {
        1 => TermKind::Paren(Box::new(terms.remove(0))),
        _ => TermKind::Tuple(terms),
    }
}

/// One comparison, or a chain of them.
pub fn comparison(first: Term, mut rest: Vec<((BinaryOp, Span), Term)>) -> Term {
    if rest.len() == 1 {
        let (op, right) = rest.remove(0);
        return juxtapose::binary(first, op, right);
    }
    let span = rest
        .iter()
        .fold(first.span, |span, (_, right)| span.to(right.span));
    let links = rest
        .into_iter()
        .map(|((op, op_span), right)| Link { op, op_span, right });
    Term::new(span, TermKind::Chain(Box::new(first), links.collect()))
}

pub fn binary_type(kind: fn(Box<Type>, Box<Type>) -> TypeKind, left: Type, right: Type) -> Type {
    Type {
        span: left.span.to(right.span),
        kind: kind(Box::new(left), Box::new(right)),
    }
}
