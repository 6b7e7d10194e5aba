//! Hashes the keys of memo tables. Equal values hash alike, whatever the shape of their trees.

use smallvec::SmallVec;

use crate::container::Leaves;
use crate::{CellKind, Value};

/// Data with shared parts can be exponentially larger than its memory, so a hash gives up here.
const MAX_CELLS: usize = 1 << 20;

/// Adds the work done to `cells`. There is no hash for a value that takes it past the budget, or
/// that holds a function, a proposition, a graph or a list that is still on demand.
pub fn key_hash(value: &Value, cells: &mut usize, budget: usize) -> Option<u64> {
    let mut state = 0;
    let mut waiting = SmallVec::<[&[Value]; 8]>::new();
    let mut row = std::slice::from_ref(value);
    loop {
        let Some(value) = row.split_off_first() else {
            match waiting.pop() {
                Some(next) => row = next,
                None => return Some(state),
            }
            continue;
        };
        let Some(kind) = value.kind() else {
            state = mix(state, value.word());
            continue;
        };
        *cells += 1 + value.fields().len() / 4;
        if *cells > budget.min(MAX_CELLS) {
            return None;
        }
        if !row.is_empty() {
            waiting.push(row);
        }
        row = value.fields();
        match kind {
            CellKind::Lazy | CellKind::Closure | CellKind::Prop | CellKind::Graph => return None,
            CellKind::Big => {
                let (negative, digits) = value.as_big()?;
                *cells += digits.len() / 4;
                state = digits
                    .iter()
                    .copied()
                    .fold(mix(state, negative.into()), mix);
            }
            CellKind::Set | CellKind::Table => state = mix(state, 1),
            CellKind::Tree => {
                state = mix(state, 1);
                let start = waiting.len();
                waiting.extend(Leaves::new(value));
                waiting[start..].reverse();
                *cells += 8 * (waiting.len() - start);
                row = &[];
            }
            _ => state = mix(state, 2 * kind as u64 + 3),
        }
    }
}

#[inline(always)]
fn mix(state: u64, word: u64) -> u64 {
    (state.rotate_left(26) ^ word)
        .wrapping_add(1)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

#[cfg(test)]
mod tests {
    use super::key_hash;
    use crate::container::set;
    use crate::{Value, list};

    fn hash(value: &Value) -> Option<u64> {
        key_hash(value, &mut 0, usize::MAX)
    }

    #[test]
    fn a_set_hashes_alike_as_a_tree_and_as_one_cell() {
        let up_to = |end| set::from_values((0..end).map(Value::small).collect()).unwrap();
        let shrunk = (60..100).fold(up_to(100), |set, n| {
            set::remove(set, &Value::small(n)).unwrap()
        });
        assert_ne!(shrunk.kind(), up_to(60).kind());
        assert_eq!(hash(&shrunk), hash(&up_to(60)));
        assert_ne!(hash(&shrunk), hash(&up_to(61)));
    }

    #[test]
    fn hashing_neither_forces_a_list_nor_unfolds_shared_parts_for_ever() {
        let range = list::range(&Value::ONE, &Value::small(1 << 40)).unwrap();
        let doubled = (0..100).fold(Value::NIL, |list, _| Value::cons(list.clone(), list));
        assert_eq!([hash(&range), hash(&doubled)], [None, None]);
    }
}
