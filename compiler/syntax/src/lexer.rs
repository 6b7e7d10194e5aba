//! Cuts text into tokens. It never fails: what is not a token becomes [`Tok::Invalid`].
//!
//! The table is in `token`. Names are finished by hand here, as the Unicode letter classes would
//! make the generated automaton huge.

use logos::{Lexer, Logos};
use unicode_general_category::{GeneralCategory as Category, get_general_category};

use crate::ast::{BaseType, BinaryOp, Constructor, Operator, Quantifier, UnaryOp};
use crate::token::{Flaw, Tok, Token};

/// The tokens of `text[start..]`, comments included. `start` counts as column 1.
pub fn lex(text: &str, start: usize) -> impl Iterator<Item = Token> {
    let mut lexer = Tok::lexer(text);
    lexer.bump(start);
    let mut first = true;
    std::iter::from_fn(move || {
        loop {
            let mut kind = match lexer.next()? {
                Ok(kind) => kind,
                Err(()) => match other_character(&mut lexer) {
                    Some(kind) => kind,
                    None => continue,
                },
            };
            let start = lexer.span().start;
            if std::mem::take(&mut first) || starts_line(text, start) {
                kind = line_marker(&mut lexer).unwrap_or(kind);
            }
            return Some(Token {
                kind,
                start,
                end: lexer.span().end,
            });
        }
    })
}

/// The tokens of `text[start..]` that matter to the parser.
pub fn tokens(text: &str, start: usize) -> Vec<Token> {
    lex(text, start)
        .filter(|token| token.kind != Tok::Comment)
        .collect()
}

pub fn starts_line(text: &str, offset: usize) -> bool {
    offset == 0 || matches!(text.as_bytes()[offset - 1], b'\n' | b'\r')
}

#[derive(Default)]
pub struct State {
    /// Set once a string has run to the end of the text, so that the search is not repeated.
    no_closing_quote: bool,
}

macro_rules! keywords {
    ($($($word:literal)|+ => $token:expr,)*) => {
        /// The reserved words.
        pub const KEYWORDS: &[&str] = &[$($($word,)+)*];

        fn keyword(word: &str) -> Option<Tok> {
            match word {
                $($($word)|+ => Some($token),)*
                _ => None,
            }
        }
    };
}

keywords! {
    "unit" => Tok::Unit,
    "true" | "True" | "T" => Tok::True,
    "false" | "False" => Tok::False,
    "F" => Tok::LetterF,
    "let" => Tok::Let,
    "in" => Tok::In,
    "is" => Tok::Is,
    "if" | "when" => Tok::If,
    "otherwise" => Tok::Otherwise,
    "forall" => Tok::Quantifier(Quantifier::Forall),
    "exists" => Tok::Quantifier(Quantifier::Exists),
    "and" => Tok::Op(BinaryOp::And),
    "or" => Tok::Op(BinaryOp::Or),
    "implies" => Tok::Op(BinaryOp::Implies),
    "iff" => Tok::Op(BinaryOp::Iff),
    "mod" => Tok::Op(BinaryOp::Mod),
    "choose" => Tok::Op(BinaryOp::Choose),
    "divides" => Tok::Op(BinaryOp::Divides),
    "union" => Tok::Op(BinaryOp::Union),
    "intersect" => Tok::Op(BinaryOp::Intersect),
    "subset" => Tok::Op(BinaryOp::Subset),
    "elem" => Tok::Op(BinaryOp::Elem),
    "enumerate" => Tok::Enumerate,
    "count" => Tok::Count,
    "type" => Tok::Type,
    "import" => Tok::Import,
    "using" => Tok::Using,
    "Fin" => Tok::Fin,
    "Void" => Tok::Base(BaseType::Void),
    "Unit" => Tok::Base(BaseType::Unit),
    "Bool" | "Boolean" => Tok::Base(BaseType::Bool),
    "Prop" | "Proposition" => Tok::Base(BaseType::Prop),
    "Char" => Tok::Base(BaseType::Char),
    "Gen" => Tok::Base(BaseType::Gen),
    "N" | "Nat" | "Natural" | "ℕ" => Tok::Base(BaseType::Natural),
    "Z" | "Int" | "Integer" | "ℤ" => Tok::Base(BaseType::Integer),
    "Frac" | "Fractional" | "𝔽" => Tok::Base(BaseType::Fractional),
    "Q" | "Rational" | "ℚ" => Tok::Base(BaseType::Rational),
    "List" => Tok::Constructor(Constructor::List),
    "Bag" => Tok::Constructor(Constructor::Bag),
    "Set" => Tok::Constructor(Constructor::Set),
    "Graph" => Tok::Constructor(Constructor::Graph),
    "Map" => Tok::Constructor(Constructor::Map),
}

/// What a word processor makes of the `'` in a name.
pub const PASTED_PRIMES: [char; 2] = ['’', '′'];

fn is_letter(c: char) -> bool {
    use Category::*;
    matches!(
        get_general_category(c),
        UppercaseLetter | LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter
    )
}

/// Whether the character may follow the first letter of a name.
pub fn is_name_char(c: char) -> bool {
    use Category::*;
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_' || c == '\'';
    }
    is_letter(c)
        || c.is_numeric()
        || PASTED_PRIMES.contains(&c)
        || matches!(
            get_general_category(c),
            NonspacingMark | SpacingMark | EnclosingMark
        )
}

