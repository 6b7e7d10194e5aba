//! Directed graphs.
//!
//! A graph is its summary, by which it is compared, and the expression that built it, which is
//! printed. An expression holds no summaries, so a graph that nothing else uses gives its own up
//! to be extended in place.

use std::mem::take;

use crate::container::{self, map, set};
use crate::{CellKind, Result, Value};

/// The top of a graph's expression.
pub enum Expression<'a> {
    Empty,
    Vertex(&'a Value),
    Overlay(&'a Value, &'a Value),
    Connect(&'a Value, &'a Value),
}

/// The `extra` that tells a connection from an overlay.
const CONNECT: u8 = 1;

impl Expression<'_> {
    /// Takes what [`expression`] gives, or an operand of that.
    pub fn of(expression: &Value) -> Expression<'_> {
        match expression.fields() {
            [label] => Expression::Vertex(label),
            [g, h] if expression.extra() == CONNECT => Expression::Connect(g, h),
            [g, h] => Expression::Overlay(g, h),
            _ => Expression::Empty,
        }
    }
}

pub fn empty() -> Value {
    Value::cell(CellKind::Graph, [Value::ZERO, Value::ZERO])
}

pub fn vertex(label: Value) -> Value {
    let summary = Value::cell(CellKind::Table, [label.clone(), Value::ZERO]);
    Value::cell(
        CellKind::Graph,
        [summary, Value::cell(CellKind::Tuple, [label])],
    )
}

pub fn overlay(g: Value, h: Value) -> Result<Value> {
    let ([g_summary, g], [h_summary, h]) = (dismantle(g), dismantle(h));
    let summary = map::union_with(g_summary, h_summary, set::union)?;
    Ok(Value::cell(
        CellKind::Graph,
        [summary, Value::cell(CellKind::Tuple, [g, h])],
    ))
}

pub fn connect(g: Value, h: Value) -> Result<Value> {
    let ([sources, g], [h_summary, h]) = (dismantle(g), dismantle(h));
    let targets = container::keys(&h_summary)?;
    let sources = map::map_values(&sources, |next| set::union(next.clone(), targets.clone()))?;
    let summary = map::union_with(sources, h_summary, set::union)?;
    let expression = Value::cell(CellKind::Tuple, [g, h]).with_extra(CONNECT);
    Ok(Value::cell(CellKind::Graph, [summary, expression]))
}

/// The map from each vertex to the set of its successors.
pub fn summary(graph: &Value) -> Value {
    graph.fields()[0].clone()
}

pub fn expression(graph: &Value) -> &Value {
    &graph.fields()[1]
}

fn dismantle(mut graph: Value) -> [Value; 2] {
    let fields = graph.make_mut();
    [take(&mut fields[0]), take(&mut fields[1])]
}
