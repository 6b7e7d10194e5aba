//! Which definitions get coverage warnings, and with which examples.

use discoc_diagnostics::Kind;

use super::Prompt;

/// For each warning, its example or the unreachable clause's patterns.
#[track_caller]
fn warnings(text: &str) -> Vec<String> {
    let (module, diagnostics) = Prompt::new().check("test", text, false);
    assert!(module.is_some(), "{text}\n{diagnostics:?}");
    let describe = |warning: &discoc_diagnostics::Diagnostic| match warning.kind {
        Kind::Coverage => warning.message.split('`').nth(3).unwrap().to_owned(),
        _ => format!(
            "never {}",
            text[warning.span().unwrap().range()].trim_matches(['(', ')'])
        ),
    };
    diagnostics.iter().map(describe).collect()
}

#[track_caller]
fn check(argument: &str, patterns: &[&str], expected: &[&str]) {
    let clauses: String = patterns
        .iter()
        .map(|pattern| format!("f({pattern}) = 0\n"))
        .collect();
    let text = format!("type Tree = Unit + Tree * N * Tree\nf : {argument} -> N\n{clauses}");
    assert_eq!(warnings(&text), expected, "{patterns:?} at {argument}");
}

#[test]
fn complete_definitions_get_no_warning() {
    check("N", &["2k", "2k + 1"], &[]);
    check("N", &["0", "k + 1"], &[]);
    check("N", &["0", "1", "2k + 2", "2k + 3"], &[]);
    check("N", &["2k", "4k + 1", "2 * (2k + 1) + 1"], &[]);
    check("Z", &["k + 1"], &[]);
    check("Z", &["3k", "3k + 1", "3k - 1"], &[]);
    check("Z", &["-k", "k"], &[]);
    check("F", &["2k"], &[]);
    check("Q", &["p / q"], &[]);
    check("Q", &["p / 1", "p / (q + 2)"], &[]);
    check("N", &["(k + 1 : Z)"], &[]);
    check("List(N)", &["[]", "[_]", "_ :: _ :: _"], &[]);
    check("Bool * Bool", &["T, _", "_, T", "F, F"], &[]);
    check(
        "Tree",
        &["left(unit)", "right(_, 0, _)", "right(_, n + 1, _)"],
        &[],
    );
    check("Void + N", &["right(n)"], &[]);
    check("Void + N", &["left(v)", "right(n)"], &[]);
    check("N * Void", &["0, _"], &[]);
}

#[test]
fn the_example_is_the_simplest_that_is_missing() {
    check("N", &["2k"], &["f(1)"]);
    check("N", &["k + 1"], &["f(0)"]);
    check("N", &["0", "2k + 2", "2k + 3"], &["f(1)"]);
    check("N", &["2k", "3k", "6k + 1"], &["f(5)"]);
    check("N", &["(10^9 + 7) * k"], &["f(1)"]);
    check("Z", &["0", "2k + 1", "-(2k)"], &["f(2)"]);
    check("F", &["0", "k + 1"], &["f(1/2)"]);
    check("Q", &["n / 1"], &["f(1/2)"]);
    check("Bool * N", &["T, 0", "F, _"], &["f(T, 1)"]);
    check("List(Bool)", &["[]", "T :: _", "[F]"], &["f([F, F])"]);
    check("List(Char)", &["\"\"", "'a' :: _"], &["f(\"b\")"]);
    check(
        "Tree",
        &["left(unit)"],
        &["f(right(left(unit), 0, left(unit)))"],
    );
    check(
        "(N -> N) * Set(N) * Char",
        &["_, _, 'a'"],
        &["f(_, {}, 'b')"],
    );
    assert_eq!(
        warnings("g : N -> Bool -> N\ng 0 _ = 0\ng _ F = 1"),
        ["g(1)(T)"]
    );
}

#[test]
fn a_clause_that_nothing_reaches_is_reported() {
    check("N", &["n", "0"], &["never 0"]);
    check("N", &["2k", "2k + 1", "7"], &["never 7"]);
    check("N", &["2k", "4k", "_"], &["never 4k"]);
    check("Z", &["k + 1", "0"], &["never 0"]);
    check("Bool", &["T", "F", "_"], &["never _"]);
    check(
        "List(Char)",
        &["'a' :: _", "\"ab\"", "_"],
        &["never \"ab\""],
    );
}

#[test]
fn a_constant_that_is_not_understood_causes_no_false_warning() {
    check("N", &["k + 5 // 2", "0", "1"], &[]);
    check("Q", &["1 / 1000", "_"], &[]);
}

#[test]
fn large_definitions_are_examined_whole() {
    let literals: Vec<String> = (0..1000).map(|n| n.to_string()).collect();
    check(
        "N",
        &literals.iter().map(String::as_str).collect::<Vec<_>>(),
        &["f(1000)"],
    );
}

#[test]
fn a_hard_definition_is_given_up_on_without_a_false_warning() {
    // Each row tests one of the first thirty positions and the last, so no row cuts the search.
    let row = |index: usize, last| {
        (0..30)
            .map(|at| if at == index { "T, " } else { "_, " })
            .chain([last])
            .collect()
    };
    let rows: Vec<String> = (0..30)
        .map(|index| row(index, "T"))
        .chain([row(30, "_")])
        .collect();
    check(
        &["Bool"; 31].join(" * "),
        &rows.iter().map(String::as_str).collect::<Vec<_>>(),
        &[],
    );
}
