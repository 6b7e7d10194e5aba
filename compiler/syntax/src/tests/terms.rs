//! How terms are read, shown by how they print.

use discoc_diagnostics::FileId;

use super::{assert_prints, term};
use crate::{parse_term, parse_type, resolve_product};

#[test]
fn operators_group_by_level_and_side() {
    assert_prints(&[
        ("(a - b) - c", "a - b - c"),
        ("a - (b - c)", "a - (b - c)"),
        ("a ^ (b ^ c)", "a ^ b ^ c"),
        ("-(a^2)", "-a ^ 2"),
        ("(-a)/b", "-a / b"),
        ("a^-b", "a ^ (-b)"),
        ("- -a", "-(-a)"),
        ("¬¬p", "not (not p)"),
        ("¬g a", "not (g(a))"),
        ("not g a", "not(g)(a)"),
        ("x*-1", "x * -1"),
        ("k!/2", "k! / 2"),
        ("a!=b", "a /= b"),
        ("n!<=m", "n! <= m"),
        ("a<-1", "a < -1"),
        ("7.-2", "7 .- 2"),
        ("a =!= b", "a == b"),
        ("p && q || r ==> s ↔ t", r"p /\ q \/ r -> s <-> t"),
        ("A × B ∪ C ∩ D", "A >< B union C intersect D"),
        ("a < b =< c divides d", "a < b <= c divides d"),
        ("a == (b == c)", "a == (b == c)"),
        ("(a elem s) == p", "(a elem s) == p"),
        ("(a : N) : Z", "(a : ℕ) : ℤ"),
        ("a--b", "a"),
    ]);
}

#[test]
fn operators_are_functions_between_tildes() {
    assert_prints(&[
        ("~or~(p, q)", r"p \/ q"),
        ("~+~(1, 2) * 3", "(1 + 2) * 3"),
        (
            "[~!=~, ~!, -~, ¬~, not~, ~≤~, ~||~, ~\\~]",
            r"[~/=~, ~!, -~, not~, not~, ~<=~, ~\/~, ~\~]",
        ),
        ("g -~", "g(-~)"),
        ("g -1", "g - 1"),
        ("$crash($abs(1))", "$crash(abs(1))"),
    ]);
}

#[test]
fn juxtaposition_is_a_product_after_a_number_or_an_operation() {
    assert_prints(&[
        ("4a^3", "4 * a ^ 3"),
        ("a^3 b^4", "a ^ 3 * b ^ 4"),
        ("a^3b", "a ^ 3 * b"),
        ("4k!", "4 * k!"),
        ("-4a", "-4 * a"),
        ("1/4a", "1 / (4 * a)"),
        ("4k choose k", "4 * k choose k"),
        ("3^a b", "3 ^ a(b)"),
        ("(a - 1)(a + 1)", "(a - 1) * (a + 1)"),
        ("((4a))(b)", "4 * a * b"),
        ("(a)(b)", "a(b)"),
        ("(a < b < c) d", "(a < b < c)(d)"),
        ("0.25a", "0.25 * a"),
        ("0 < 2x < 9", "0 < 2 * x < 9"),
    ]);
}

#[test]
fn a_known_function_in_a_product_is_applied() {
    for (text, printed) in [
        ("2f(x)^3", "2 * f(x) ^ 3"),
        ("2x(y + 1)", "2 * x * (y + 1)"),
        ("2g x y! ", "2 * g(x)(y)!"),
        ("3x^2 f(y) z", "3 * x ^ 2 * f(y) * z"),
        ("2f(x)f(y)", "2 * f(x) * f(y)"),
        ("-2f(x)", "-2 * f(x)"),
        ("2f", "2 * f"),
    ] {
        let mut arity = |name: &str| {
            ["f", "g"]
                .iter()
                .position(|f| *f == name)
                .map_or(0, |at| at + 1)
        };
        assert_eq!(
            resolve_product(&term(text), &mut arity).to_string(),
            printed
        );
    }
}

#[test]
fn bars_find_their_roles() {
    assert_prints(&[
        ("4|a|", "4 * abs(a)"),
        ("|a| - 4|b|", "abs(a) - 4 * abs(b)"),
        ("|a| - |b| - |c|", "abs(a) - abs(b) - abs(c)"),
        ("|1 - |a| + b|", "abs(1 - abs(a) + b)"),
        ("||a| - |b||", "abs(abs(a) - abs(b))"),
        ("||a||", "abs(abs(a))"),
        ("|k!| + |m|", "abs(k!) + abs(m)"),
        ("p || |x| > 2 || q", r"p \/ abs(x) > 2 \/ q"),
        (r"|s| \ |t|", r"abs(s) \ abs(t)"),
        (
            "2|let a = |b|, c = 1 in a|",
            "2 * abs(let a = abs(b), c = 1 in a)",
        ),
        ("{|a| | a in s}", "{abs(a) | a in s}"),
        ("[|a||a in s]", "[abs(a) | a in s]"),
        ("[p || q | p in s, q in s]", r"[p \/ q | p in s, q in s]"),
        ("[x | x <- s, 2|x| > 3]", "[x | x in s, 2 * abs(x) > 3]"),
        ("[x | let y = 1 in y > x]", "[x | let y = 1 in y > x]"),
        ("[x | ]", "[x | ]"),
        (
            "{? |a| let b = |c| if |b| > 0 ?}",
            "{? abs(a) let b = abs(c) if abs(b) > 0 \n?}",
        ),
        ("⌊a⌋ + ⌈b⌉", "floor(a) + ceiling(b)"),
    ]);
}

