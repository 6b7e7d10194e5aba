//! Converts terms to patterns, and builds the forms that bind them.

use discoc_diagnostics::{Diagnostic, Edit, Span};

use crate::ast::*;
use crate::build::Builder;
use crate::errors::{error, quote};
use crate::names::is_closed;

type Built<T> = Result<T, Diagnostic>;

impl Builder<'_> {
    pub fn pattern(&self, term: Term) -> Built<Pattern> {
        Converter {
            builder: self,
            variables: 0,
        }
        .convert(term)
    }

    pub fn lambda(&self, mut params: Vec<Term>, body: Term) -> Built<TermKind> {
        let mut spans: Vec<Span> = params.iter().map(|param| param.span).collect();
        let param = params.remove(0);
        if params.is_empty() {
            spans = juxtaposed_parameters(&param);
        }
        if spans.len() == 1 {
            return Ok(TermKind::Lambda(
                Box::new(self.pattern(param)?),
                Box::new(body),
            ));
        }
        let whole = spans[0].to(spans[spans.len() - 1]);
        let written: Vec<&str> = spans.iter().map(|&span| self.source(span)).collect();
        let curried = written.join(". \\");
        let one_by_one = quote(&format!("\\{curried}. …"));
        let together = quote(&format!("\\({}). …", written.join(", ")));
        Err(error(format!(
            "an anonymous function has one parameter, but this has {}.",
            spans.len()
        ))
        .label(whole, "")
        .fix(
            format!("to take them one at a time, write {one_by_one}."),
            whole,
            curried,
        )
        .help(format!("to take them together, write {together}.")))
    }

    pub fn quantified(
        &self,
        quantifier: Quantifier,
        written: Vec<(Term, Option<Term>)>,
        body: Term,
    ) -> Built<TermKind> {
        let mut binders = Vec::new();
        for (term, domain) in written {
            if domain.is_none() {
                self.refuse_condition(&term)?;
            }
            binders.push(Binder {
                pattern: self.pattern(term)?,
                domain,
            });
        }
        if binders.iter().any(|binder| !has_range(binder)) {
            return Err(self.missing_range(&binders));
        }
        Ok(TermKind::Quantified(quantifier, binders, Box::new(body)))
    }

    /// Explains `forall x ∈ S` and `forall x > 0`.
    fn refuse_condition(&self, binder: &Term) -> Built<()> {
        match binder.kind {
            TermKind::Binary(BinaryOp::Elem, op_span, ref left, ref right) => {
                let between = Span {
                    start: left.span.end,
                    end: right.span.start,
                    ..op_span
                };
                let mended = format!("{} in {}", self.source(left.span), self.source(right.span));
                Err(
                    error("a quantifier ranges over a container with the word `in`.")
                        .label(op_span, "this tests whether something is an element")
                        .fix(format!("write {}.", quote(&mended)), between, " in "),
                )
            }
            TermKind::Binary(op, ..) if op.chains() => Err(error(
                "a quantifier needs a variable and its type here, not a condition.",
            )
            .label(binder.span, "")
            .help("put the condition after the dot, as in `forall n : N. n > 0 -> …`.")),
            _ => Ok(()),
        }
    }

    /// In `forall x, y : N`, offers each bare variable the range of the next one that has one.
    fn missing_range(&self, binders: &[Binder]) -> Diagnostic {
        let (mut edits, mut shared, mut first_bare) = (Vec::new(), None, binders[0].pattern.span);
        for binder in binders.iter().rev() {
            let span = binder.pattern.span;
            match (&binder.domain, &binder.pattern.kind) {
                (Some(domain), _) => shared = Some((" in ", domain.span)),
                (_, PatternKind::Ascribe(_, ty)) => shared = Some((" : ", ty.span)),
                _ if has_range(binder) => {}
                _ => {
                    first_bare = span;
                    // The mended text must stay near the size of the original.
                    let shared = shared.filter(|(_, range)| range.range().len() < 200);
                    edits.push(shared.map(|(word, range)| Edit {
                        span: Span {
                            start: span.end,
                            ..span
                        },
                        replacement: format!("{word}{}", self.source(range)),
                    }));
                }
            }
        }
        let name = self.source(first_bare);
        let diagnostic = error(format!(
            "the quantifier does not say what {} ranges over.",
            quote(name)
        ))
        .label(first_bare, "this needs a type of its own");
        let edits: Option<Vec<Edit>> = edits.into_iter().collect();
        match edits.as_deref() {
            Some(edits @ [.., first]) => {
                let mended = quote(&format!("{name}{}, …", first.replacement));
                diagnostic.rewrite(
                    format!("say it for each variable: {mended}."),
                    edits.to_vec(),
                )
            }
            _ => diagnostic.help(format!(
                "give it a type, as in {}, or a container, as in {}.",
                quote(&format!("{name} : N")),
                quote(&format!("{name} in [1 .. 10]")),
            )),
        }
    }
}

