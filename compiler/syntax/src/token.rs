//! Tokens. Some kinds come straight from the lexer; others are roles that the classifier gives.

use logos::Logos;

use crate::ast::{BaseType, BinaryOp, Constructor, Operator, Quantifier, UnaryOp};
use crate::lexer;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Token {
    pub kind: Tok,
    pub start: usize,
    pub end: usize,
}

/// Why some text is not a token.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    Character,
    OpenString,
    OpenChar,
    Underscore,
    Tilde,
    /// The `!<` of older versions of Disco.
    ShouldBeLess,
}

/// A callback that returns a `Tok` may give any kind, not just the one that it is written on.
#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(extras = lexer::State)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Tok {
    Invalid(Flaw),
    #[token("--", lexer::rest_of_line)]
    Comment,
    /// A whole `|||` line.
    Doc,
    /// `!!!` in column 1.
    Property,

    #[regex("[a-zA-Z]", lexer::word)]
    Name,
    #[token("$", lexer::primitive)]
    Primitive,
    #[token("_", lexer::underscore)]
    Wildcard,
    #[regex("[0-9]+")]
    Natural,
    #[regex(r"[0-9]+\.([0-9]+|[0-9]*\[[0-9]+\])")]
    Decimal,
    #[regex("['‘’]", lexer::character)]
    Char,
    #[regex("[\"“”„]", lexer::string)]
    String,
    #[token("■")]
    Unit,
    True,
    False,
    /// False in a term, the fractions in a type.
    LetterF,
    #[token("-~", |_| Operator::Unary(UnaryOp::Neg))]
    #[token("¬~", |_| Operator::Unary(UnaryOp::Not))]
    OperatorFunction(Operator),
    Base(BaseType),
    Constructor(Constructor),

    Let,
    #[token("←")]
    In,
    Is,
    If,
    Otherwise,
    #[token("∀", |_| Quantifier::Forall)]
    #[token("∃", |_| Quantifier::Exists)]
    Quantifier(Quantifier),
    Enumerate,
    Count,
    Type,
    Import,
    Using,
    /// Reserved, with no meaning.
    Fin,

    #[token("^", |_| BinaryOp::Pow)]
    #[regex("><|⨯|×", |_| BinaryOp::Product)]
    #[token("∪", |_| BinaryOp::Union)]
    #[token("∩", |_| BinaryOp::Intersect)]
    #[regex(r"\\|∖", |_| BinaryOp::Difference)]
    #[regex(r"\*|·|⋅|∗", |_| BinaryOp::Mul)]
    #[regex("/|÷|∕", |_| BinaryOp::Div)]
    #[token("%", |_| BinaryOp::Mod)]
    #[token("//", |_| BinaryOp::IntDiv)]
    #[token("+", |_| BinaryOp::Add)]
    #[regex("-|−|–|‐|‑", |_| BinaryOp::Sub)]
    #[regex(r"\.(-|−|–)|∸", |_| BinaryOp::Monus)]
    #[token("::", |_| BinaryOp::Cons)]
    #[regex("==|=!=", |_| BinaryOp::Eq)]
    #[regex("/=|≠|!=", |_| BinaryOp::Ne)]
    #[token("<", |_| BinaryOp::Lt)]
    #[token(">", |_| BinaryOp::Gt)]
    #[regex("<=|≤|=<|⩽", |_| BinaryOp::Le)]
    #[regex(">=|≥|=>|⩾", |_| BinaryOp::Ge)]
    #[token("⊆", |_| BinaryOp::Subset)]
    #[token("∈", |_| BinaryOp::Elem)]
    #[regex(r"/\\|∧|&&", |_| BinaryOp::And)]
    #[regex(r"\\/|∨", |_| BinaryOp::Or)]
    #[regex("==>|⇒|⟹", |_| BinaryOp::Implies)]
    #[regex("<->|<==>|↔|⇔|⟺", |_| BinaryOp::Iff)]
    Op(BinaryOp),
    /// Implication in a term, the function arrow in a type.
    #[regex("(-|−|–)>|→|⟶")]
    Arrow,
    #[token("⊎")]
    DisjointUnion,
    #[token("¬")]
    Not,
    #[token("!", lexer::bang)]
    #[token("~", lexer::operator_function)]
    Bang,

    #[token("(", |_| Pair::Round)]
    #[token("[", |_| Pair::List)]
    #[token("{", |_| Pair::Set)]
    #[token("⟅", |_| Pair::Bag)]
    #[token("{?", |_| Pair::Case)]
    #[token("⌊", |_| Pair::Floor)]
    #[token("⌈", |_| Pair::Ceiling)]
    Open(Pair),
    #[token(")", |_| Pair::Round)]
    #[token("]", |_| Pair::List)]
    #[token("}", |_| Pair::Set)]
    #[token("⟆", |_| Pair::Bag)]
    #[token("?}", |_| Pair::Case)]
    #[token("⌋", |_| Pair::Floor)]
    #[token("⌉", |_| Pair::Ceiling)]
    Close(Pair),
    /// After classification, only the bar of a comprehension.
    #[token("|")]
    Bar,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("=")]
    Equals,
    #[token("#")]
    Hash,
    #[token(".")]
    Dot,
    #[regex(r"\.\.+|…|⋯")]
    Dots,
    /// Classified as `In`, or as `<` and `-`.
    #[token("<-")]
    LeftArrow,

    Lambda,
    /// A `let` that is a guard, and so has no `in`.
    GuardLet,
    /// The `(` of the arguments in `count List(…)`, which might otherwise start the next atom.
    OpenArguments,
    /// The unwritten end of a lambda, quantifier or `let`.
    End,
    /// Tells the grammar what to parse.
    Start(Goal),
}

