//! The order on values of every type, and printing them and reading them back.

use discoc_runtime::ty::{Builder, Descriptor, Node};
use discoc_runtime::{ErrorKind, Value, order, print, read};
use proptest::prelude::*;

use crate::data::types;
use crate::{check, on_machine};

#[test]
fn the_order_is_that_of_the_model() {
    let inputs = || types().prop_flat_map(|ty| prop::collection::vec(ty.data(), 4));
    check(600, inputs, |data| {
        for a in &data {
            for b in &data {
                assert_eq!(
                    order::compare(&a.value(), &b.value()),
                    Ok(a.cmp(b)),
                    "{a:?} {b:?}"
                );
                assert_eq!(
                    order::equal(&a.value(), &b.value()),
                    Ok(a == b),
                    "{a:?} {b:?}"
                );
            }
        }
    });
}

#[test]
fn what_is_printed_reads_back() {
    let inputs = || types().prop_flat_map(|ty| (ty.data(), Just(ty)));
    check(1000, inputs, |(data, ty)| {
        let types = Descriptor::from_bytes(&ty.descriptor().to_bytes());
        assert_eq!(types, ty.descriptor());
        let text = print::to_string(&types, types.root(), &data.value()).unwrap();
        // A list of characters under a name prints in brackets, which would be a bare string.
        let text = if types.is_string(types.root()) && text.starts_with('[') {
            return;
        } else {
            text
        };
        let read = read::argument(&types, types.root(), &text).unwrap();
        assert_eq!(order::equal(&read, &data.value()), Ok(true), "{text}");
    });
}

#[test]
fn damaged_text_is_refused_or_read_as_a_value_of_the_type() {
    let scraps = prop::sample::select(vec![
        "", "(", ")", ",", "-", "/0", ".", "[", "\\", "'", "\"", "#", "+", "é",
    ]);
    let damage = (any::<prop::sample::Index>(), 0..3usize, scraps);
    let inputs = || (types().prop_flat_map(|ty| (ty.data(), Just(ty))), damage);
    check(1000, inputs, |((data, ty), (place, length, scrap))| {
        let types = ty.descriptor();
        let mut text: Vec<char> = print::to_string(&types, types.root(), &data.value())
            .unwrap()
            .chars()
            .collect();
        let start = place.index(text.len());
        text.splice(start..text.len().min(start + length), scrap.chars());
        match read::argument(&types, types.root(), &String::from_iter(text)) {
            Ok(value) => assert!(print::to_string(&types, types.root(), &value).is_ok()),
            Err(reason) => assert!(!reason.is_empty() && !reason.contains('\n')),
        }
    });
}

#[test]
fn deep_values_are_compared_and_printed_without_recursion() {
    const DEPTH: usize = 200_000;
    on_machine(|| {
        let mut builder = Builder::default();
        let [tree, unit, natural] = [Node::Void, Node::Unit, Node::N].map(|node| builder.add(node));
        let branch = builder.add(Node::Pair(tree, natural));
        builder.set(tree, Node::Sum(unit, branch));
        let types = builder.finish(tree);
        let grow = |tree, label| Value::right(Value::pair(tree, Value::small(label)));
        let nest =
            |innermost| (1..DEPTH).fold(grow(Value::ZERO, innermost), |tree, _| grow(tree, 7));
        assert!(order::compare(&nest(1), &nest(2)).unwrap().is_lt());
        let text = print::to_string(&types, tree, &nest(7)).unwrap();
        assert!(text == format!("{}left(■){}", "right(".repeat(DEPTH), ", 7)".repeat(DEPTH)));
        assert_eq!(
            read::argument(&types, tree, &text).unwrap_err(),
            "it is nested more than 200 deep"
        );
    });
}

#[test]
fn functions_cannot_be_compared() {
    on_machine(|| {
        let function = Value::native(|_, argument| Ok(argument), []);
        let holding = || Value::pair(Value::ONE, function.clone());
        assert_eq!(
            order::compare(&function, &function).unwrap_err().kind,
            ErrorKind::Crash
        );
        assert_eq!(
            order::equal(&holding(), &holding()).unwrap_err().kind,
            ErrorKind::Crash
        );
    });
}