fn has_range(binder: &Binder) -> bool {
    fn is_typed(pattern: &Pattern) -> bool {
        match &pattern.kind {
            PatternKind::Ascribe(..) => true,
            PatternKind::Tuple(parts) => parts.iter().all(is_typed),
            _ => false,
        }
    }
    binder.domain.is_some() || is_typed(&binder.pattern)
}

/// The `a`, `b` and `c` of `\a b c. …`; just the term, if it is not of that form.
fn juxtaposed_parameters(mut term: &Term) -> Vec<Span> {
    let mut spans = Vec::new();
    while let TermKind::Apply(function, argument) = &term.kind
        && injection(function).is_none()
    {
        spans.push(argument.span);
        term = function;
    }
    spans.push(term.span);
    spans.reverse();
    spans
}

fn injection(function: &Term) -> Option<fn(Box<Pattern>) -> PatternKind> {
    match &function.unparenthesised().kind {
        TermKind::Name(name) if &**name == "left" => Some(PatternKind::Left),
        TermKind::Name(name) if &**name == "right" => Some(PatternKind::Right),
        _ => None,
    }
}

fn first_type_variable(ty: &Type) -> Option<Span> {
    match &ty.kind {
        TypeKind::Base(_) => None,
        TypeKind::Var(_) => Some(ty.span),
        TypeKind::Builtin(_, parts) | TypeKind::Named(_, parts) => {
            parts.iter().find_map(first_type_variable)
        }
        TypeKind::Function(left, right)
        | TypeKind::Sum(left, right)
        | TypeKind::Product(left, right) => {
            first_type_variable(left).or_else(|| first_type_variable(right))
        }
    }
}

struct Converter<'a> {
    builder: &'a Builder<'a>,
    /// How many variables have been met so far.
    variables: usize,
}

