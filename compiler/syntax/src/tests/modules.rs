//! Layout, the kinds of item, and recovery from errors.

use discoc_diagnostics::{FileId, Kind};

use super::module;
use crate::ast::{Extension, Item};
use crate::{Parsed, parse_input};

/// A line for each item.
fn outline(parsed: &Parsed) -> Vec<String> {
    let describe = |item: &Item| match item {
        Item::Signature(signature) => format!("{} : {}", signature.name.name, signature.ty),
        Item::Definition(definition) => definition
            .clauses
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
            .join("; "),
        Item::TypeDef(definition) => format!("type {} = {}", definition.name.name, definition.body),
        Item::Expression(term) => format!("show {term}"),
        Item::Broken(name) => format!("broken {}", name.as_ref().map_or("", |name| &name.name)),
    };
    parsed.module.items.iter().map(describe).collect()
}

#[test]
fn items_start_at_the_margin() {
    let parsed = module(
        "using nostdlib\nimport a-1/2b.disco -- why\ntype P(a) = a * a\ng : N\n\n\t-> N\n\
         g a (b, c) [] = [\n 1\n]\n(g : N)\n-- note\ng left(a) = 2\nλx : N. x\nh = 1\ng = 3",
    );
    assert_eq!(parsed.diagnostics, []);
    assert_eq!(parsed.module.extensions, [Extension::NoStdLib]);
    assert_eq!(&*parsed.module.imports[0].name, "a-1/2b");
    assert_eq!(
        outline(&parsed),
        [
            "type P = a × a",
            "g : ℕ → ℕ",
            "g(a)(b, c)([]) = [1]; g(left)(a) = 2",
            "show g : ℕ",
            "show λx : ℕ. x",
            "h = 1",
            "g = 3"
        ]
    );
}

#[test]
fn the_first_block_and_all_properties_attach_to_a_signature() {
    let parsed = module(
        "|||  one -- \"\n|||\n\n||| two\n!!! f ==\n  1\n||| later\n!!! T\nf : N\n!!! F\nf = 1",
    );
    let Item::Signature(signature) = &parsed.module.items[0] else {
        panic!("no signature")
    };
    assert_eq!(signature.attached.doc, ["one -- \"", "", "two"]);
    assert_eq!(signature.attached.properties.len(), 2);
    let kinds: Vec<Kind> = parsed
        .diagnostics
        .iter()
        .map(|warning| warning.kind)
        .collect();
    assert_eq!(
        (kinds, parsed.has_errors()),
        (vec![Kind::UnusedProperty], false)
    );
}

#[test]
fn good_items_survive_bad_ones() {
    let parsed = module("f : N -> N\nf(0) = (1\nf(n) = 2\ng : N ->\ng = 1\nh : N\nh = 3\ntype A =");
    assert_eq!(parsed.diagnostics.len(), 3);
    assert_eq!(
        outline(&parsed),
        [
            "f : ℕ → ℕ",
            "broken f",
            "broken g",
            "h : ℕ",
            "h = 3",
            "broken A"
        ]
    );
}

#[test]
fn an_unclosed_string_does_not_swallow_later_items() {
    let parsed = module("a = \"one\nb = \"two\"\nc = \"three\"\n");
    assert_eq!(parsed.diagnostics.len(), 1);
    assert_eq!(
        outline(&parsed),
        ["broken a", "b = \"two\"", "c = \"three\""]
    );
    assert_eq!(outline(&module("a = \"one\ntwo\"")), ["a = \"one\\ntwo\""]);
}

#[test]
fn primitives_need_their_extension() {
    assert!(module("$crash \"x\"").has_errors());
    assert!(!module("using Primitives\n$crash \"x\"").has_errors());
    assert!(!parse_input(FileId(0), "$crash \"x\"", true).has_errors());
}

#[test]
fn an_input_may_be_indented() {
    assert_eq!(
        outline(&parse_input(FileId(0), " 1 +\n 2", false)),
        ["show 1 + 2"]
    );
    assert_eq!(
        outline(&parse_input(FileId(0), "  f : N\n  f =\n    2", false)),
        ["f : ℕ", "f = 2"]
    );
}