#[test]
fn binding_forms_extend_as_far_as_they_can() {
    assert_prints(&[
        (r"\a.\b.a", "λa. λb. a"),
        ("λn. λ_. λ2k+1.k", "λn. λ_. λ2 * k + 1. k"),
        ("1 + λx", "1 + λx"),
        (r"\s. s \ t", r"λs. s \ t"),
        (r"\a.-a", "λa. -a"),
        (r"\a:Z.-a", "λa : ℤ. -a"),
        (r"\3 .- 1 + a. a", "λ3 .- 1 + a. a"),
        (r"\u. u : Z", "λu. u : ℤ"),
        (r"\u. u : Z : Z -> Z", "(λu. u : ℤ) : ℤ → ℤ"),
        (r"(\F. 1, \a:F. a)", "(λfalse. 1, λa : 𝔽. a)"),
        (
            r"p /\ forall a:Z, (b:Q). q \/ r",
            r"p /\ (∀a : ℤ, b : ℚ. q \/ r)",
        ),
        (
            "∃ (a, b) in s, c in [0..a].-c<0",
            "∃(a, b) in s, c in [0 .. a]. -c < 0",
        ),
        (
            "let y=-4, f:N->N=\\x.x in f y",
            "let y = -4, f : ℕ → ℕ = λx. x in f(y)",
        ),
        (
            "[b | a in let s = t in s, let b = a in b > 0]",
            "[b | a in let s = t in s, let b = a in b > 0]",
        ),
        (
            "{? 0 when a < 0, b if a is b+1 if b > 2, 1 ?}",
            "{? 0 if a < 0 \n, b when a is b + 1 if b > 2 \n, 1 otherwise\n?}",
        ),
    ]);
}

#[test]
fn a_hidden_variable_is_renamed() {
    assert_prints(&[
        (r"\a. \a. \a. a", "λa. λa1. λa2. a2"),
        (r"\a. (\a. a, \a. a)", "λa. (λa1. a1, λa1. a1)"),
        (r"\a. \a. a + a1", "λa. λa2. a2 + a1"),
        (r"let a = \a. a in a", "let a = λa1. a1 in a"),
        (r"\a. [a | a in a]", "λa. [a1 | a1 in a]"),
    ]);
}

#[test]
fn containers_and_type_operators() {
    assert_prints(&[
        ("[2..-9]", "[2 .. -9]"),
        ("{1, 3, . . ., 9}", "{1, 3 .. 9}"),
        ("⟅a # 2, b # \\x. x⟆", "⟅a # 2, b # (λx. x)⟆"),
        ("f((a, b))(c, d)", "f((a, b))(c, d)"),
        ("count Bool * 2", "count Bool * 2"),
        ("enumerate (Unit+Bool)", "enumerate (Unit + Bool)"),
        (
            "count Pair (Bool, Set(Unit))",
            "count Pair(Bool, Set(Unit))",
        ),
    ]);
}

#[test]
fn literals() {
    assert_prints(&[
        ("042", "42"),
        (
            "[6.50, 4.[9], 0.1[66], 7.[81]]",
            "[6.5, 5.0, 0.1[6], 7.[81]]",
        ),
        ("(True, false, unit)", "(T, F, ■)"),
        (
            r"[''', '\'', '\^A', '\x3bb', '\o12', 'é', '\SP']",
            r"['\'', '\'', '\SOH', '\955', '\n', '\233', ' ']",
        ),
        (r#""é\"\SOH\SO\&H\12\&3\^\""#, r#""é\"\SOH\SO\&H\f3\FS""#),
        (r#"\"é1". 0"#, r#"λ"\233\&1". 0"#),
        ("F_n + T' + unit_vec + x₁", "F_n + T' + unit_vec + x₁"),
    ]);
    let long = term(&format!("0.{}", "12345678901".repeat(10))).to_string();
    assert_eq!((long.len(), long.ends_with("...")), (105, true));
    let digits = "9876543210".repeat(700);
    assert_eq!(term(&digits).to_string(), digits);
}

#[test]
fn types_print_with_few_parentheses() {
    for (text, printed) in [
        (
            "(Nat -> N) -> ((N * N) >< N) ⊎ Unit",
            "(ℕ → ℕ) → (ℕ × ℕ) × ℕ + Unit",
        ),
        ("Map (a, Tree(F)) ⨯ (Q + Int)", "Map(a, Tree(𝔽)) × (ℚ + ℤ)"),
    ] {
        assert_eq!(parse_type(FileId(0), text, 0).unwrap().to_string(), printed);
    }
}

#[test]
fn malformed_terms_are_refused() {
    let terms = [
        "",
        "()",
        "_a",
        "8.",
        ".8",
        "k! !",
        "k! m",
        "a elem s == p",
        "a choose b choose c",
        "5 .+ 4",
        "a : N + 1",
        "[1,]",
        "[1 # 2]",
        "f \\u. u",
        "'ab'",
        "''",
        r"'\q'",
        r"'\1114112'",
        "x : Set Z",
        "forall a. a",
        "forall a, b : Z. a",
        "Fin",
        "a : N : Z",
    ];
    let patterns = [
        "a + b",
        "_ + 1",
        "4 + 9",
        "9 - a",
        "(a .- 1)",
        "a^2",
        "(1.5)",
        "{}",
        "[1..2]",
        "a : t",
        "a + sqrt 4",
    ];
    let lambdas = patterns.map(|pattern| format!("\\{pattern}. 0"));
    for text in terms.into_iter().chain(lambdas.iter().map(String::as_str)) {
        assert!(parse_term(FileId(0), text, 0, true).is_err(), "{text}");
    }
}