/// A kind of bracket.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pair {
    Round,
    List,
    Set,
    Bag,
    Case,
    Floor,
    Ceiling,
    Abs,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    Term,
    Type,
    Signature,
    Clause,
    TypeDef,
}

impl Pair {
    pub fn spellings(self) -> (&'static str, &'static str) {
        match self {
            Pair::Round => ("(", ")"),
            Pair::List => ("[", "]"),
            Pair::Set => ("{", "}"),
            Pair::Bag => ("⟅", "⟆"),
            Pair::Case => ("{?", "?}"),
            Pair::Floor => ("⌊", "⌋"),
            Pair::Ceiling => ("⌈", "⌉"),
            Pair::Abs => ("|", "|"),
        }
    }

    pub fn is_container(self) -> bool {
        matches!(self, Pair::List | Pair::Set | Pair::Bag)
    }
}

impl Tok {
    /// Whether it is an operand, or a type, all by itself.
    pub fn is_atom(self) -> bool {
        use Tok::*;
        matches!(self, Name | Primitive | Wildcard | OperatorFunction(_))
            || matches!(
                self,
                Natural | Decimal | Char | String | Unit | True | False | LetterF
            )
            || matches!(self, Base(_) | Constructor(_))
    }

    pub fn ends_operand(self) -> bool {
        self.is_atom() || matches!(self, Tok::Close(_) | Tok::Bang)
    }

    pub fn starts_atom(self) -> bool {
        self.is_atom() || matches!(self, Tok::Open(_))
    }

    pub fn is_infix(self) -> bool {
        matches!(self, Tok::Op(_) | Tok::Arrow | Tok::DisjointUnion)
    }

    /// Whether it ends the term before it, however far to the right that term extends.
    pub fn is_separator(self) -> bool {
        use Tok::*;
        matches!(
            self,
            Comma | Equals | Hash | Dot | Dots | In | Is | If | Otherwise | GuardLet
        )
    }
}

impl Token {
    pub fn text(self, source: &str) -> &str {
        &source[self.start..self.end]
    }

    pub fn with_kind(self, kind: Tok) -> Token {
        Token { kind, ..self }
    }
}
