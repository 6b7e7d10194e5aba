//! Encodings, pasted characters, and the functions for editors.

use discoc_diagnostics::Kind;

use super::assert_prints;
use crate::ast::{BinaryOp, Operator, UnaryOp};
use crate::{Class, bare_operator, decode, highlight, is_name, is_unfinished, unescape};

#[test]
fn encodings_and_line_ends_read_alike() {
    let text = "\u{feff}f : ℕ\r\nf = 1\r-- é\n";
    let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [text.as_bytes(), &little, &big] {
        let decoded = decode("f.disco", bytes).unwrap();
        assert_eq!(
            (&*decoded.text, decoded.warning),
            ("f : ℕ\nf = 1\n-- é\n", None)
        );
    }
    assert_eq!(
        decode("f.disco", &little[2..]).unwrap_err().kind,
        Kind::Encoding
    );
    assert_eq!(
        decode("f.disco", &little[..5]).unwrap_err().kind,
        Kind::Encoding
    );
}

#[test]
fn windows_1252_is_read_with_a_warning() {
    let decoded = decode("f.disco", b"\x93caf\xe9\x94").unwrap();
    assert_eq!(
        (&*decoded.text, decoded.warning.unwrap().kind),
        ("“café”", Kind::Encoding)
    );
}

#[test]
fn pasted_characters_are_read_as_the_obvious_symbol() {
    assert_prints(&[
        ("3 − 1 – 2\u{a0}· 4", "3 - 1 - 2 * 4"),
        ("[1 … 3]", "[1 .. 3]"),
        ("(“a b”, ‘c’, x’)", "(\"a b\", 'c', x')"),
        ("\"“−”\"", "\"“−”\""),
    ]);
}

#[test]
fn every_spelling_of_an_operator_is_read() {
    for &op in BinaryOp::ALL {
        for spelling in op.spellings() {
            let printed = format!("a {} b", op.spelling());
            assert_prints(&[
                (&format!("a {spelling} b"), &printed),
                (&format!("~{spelling}~(a, b)"), &printed),
            ]);
            assert!(op == BinaryOp::Sub || bare_operator(spelling) == Some(Operator::Binary(op)));
        }
    }
    assert_eq!(bare_operator(" - "), Some(Operator::Unary(UnaryOp::Neg)));
    assert_eq!(bare_operator("-1"), None);
}

#[test]
fn unfinished_inputs() {
    for text in [
        "f(1,",
        "1 +",
        "f(x) =",
        "{? 1 if p,\n 2",
        "forall x : N.",
        "f : N ->",
        ":test (1 ==",
        "let x = 1 in",
    ] {
        assert!(is_unfinished(text), "{text}");
    }
    for text in [
        "",
        "1 + 2",
        "(1]",
        "5.",
        "\"(\"",
        "\"(",
        "-- (",
        ":type +",
        ":doc {?",
        ":load a(b-",
        "3!",
    ] {
        assert!(!is_unfinished(text), "{text}");
    }
}

#[test]
fn highlighting_classes() {
    use Class::*;
    let text = "||| a\nf(x) = x mod 2 + 'c' : ℕ @ -- b";
    let classes: Vec<Class> = highlight(text)
        .into_iter()
        .map(|(_, class)| class)
        .collect();
    let mark = Punctuation;
    assert_eq!(
        classes,
        [
            Doc, Name, mark, Name, mark, mark, Name, Keyword, Number, Operator, Text, mark, Type,
            Error, Comment
        ]
    );
}

#[test]
fn names_and_paths() {
    assert!(is_name("θ'") && !is_name("count") && !is_name("a b") && !is_name(""));
    assert_eq!(unescape(r"my\ file\955").as_deref(), Some("my fileλ"));
    assert_eq!(unescape(r"a\q"), None);
}