/// Extends the token over the characters that pass the test, and tells whether there were any.
fn take_while(lexer: &mut Lexer<Tok>, test: impl Fn(char) -> bool) -> bool {
    let rest = lexer.remainder();
    let length = rest.find(|c| !test(c)).unwrap_or(rest.len());
    lexer.bump(length);
    length > 0
}

/// A character that the table lacks; `None` for a space.
fn other_character(lexer: &mut Lexer<Tok>) -> Option<Tok> {
    match lexer.slice().chars().next() {
        Some(c) if c.is_whitespace() => None,
        Some(c) if is_letter(c) => Some(word(lexer)),
        _ => Some(Tok::Invalid(Flaw::Character)),
    }
}

/// The markers that are special only in column 1.
fn line_marker(lexer: &mut Lexer<Tok>) -> Option<Tok> {
    match lexer.slice() {
        "|" if lexer.remainder().starts_with("||") => {
            rest_of_line(lexer);
            Some(Tok::Doc)
        }
        "!" if lexer.remainder().starts_with("!!") => {
            lexer.bump(2);
            Some(Tok::Property)
        }
        _ => None,
    }
}

pub fn rest_of_line(lexer: &mut Lexer<Tok>) {
    take_while(lexer, |c| c != '\n' && c != '\r');
}

pub fn word(lexer: &mut Lexer<Tok>) -> Tok {
    take_while(lexer, is_name_char);
    if lexer.slice() == "not" && lexer.remainder().starts_with('~') {
        lexer.bump(1);
        return Tok::OperatorFunction(Operator::Unary(UnaryOp::Not));
    }
    keyword(lexer.slice()).unwrap_or(Tok::Name)
}

pub fn primitive(lexer: &mut Lexer<Tok>) -> bool {
    take_while(lexer, is_name_char)
}

pub fn underscore(lexer: &mut Lexer<Tok>) -> Tok {
    if take_while(lexer, is_name_char) {
        Tok::Invalid(Flaw::Underscore)
    } else {
        Tok::Wildcard
    }
}

/// The binary operator that is all of `text`, in any spelling that the lexer reads.
pub fn binary_operator(text: &str) -> Option<BinaryOp> {
    let mut lexer = Tok::lexer(text);
    match lexer.next()? {
        _ if text == "||" => Some(BinaryOp::Or),
        _ if lexer.slice() != text => None,
        Ok(Tok::Op(op)) => Some(op),
        Ok(Tok::Arrow) => Some(BinaryOp::Implies),
        _ => None,
    }
}

pub fn operator_function(lexer: &mut Lexer<Tok>) -> Tok {
    const LONGEST_SPELLING: usize = "intersect".len();
    let rest = lexer.remainder();
    let closing = rest
        .bytes()
        .take(LONGEST_SPELLING + 1)
        .position(|byte| byte == b'~');
    if let Some(length) = closing
        && let Some(op) = binary_operator(&rest[..length])
    {
        lexer.bump(length + 1);
        Tok::OperatorFunction(Operator::Binary(op))
    } else if rest.starts_with('!') {
        lexer.bump(1);
        Tok::OperatorFunction(Operator::Unary(UnaryOp::Factorial))
    } else {
        Tok::Invalid(Flaw::Tilde)
    }
}

pub fn bang(lexer: &mut Lexer<Tok>) -> Tok {
    let rest = lexer.remainder();
    if rest.starts_with('<') && !rest.starts_with("<=") {
        lexer.bump(1);
        return Tok::Invalid(Flaw::ShouldBeLess);
    }
    Tok::Bang
}

/// The offset and value of the first character that passes the test and is not escaped.
fn find_unescaped(text: &str, test: impl Fn(char) -> bool) -> Option<(usize, char)> {
    let mut chars = text.char_indices();
    while let Some((offset, c)) = chars.next() {
        if test(c) {
            return Some((offset, c));
        }
        if c == '\\' && chars.next()?.1 == '^' {
            chars.next();
        }
    }
    None
}

pub fn string(lexer: &mut Lexer<Tok>) -> Tok {
    // Only a straight quote ends a string that one opened: curly ones may be part of its text.
    let curly = lexer.slice() != "\"";
    let one_line = curly || lexer.extras.no_closing_quote;
    let stops = |c| c == '"' || (curly && matches!(c, '“' | '”')) || (one_line && c == '\n');
    match find_unescaped(lexer.remainder(), stops) {
        Some((offset, quote)) if quote != '\n' => {
            lexer.bump(offset + quote.len_utf8());
            Tok::String
        }
        _ => {
            lexer.extras.no_closing_quote |= !curly;
            rest_of_line(lexer);
            Tok::Invalid(Flaw::OpenString)
        }
    }
}

pub fn character(lexer: &mut Lexer<Tok>) -> Tok {
    let is_quote = |c| matches!(c, '\'' | '‘' | '’');
    let rest = lexer.remainder();
    let mut chars = rest.chars();
    let skip = match (chars.next(), chars.next()) {
        (Some(only), Some(quote)) if only != '\\' && is_quote(quote) => only.len_utf8(),
        _ => 0,
    };
    match find_unescaped(&rest[skip..], |c| is_quote(c) || c == '\n') {
        Some((offset, quote)) if quote != '\n' => {
            lexer.bump(skip + offset + quote.len_utf8());
            Tok::Char
        }
        _ => {
            rest_of_line(lexer);
            Tok::Invalid(Flaw::OpenChar)
        }
    }
}
