//! The exact text of printed values, and of the reader's complaints.

use discoc_runtime::ty::Node;
use discoc_runtime::{ErrorKind, Value, list, print, read};

use crate::data::Type::{self, *};
use crate::on_machine;

fn leaf(node: Node) -> Box<Type> {
    Leaf(node).into()
}

/// Reads the text and prints it again, or gives the reader's complaint.
#[track_caller]
fn assert_echo(ty: &Type, input: &str, expected: &str) {
    let types = ty.descriptor();
    let value = read::argument(&types, types.root(), input);
    let echo = value.map(|value| print::to_string(&types, types.root(), &value).unwrap());
    assert_eq!(echo.unwrap_or_else(|reason| reason), expected);
}

#[test]
fn tuples_flatten_to_the_right_but_not_through_a_name() {
    on_machine(|| {
        let pair = || Box::new(Pair(leaf(Node::N), leaf(Node::N)));
        assert_echo(&Pair(leaf(Node::N), pair()), "(1,(2,3))", "(1, 2, 3)");
        assert_echo(
            &Pair(pair(), leaf(Node::N)),
            " ( (1,2), (3) ) ",
            "((1, 2), 3)",
        );
        assert_echo(
            &Pair(leaf(Node::N), Named(pair()).into()),
            "(1,2,3)",
            "(1, (2, 3))",
        );
        assert_echo(&Sum(pair(), leaf(Node::Unit)), "left((1,2))", "left(1, 2)");
        assert_echo(
            &Sum(Named(pair()).into(), leaf(Node::Unit)),
            "left(1,2)",
            "left((1, 2))",
        );
        assert_echo(&Sum(pair(), leaf(Node::Unit)), "right unit", "right(■)");
        assert_echo(
            &Map(leaf(Node::Bool), pair()),
            "map {(T,1,2),(F,0,0),(T,1,1)}",
            "map({(F, 0, 0), (T, 1, 2)})",
        );
    });
}

#[test]
fn containers_print_in_ascending_order() {
    on_machine(|| {
        assert_echo(
            &Set(leaf(Node::Q)),
            "{2/4, -3, 0.5, 0.1[6]}",
            "{-3, 1/6, 1/2}",
        );
        assert_echo(&Bag(leaf(Node::N)), "⟅8, 2 # 2, 5 # 0, 2⟆", "⟅2 # 3, 8⟆");
        assert_echo(&Bag(leaf(Node::N)), "bag([3, 3])", "⟅3 # 2⟆");
        assert_echo(
            &Set(Set(leaf(Node::N)).into()),
            "{{2}, {1, 99}, {}, {1}}",
            "{{}, {1}, {1, 99}, {2}}",
        );
    });
}

#[test]
fn strings_are_escaped_and_may_be_bare() {
    on_machine(|| {
        let string = List(leaf(Node::Char));
        assert_echo(&string, "it's \"é1\"\t", r#""it's \"\233\&1\"\t""#);
        assert_echo(
            &string,
            r#""\SO\&H\SOH\^[\x7f\o101""#,
            r#""\SO\&H\SOH\ESC\DELA""#,
        );
        assert_echo(&string, "", r#""""#);
        assert_echo(
            &Set(Named(leaf(Node::Char)).into()),
            r#"{'"', '''}"#,
            r#"{'"', '\''}"#,
        );
        assert_echo(
            &Set(List(Named(leaf(Node::Char)).into()).into()),
            r#"{"hi"}"#,
            "{['h', 'i']}",
        );
    });
}

#[test]
fn a_wrong_argument_is_explained() {
    on_machine(|| {
        let pair = Pair(leaf(Node::N), leaf(Node::Z));
        assert_echo(&Leaf(Node::N), "-3", "`-3` is not a natural number");
        assert_echo(&Leaf(Node::N), "ten", "`ten` is not a natural number");
        assert_echo(&Leaf(Node::N), "", "it ends where a value should come");
        assert_echo(&Leaf(Node::N), "1 2", "`2` is left over after `1`");
        assert_echo(
            &Leaf(Node::Q),
            "1/0",
            "a fraction cannot have the denominator 0",
        );
        assert_echo(&pair, "(1, 1/2)", "`1/2` is not an integer");
        assert_echo(&pair, "(1, 2, 3)", "`(1, 2, 3)` is not a tuple of 2 parts");
        assert_echo(
            &List(leaf(Node::N)),
            "[1; 2]",
            "`,` or `]` should come in place of `; 2]`",
        );
        assert_echo(
            &List(leaf(Node::N)),
            "{1}",
            "`{1}` is not a list, such as [1, 2]",
        );
    });
}

#[test]
fn an_endless_list_is_abbreviated_but_never_written() {
    on_machine(|| {
        let types = List(leaf(Node::N)).descriptor();
        let ones = list::until(
            &Value::small(5),
            &list::from_values([Value::ONE, Value::ONE]),
        )
        .unwrap();
        assert_eq!(
            print::abbreviated(&types, types.root(), &ones, 8),
            "[1, 1, 1…"
        );
        let mut out = Vec::new();
        let outcome = print::write(&mut out, &types, types.root(), &ones);
        assert!(
            matches!(outcome, Err(print::Failure::Runtime(error)) if error.kind == ErrorKind::InfiniteLoop)
        );
        assert!(out.is_empty());
    });
}

#[test]
fn a_set_with_several_levels_prints_in_order() {
    on_machine(|| {
        let text = |numbers: Vec<String>| format!("{{{}}}", numbers.join(", "));
        let shuffled = text((0..3001).map(|n| (n * 7 % 3001).to_string()).collect());
        let ascending = text((0..3001).map(|n| n.to_string()).collect());
        assert_echo(&Set(leaf(Node::N)), &shuffled, &ascending);
    });
}
