//! Short sets of small values, handled as sorted words.
//!
//! Their time otherwise goes on branches that cannot be predicted, so these loops have none.

use super::{FLAT_FIELDS, bits};
use crate::{CellKind, Value};

/// The most elements that are sorted as they arrive, which takes quadratic time.
const SORTED: usize = 16;

/// The set of these integers, which ascend and fit in one cell.
#[inline(always)]
fn set_of(ascending: &[i64]) -> Value {
    let elements = ascending.iter().map(|&element| Value::small(element));
    match *ascending {
        [] => Value::ZERO,
        _ if ascending[0] >= 0 && ascending[ascending.len() - 1] < bits::LIMIT as i64 => {
            let masks = elements.filter_map(|element| bits::of(&element));
            bits::encode(masks.fold(0, |mask, bit| mask | bit))
        }
        _ => Value::cell(CellKind::Set, elements),
    }
}

/// The first few elements of a set, in any order.
#[derive(Default)]
pub(super) struct Few {
    ascending: [i64; SORTED],
    len: usize,
}

impl Few {
    /// Adds an element, unless it is a cell or there is no room.
    #[inline(always)]
    pub(super) fn take(&mut self, element: &Value) -> bool {
        let Some(mut carried) = element.as_small().filter(|_| self.len < SORTED) else {
            return false;
        };
        let held = &mut self.ascending[..self.len];
        if !held
            .iter()
            .fold(false, |seen, &old| seen | (old == carried))
        {
            for old in held {
                (*old, carried) = (carried.min(*old), carried.max(*old));
            }
            self.ascending[self.len] = carried;
            self.len += 1;
        }
        true
    }

    #[inline(always)]
    pub(super) fn finish(&self) -> Value {
        set_of(&self.ascending[..self.len])
    }
}

/// The elements that `keep` accepts, given whether they are in each set; or `None` if the sets are
/// long or hold cells.
#[inline(always)]
pub(super) fn select(a: &Value, b: &Value, keep: impl Fn(bool, bool) -> bool) -> Option<Value> {
    let as_cell = |set: &Value| match set.kind() {
        None => Some(bits::expand(bits::decode(set), 0)),
        Some(CellKind::Set) if set.fields().iter().fold(0, |all, x| all | x.word()) & 1 == 0 => {
            Some(set.clone())
        }
        Some(_) => None,
    };
    let (a, b) = (as_cell(a)?, as_cell(b)?);
    let (a, b) = (a.fields(), b.fields());
    if a.len() + b.len() > FLAT_FIELDS {
        return None;
    }
    // No small integer is as large as the stand-in for the end of a set.
    let at =
        |set: &[Value], place: usize| set.get(place).map_or(i64::MAX, |x| x.word() as i64 >> 1);
    let (mut kept, mut len, mut in_a, mut in_b) = ([0; FLAT_FIELDS], 0, 0, 0);
    while in_a + in_b < a.len() + b.len() {
        let (x, y) = (at(a, in_a), at(b, in_b));
        kept[len % FLAT_FIELDS] = x.min(y);
        len += usize::from(keep(x <= y, y <= x));
        in_a += usize::from(x <= y);
        in_b += usize::from(y <= x);
    }
    Some(set_of(&kept[..len]))
}