impl Converter<'_> {
    fn boxed(&mut self, term: Term) -> Built<Box<Pattern>> {
        self.convert(term).map(Box::new)
    }

    fn each(&mut self, terms: impl IntoIterator<Item = Term>) -> Built<Vec<Pattern>> {
        terms.into_iter().map(|term| self.convert(term)).collect()
    }

    fn convert(&mut self, term: Term) -> Built<Pattern> {
        let span = term.span;
        let kind = match term.kind {
            TermKind::Paren(inner) => return self.convert(*inner),
            TermKind::Wildcard => PatternKind::Wildcard,
            TermKind::Name(name) => {
                self.variables += 1;
                PatternKind::Var(name)
            }
            TermKind::Literal(literal) if !matches!(literal, Literal::Decimal(_)) => {
                PatternKind::Literal(literal)
            }
            TermKind::Tuple(parts) => PatternKind::Tuple(self.each(parts)?),
            TermKind::Container(Container::List, elements, None) => {
                PatternKind::List(self.each(elements.into_iter().map(|element| element.value))?)
            }
            TermKind::Apply(function, argument) => match injection(&function) {
                Some(inject) => inject(self.boxed(*argument)?),
                None => return Err(self.refuse(span, APPLICATION)),
            },
            TermKind::Ascribe(inner, ty) => self.ascription(*inner, ty)?,
            TermKind::Unary(UnaryOp::Neg, inner) => PatternKind::Neg(self.boxed(*inner)?),
            TermKind::Product(left, right) => self.arithmetic(span, ArithOp::Mul, left, right)?,
            TermKind::Binary(op, _, left, right) => match op {
                BinaryOp::Cons => PatternKind::Cons(self.boxed(*left)?, self.boxed(*right)?),
                BinaryOp::Div => PatternKind::Frac(self.boxed(*left)?, self.boxed(*right)?),
                BinaryOp::Add => self.arithmetic(span, ArithOp::Add, left, right)?,
                BinaryOp::Sub => self.arithmetic(span, ArithOp::Sub, left, right)?,
                BinaryOp::Mul => self.arithmetic(span, ArithOp::Mul, left, right)?,
                _ if op.level() <= BinaryOp::Eq.level() => return Err(self.refuse(span, CONDITION)),
                _ => return Err(self.refuse(span, ARITHMETIC)),
            },
            other => return Err(self.refuse(span, advice(&other))),
        };
        Ok(Pattern { span, kind })
    }

    fn ascription(&mut self, inner: Term, ty: Box<Type>) -> Built<PatternKind> {
        let Some(variable) = first_type_variable(&ty) else {
            return Ok(PatternKind::Ascribe(self.boxed(inner)?, ty));
        };
        let diagnostic = error("the type in a pattern cannot contain a type variable.").label(
            variable,
            "after `:`, a name with a small letter is a type variable",
        );
        let name = self.builder.source(variable);
        // `x : xs` is how other languages take a list apart.
        Err(
            if variable == ty.span && name.chars().count() > 1 && name.ends_with('s') {
                let between = Span {
                    start: inner.span.end,
                    end: variable.start,
                    ..variable
                };
                diagnostic.fix(
                    "to match the first element of a list and the rest, write `::`.",
                    between,
                    " :: ",
                )
            } else {
                diagnostic.help("write a particular type, such as `N`.")
            },
        )
    }

    fn arithmetic(
        &mut self,
        span: Span,
        op: ArithOp,
        left: Box<Term>,
        right: Box<Term>,
    ) -> Built<PatternKind> {
        let (inner, constant, side) = if is_closed(&right) {
            (left, right, Side::Right)
        } else if op != ArithOp::Sub && is_closed(&left) {
            (right, left, Side::Left)
        } else {
            return Err(self.refuse(span, ARITHMETIC));
        };
        let before = self.variables;
        let inner = self.boxed(*inner)?;
        if self.variables != before + 1 {
            return Err(self.refuse(span, ARITHMETIC));
        }
        Ok(PatternKind::Arith(op, inner, constant, side))
    }

    fn refuse(&self, span: Span, help: &str) -> Diagnostic {
        error(format!(
            "{} cannot be used as a pattern.",
            quote(self.builder.source(span))
        ))
        .label(
            span,
            "a pattern is needed here, to match a value and name its parts",
        )
        .help(help)
    }
}

const APPLICATION: &str = "a pattern cannot call a function, apart from `left` and `right`. \
    Separate the parts of a tuple with commas.";
const ARITHMETIC: &str = "an arithmetic pattern has one variable, and adds, subtracts or \
    multiplies by numbers, like `n + 1` or `2k - 1`.";
const CONDITION: &str = "use a plain name, and test it in a case expression: \
    `{? … if n > 0, … otherwise ?}`.";

fn advice(kind: &TermKind) -> &'static str {
    match kind {
        TermKind::Literal(_) => "write the decimal as a fraction, such as `1/2`.",
        TermKind::Container(Container::Set | Container::Bag, ..) => {
            "sets and bags cannot be taken apart. Use a name, and test it (`s == {}`) or match on `list(s)`."
        }
        TermKind::Chain(..) => CONDITION,
        _ => "patterns look like `x`, `_`, `0`, `n + 1`, `(a, b)`, `[]`, `x :: rest` or `left(a)`.",
    }
}
