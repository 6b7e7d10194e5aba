//! Builds containers and functions from their entries, and takes them apart again.

use discoc_runtime::container::{self, bag, map, set};
use discoc_runtime::{CellKind, Result, Side, Value, apply, graph, list, machine, number, order};

use super::{Domain, Shape, ShapeId};

/// A function written out.
pub(crate) struct Table {
    /// Arguments and their results.
    pub(crate) rows: Vec<(Value, Value)>,
    /// The result for every other argument, if there are any.
    pub(crate) usual: Option<Value>,
}

impl Domain {
    /// The container or function with these entries, of which a function has at most 64.
    pub(super) fn assemble(&self, shape: ShapeId, mut entries: Vec<Value>) -> Result<Value> {
        let empty = Value::default();
        match self.nodes[shape].shape {
            Shape::Set(_) => {
// A set is built fastest in ascending order, which small values show in their words.
if !entries.iter().any(Value::is_cell) {
entries.sort_unstable_by_key(Value::as_small);
entries.dedup_by(|a, b| a.same(b));
}
set::from_values(entries)
}
            Shape::Bag { .. } => {
                entries
                    .iter()
                    .map(Value::unpair)
                    .try_fold(empty, |bag, (element, more)| {
                        bag::insert(bag, element, &number::add(&more, &Value::small(1))?)
                    })
            }
            Shape::Map { .. } => entries
                .iter()
                .map(Value::unpair)
                .try_fold(empty, |map, (key, value)| map::insert(key, value, map)),
            Shape::Graph { .. } => graph_of(&entries),
            Shape::Function {
                argument, result, ..
            } => {
                let (arguments, results): (Vec<_>, Vec<_>) =
                    entries.iter().map(Value::unpair).unzip();
                let usual = if self.size_of(result) == Some(0) {
                    empty
                } else {
                    self.value_of(result, 0)?
                };
                let mut captures = vec![
                    usual,
                    Value::cell(CellKind::Tuple, arguments),
                    Value::cell(CellKind::Tuple, results),
                ];
                if self.nodes[argument].has_function {
                    captures.extend([
                        Value::bytes(&self.descriptor.to_bytes()),
                        Value::from(argument),
                    ]);
                }
                Ok(Value::native(look_up, captures))
            }
            _ => Ok(list::from_values(entries)),
        }
    }

    /// The entries of a value that [`Domain::assemble`] made; none for any other type.
    pub(super) fn entries(&self, shape: ShapeId, value: &Value) -> Result<Vec<Value>> {
        let pair = |(first, second): (&Value, &Value)| Value::pair(first.clone(), second.clone());
        match self.nodes[shape].shape {
            Shape::List(_) => list::to_vec(value),
            Shape::Set(_) => Ok(set::elements(value).collect()),
            Shape::Bag { .. } => container::entries(value)
                .map(|(element, count)| {
                    Ok(Value::pair(
                        element.clone(),
                        number::sub(count, &Value::small(1))?,
                    ))
                })
                .collect(),
            Shape::Map { .. } => Ok(container::entries(value).map(pair).collect()),
            Shape::Graph { .. } => {
                let (summary, mut entries) = (graph::summary(value), Vec::new());
                for (from, successors) in container::entries(&summary) {
                    entries.push(Value::left(from.clone()));
                    entries.extend(
                        set::elements(successors)
                            .map(|to| Value::right(Value::pair(from.clone(), to))),
                    );
                }
                Ok(entries)
            }
            Shape::Function { .. } => Ok(match value.as_native() {
                Some((_, [_, arguments, results, ..])) => arguments
                    .fields()
                    .iter()
                    .zip(results.fields())
                    .map(pair)
                    .collect(),
                _ => Vec::new(),
            }),
            _ => Ok(Vec::new()),
        }
    }

    /// `None` for a function of the program's own that fails or has too many arguments to list.
    pub(crate) fn table(&self, shape: ShapeId, function: &Value) -> Option<Table> {
        let Shape::Function { argument, .. } = self.nodes[shape].shape else {
            return None;
        };
        if let Some(arguments @ ..=64) = self.size_of(argument) {
            let row = |position| {
                let argument = self.value_of(argument, position).ok()?;
                Some((argument.clone(), apply(function, argument).ok()?))
            };
            let rows = (0..arguments).map(row).collect::<Option<_>>()?;
            return Some(Table { rows, usual: None });
        }
        let usual = function.as_native()?.1.first()?.clone();
        let row = |entry: &Value| Some((entry.unpair().0, apply(function, entry.unpair().0).ok()?));
        let rows = self
            .entries(shape, function)
            .ok()?
            .iter()
            .map(row)
            .collect::<Option<_>>()?;
        Some(Table {
            rows,
            usual: Some(usual),
        })
    }

    /// Equality on a finite type, under which functions are equal if all their results are.
    fn equal(&self, shape: ShapeId, a: &Value, b: &Value) -> Result<bool> {
        match self.nodes[shape].shape {
            _ if self.size_of(shape) == Some(1) => Ok(true),
            _ if !self.nodes[shape].has_function => order::equal(a, b),
            Shape::Pair(first, second) => {
                let (a, b) = (a.unpair(), b.unpair());
                Ok(self.equal(first, &a.0, &b.0)? && self.equal(second, &a.1, &b.1)?)
            }
            Shape::Sum(left, right) => {
                let ((side, a), (other_side, b)) = (a.as_sum(), b.as_sum());
                Ok(side == other_side
                    && self.equal(if side == Side::Left { left } else { right }, &a, &b)?)
            }
            Shape::Function {
                argument, result, ..
            } => {
                for position in 0..self.size_of(argument).unwrap_or(u64::MAX) {
                    machine::poll()?;
                    let argument = self.value_of(argument, position)?;
                    if !self.equal(result, &apply(a, argument.clone())?, &apply(b, argument)?)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            _ => order::equal(a, b),
        }
    }
}

/// The body of a function that [`Domain::assemble`] made.
fn look_up(captures: &[Value], wanted: Value) -> Result<Value> {
    for (argument, result) in captures[1].fields().iter().zip(captures[2].fields()) {
        let is_wanted = match captures {
            [_, _, _, descriptor, shape] => Domain::cached(descriptor).equal(
                shape.as_small().unwrap_or_default() as ShapeId,
                argument,
                &wanted,
            )?,
            _ => argument.same(&wanted) || order::equal(argument, &wanted)?,
        };
        if is_wanted {
            return Ok(result.clone());
        }
    }
    Ok(captures[0].clone())
}

/// The overlay of the edges and of the vertices that no edge mentions.
fn graph_of(entries: &[Value]) -> Result<Value> {
    let (mut terms, mut mentioned) = (Vec::new(), Value::default());
    let of_side = |wanted| {
        entries
            .iter()
            .map(Value::as_sum)
            .filter(move |(side, _)| *side == wanted)
    };
    for (_, edge) in of_side(Side::Right) {
        let (from, to) = edge.unpair();
        mentioned = set::insert(set::insert(mentioned, from.clone())?, to.clone())?;
        terms.push(graph::connect(graph::vertex(from), graph::vertex(to))?);
    }
    for (_, vertex) in of_side(Side::Left) {
        if !set::contains(&vertex, &mentioned)? {
            mentioned = set::insert(mentioned, vertex.clone())?;
            terms.push(graph::vertex(vertex));
        }
    }
    let mut terms = terms.into_iter();
    let first = terms.next().unwrap_or_else(graph::empty);
    terms.try_fold(first, graph::overlay)
}
