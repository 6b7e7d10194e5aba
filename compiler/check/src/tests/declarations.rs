//! Modules, type definitions and the scope of the prompt.

use super::Prompt;

/// The kinds of the errors in a module whose lines are separated by `;`.
fn errors(prompt: &mut Prompt, text: &str) -> String {
    let (_, diagnostics) = prompt.check("test", &text.replace("; ", "\n"), false);
    let kinds: Vec<&str> = diagnostics
        .iter()
        .filter(|d| d.is_error())
        .map(|d| d.kind.name())
        .collect();
    kinds.join(" ")
}

#[test]
fn type_definitions() {
    Prompt::new().expect(
        errors,
        r"
        type A = N * A; type B = B -> B                 ~>
        type Id(t) = t; type K = Id(Id(N))              ~>
        type A = B; type B = A; x : A; x = 1            ~> cyc-ty
        type Id(t) = t; type A = Id(A)                  ~> cyc-ty
        type A = N; type A = N                          ~> dup-tydef
        type A = t; type B = A * A; b : B; b = 1        ~> unbound-tyvar
        type A(t) = Unit + A(N)                         ~> no-poly-rec
        type A(t) = t + B(t * t); type B(t) = A(t)      ~> no-poly-rec
        type A(s, t) = s + A(t, s)                      ~>
        type A = List(Nope)                             ~> no-tydef
        type A(t) = t; x : A; y : Map(N)                ~> num-args-type num-args-type
        type A = Unit + N * A; type B = Unit + Z * B; f : A -> B; f(a) = a  ~>
        type A = Unit + N * A; type B = Unit + Z * B; f : B -> A; f(b) = b  ~> typecheck-fail
    ",
    );
}

#[test]
fn definitions() {
    Prompt::new().expect(
        errors,
        r"
        f(x) = x; f : N -> N; g : N                     ~>
        f(x) = x; g : N; g = f(1)                       ~> missingtype
        x : N; x : Z; x = 1                             ~> dup-sig
        x : N; x = 1; x = 2                             ~> dup-def
        f : N -> N; f(0) = 1; y : N; f(n) = 2           ~> dup-def
        f : N -> N; f a b = a                           ~> num-args
        f : N -> N -> N; f 0 = \b. b; f a b = a         ~> num-args
        type Op = N -> N; f : N -> Op; f a b = a        ~>
        f : a -> b; f(x) = x                            ~> shape-mismatch
        deep : N * t -> N; deep(n, v) = deep(n, [v])    ~>
        f : N -> Char -> N; f x x = x                   ~>
        length : N; length = 1; length + 1              ~>
        min : N; min = 1; min + 1                       ~>
        import list; length : N; length = 1; length     ~> ambiguous
        using NoStdLib; length([])                      ~> unbound
    ",
    );
}

#[test]
fn independent_mistakes_are_all_reported_in_order() {
    Prompt::new().expect(errors, r"
        g : N; g = nope; f : Nope; f = 1; !!! 3; h : N; h = f + g; _  ~> unbound no-tydef typecheck-fail wildcard-expr
        f : N ->; f(x) = x; g : N; g = f(1) + 'a'       ~> syntax typecheck-fail
    ");
}

#[test]
fn a_type_name_means_what_it_meant_where_it_was_written() {
    let mut prompt = Prompt::new();
    prompt.add_module("inner", "type Key = Char");
    prompt.add_module("outer", "import inner\nkey : Key\nkey = 'k'");
    assert_eq!(
        errors(&mut prompt, "import outer; type Key = N; c : Char; c = key"),
        ""
    );
    assert_eq!(errors(&mut prompt, "import outer; k : Key"), "no-tydef");
}

#[test]
fn the_prompt_fills_a_declaration_once_and_then_replaces_it() {
    let mut prompt = Prompt::with("f : N -> N");
    let current = |prompt: &Prompt| prompt.scope.lookup(&prompt.store, "f")[0];
    let declared = current(&prompt);
    assert_eq!(prompt.enter("f(n) = n\n'a' + 1"), ["typecheck-fail"]);
    assert!(!prompt.store[declared].is_defined());

    assert!(prompt.enter("f(n) = n").is_empty() && prompt.enter("f : Nat -> Nat").is_empty());
    assert!(current(&prompt) == declared && prompt.store[declared].is_defined());

    assert!(prompt.enter("f(n) = n + 1").is_empty());
    assert_ne!(current(&prompt), declared);
    assert_eq!(prompt.store.show_def(declared), "f : ℕ → ℕ\nf(n) = n");

    assert!(prompt.enter("f : Z -> Z").is_empty());
    assert!(!prompt.store[current(&prompt)].is_defined());
}

#[test]
fn a_type_may_be_entered_again_only_unchanged() {
    let mut prompt = Prompt::with("type Chain(a) = Unit + a * Chain(a)");
    assert!(
        prompt
            .enter("type Chain(b) = Unit + b * Chain(b)")
            .is_empty()
    );
    assert_eq!(prompt.enter("type Chain(a) = a"), ["dup-tydef"]);
}

#[test]
fn a_refused_input_leaves_the_store_as_it_was() {
    let mut prompt = Prompt::new();
    let sizes = |store: &crate::Store| (store.modules.len(), store.defs.len(), store.types.len());
    let before = sizes(&prompt.store);
    assert_eq!(prompt.enter("type A = N\nx : A\nx = T"), ["typecheck-fail"]);
    assert_eq!(sizes(&prompt.store), before);
}
