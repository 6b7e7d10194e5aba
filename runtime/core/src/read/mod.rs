//! Reads the arguments of `main`: Disco literals, in the form that values are printed in.
//!
//! The text is parsed without regard to its type, and then converted by the type. A failure is a
//! phrase for the user, in lower case.

mod literal;
mod quoted;

use crate::container::{bag, map, set};
use crate::ty::{Descriptor, Node, TypeId};
use crate::{Result, Value, graph, list, number};
use literal::{Form, Literal};

type Reading<T> = std::result::Result<T, String>;

/// The value that the text spells. A string needs no quotes.
pub fn argument(types: &Descriptor, id: TypeId, text: &str) -> Reading<Value> {
    if types.is_string(id) {
        return Ok(match text.starts_with('"').then(|| literal::parse(text)) {
            Some(Ok(Literal {
                form: Form::String(string),
                ..
            })) => string,
            _ => list::from_text(text),
        });
    }
    convert(types, id, &literal::parse(text)?)
}

/// Whether the type has no part that lacks literals, as functions do.
pub fn is_readable(types: &Descriptor, id: TypeId) -> bool {
    let mut seen = vec![false; types.nodes().len()];
    let mut waiting = vec![id];
    while let Some(id) = waiting.pop() {
        if std::mem::replace(&mut seen[id.index()], true) {
            continue;
        }
        match *types.node(id) {
            Node::Function(..) | Node::Prop | Node::Gen | Node::Unknown => return false,
            Node::Pair(a, b) | Node::Sum(a, b) | Node::Map(a, b) => waiting.extend([a, b]),
            Node::List(a) | Node::Bag(a) | Node::Set(a) | Node::Graph(a) | Node::Named(a) => {
                waiting.push(a)
            }
            _ => {}
        }
    }
    true
}

fn built<T>(outcome: Result<T>) -> Reading<T> {
    outcome.map_err(|error| error.message.trim_end_matches('.').into())
}

fn convert(types: &Descriptor, id: TypeId, literal: &Literal) -> Reading<Value> {
    let all = |id, items: &[Literal]| {
        items
            .iter()
            .map(|item| convert(types, id, item))
            .collect::<Reading<Vec<_>>>()
    };
    let node = types.shape(id);
    match (node, &literal.form) {
        (_, Form::Number(number)) if is_of_kind(number, node) => Ok(number.clone()),
        (Node::Bool, Form::Bool(truth)) => Ok((*truth).into()),
        (Node::Unit, Form::Unit) => Ok(Value::unit()),
        (Node::Char, Form::Char(character)) => Ok(character.clone()),
        (Node::List(_), Form::String(string)) if types.is_string(id) => Ok(string.clone()),
        (&Node::List(element), Form::List(items)) => Ok(list::from_values(all(element, items)?)),
        (&Node::Set(element), Form::Set(items)) => built(set::from_values(all(element, items)?)),
        (&Node::Bag(element), Form::Bag(items)) => {
            items.iter().try_fold(Value::ZERO, |all, (item, count)| {
                built(bag::insert(all, convert(types, element, item)?, count))
            })
        }
        (&Node::Pair(first, second), Form::Tuple(parts)) => {
            tuple(types, first, second, parts, literal)
        }
        (&Node::Sum(left, _), Form::Left(content)) => {
            convert(types, left, content).map(Value::left)
        }
        (&Node::Sum(_, right), Form::Right(content)) => {
            convert(types, right, content).map(Value::right)
        }
        (&Node::Map(key, value), Form::Map(items)) => {
            let pairs = items.iter().map(|item| match &item.form {
                Form::Tuple(parts) => tuple(types, key, value, parts, item),
                _ => Err(item.is_not("a pair of a key and a value")),
            });
            built(
                set::from_values(pairs.collect::<Reading<_>>()?)
                    .and_then(|pairs| map::from_set(&pairs)),
            )
        }
        (Node::Graph(_), Form::EmptyGraph) => Ok(graph::empty()),
        (&Node::Graph(label), Form::Vertex(vertex)) => {
            convert(types, label, vertex).map(graph::vertex)
        }
        (Node::Graph(_), Form::Overlay(graphs)) => combine(all(id, graphs)?, graph::overlay),
        (Node::Graph(_), Form::Connect(graphs)) => combine(all(id, graphs)?, graph::connect),
        _ => Err(literal.is_not(describe(node))),
    }
}

fn combine(mut graphs: Vec<Value>, operation: fn(Value, Value) -> Result<Value>) -> Reading<Value> {
    let first = graphs.remove(0);
    built(graphs.into_iter().try_fold(first, operation))
}

/// Converts two or more parts to a pair, whose second half takes all but the first.
fn tuple(
    types: &Descriptor,
    first: TypeId,
    mut rest: TypeId,
    parts: &[Literal],
    whole: &Literal,
) -> Reading<Value> {
    let mut values = vec![convert(types, first, &parts[0])?];
    for part in &parts[1..parts.len() - 1] {
        let Node::Pair(first, second) = *types.shape(rest) else {
            return Err(whole.is_not(&format!("a tuple of {} parts", values.len() + 1)));
        };
        values.push(convert(types, first, part)?);
        rest = second;
    }
    let last = &parts[parts.len() - 1];
    if matches!(types.shape(rest), Node::Pair(..)) && !matches!(last.form, Form::Tuple(_)) {
        return Err(whole.is_not(&format!("a tuple of more than {} parts", parts.len())));
    }
    let last = convert(types, rest, last)?;
    Ok(values
        .into_iter()
        .rfold(last, |rest, value| Value::pair(value, rest)))
}

fn is_of_kind(number: &Value, node: &Node) -> bool {
    match node {
        Node::N => number::is_integer(number) && !number::is_negative(number),
        Node::Z => number::is_integer(number),
        Node::F => !number::is_negative(number),
        _ => *node == Node::Q,
    }
}

fn describe(node: &Node) -> &'static str {
    match node {
        Node::N => "a natural number",
        Node::Z => "an integer",
        Node::F => "a number that is 0 or more",
        Node::Q => "a number",
        Node::Bool => "`T` or `F`",
        Node::Char => "a character, such as 'a'",
        Node::Unit => "`unit`",
        Node::Pair(..) => "a tuple, such as (1, 2)",
        Node::Sum(..) => "`left(…)` or `right(…)`",
        Node::List(_) => "a list, such as [1, 2]",
        Node::Bag(_) => "a bag, such as ⟅1, 2 # 3⟆",
        Node::Set(_) => "a set, such as {1, 2}",
        Node::Map(..) => "a map, such as map({(1, 2)})",
        Node::Graph(_) => "a graph, such as vertex(1) * vertex(2)",
        _ => "possible here, since no value of this type can be written",
    }
}
