//! Tuples, sums and list cells, in the layout that generated code gives them.

use crate::layout::MAX_WIDTH;
use crate::{CellKind, Value};

/// Which side of a sum a value is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Left,
    Right,
}

impl Value {
    pub fn is_unit(&self) -> bool {
        self.kind() == Some(CellKind::Tuple) && self.fields().is_empty()
    }

    #[inline]
    pub fn pair(first: Value, second: Value) -> Value {
        let rest = second.fields();
        if second.kind() == Some(CellKind::Tuple) && (2..MAX_WIDTH).contains(&rest.len()) {
            let mut tuple = Value::with_capacity(CellKind::Tuple, 1 + rest.len());
            tuple.push(first);
            tuple.extend(rest.iter().cloned());
            return tuple;
        }
        Value::cell(CellKind::Tuple, [first, second])
    }

    /// The two halves of a pair.
    #[inline]
    pub fn unpair(&self) -> (Value, Value) {
        let (first, rest) = self.fields().split_first().expect("a pair has fields");
        (first.clone(), Value::gather(rest))
    }

    pub fn left(content: Value) -> Value {
        Value::sum(Side::Left, content)
    }

    pub fn right(content: Value) -> Value {
        Value::sum(Side::Right, content)
    }

    #[inline]
    pub fn sum(side: Side, content: Value) -> Value {
        let kind = if side == Side::Left {
            CellKind::Left
        } else {
            CellKind::Right
        };
        match (content.kind(), content.fields()) {
            (Some(CellKind::Tuple), []) => Value::from(side == Side::Right),
            (Some(CellKind::Tuple), fields) => Value::cell(kind, fields.iter().cloned()),
            _ => Value::cell(kind, [content]),
        }
    }

    /// The side and the content of a sum.
    #[inline]
    pub fn as_sum(&self) -> (Side, Value) {
        let is_left = self.is_zero() || self.kind() == Some(CellKind::Left);
        (
            if is_left { Side::Left } else { Side::Right },
            Value::gather(self.fields()),
        )
    }

    #[inline(always)]
    pub fn cons(head: Value, tail: Value) -> Value {
        Value::cell(CellKind::Cons, [head, tail])
    }

    /// The value that these fields of a tuple or sum cell stand for.
    #[inline]
    fn gather(fields: &[Value]) -> Value {
        match fields {
            [] => Value::unit(),
            [only] => only.clone(),
            _ => Value::cell(CellKind::Tuple, fields.iter().cloned()),
        }
    }
}
