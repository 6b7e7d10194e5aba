//! Binary search within one node.
//!
//! Keys that are small, or pairs of small values, are searched for by their words alone, with no
//! branch to mispredict. If that meets a cell where it hoped for a small value, the general
//! search starts again.

use std::cmp::Ordering;
use std::hint::select_unpredictable;

use crate::{CellKind, Result, Value, order};

/// How many entries have a key that is at most `key`, and whether the last of them has it.
#[inline(always)]
pub fn rank<const W: usize>(fields: &[Value], key: &Value) -> Result<(usize, bool)> {
    let entries = fields.as_chunks::<W>().0;
    let quick = match (key.kind(), key.fields()) {
        _ if entries.is_empty() => Some((0, false)),
        (None, _) => by_words(entries, key.word() as i64, |key| {
            (key.word() as i64, key.word())
        }),
        (Some(CellKind::Tuple), [a, b]) if !a.is_cell() && !b.is_cell() => {
            by_words(entries, pair_words(key).0, pair_words)
        }
        _ => None,
    };
    quick.map_or_else(|| by_order(entries, key), Ok)
}

#[inline(always)]
fn pair_words(pair: &Value) -> (i128, u64) {
    let [a, b] = pair.fields() else { return (0, 1) };
    (
        // Flipping the sign bit makes the low word's order that of unsigned numbers.
        i128::from(a.word() as i64) << 64 | i128::from(b.word() ^ 1 << 63),
        a.word() | b.word(),
    )
}

/// `measure` gives a key's place in the order, and a word that is odd if that is not to be trusted.
#[inline(always)]
fn by_words<const W: usize, T: Ord>(
    entries: &[[Value; W]],
    wanted: T,
    measure: impl Fn(&Value) -> (T, u64),
) -> Option<(usize, bool)> {
    let (mut base, mut size, mut tags) = (0, entries.len(), 0);
    while size > 1 {
        let middle = base + size / 2;
        let (place, tag) = measure(&entries[middle][0]);
        base = select_unpredictable(place <= wanted, middle, base);
        size -= size / 2;
        tags |= tag;
    }
    let (place, tag) = measure(&entries[base][0]);
    ((tags | tag) & 1 == 0).then(|| (base + usize::from(place <= wanted), place == wanted))
}

#[inline(never)]
fn by_order<const W: usize>(entries: &[[Value; W]], key: &Value) -> Result<(usize, bool)> {
    let (mut low, mut high) = (0, entries.len());
    while low < high {
        let middle = (low + high) / 2;
        match order::compare(&entries[middle][0], key)? {
            Ordering::Less => low = middle + 1,
            Ordering::Greater => high = middle,
            Ordering::Equal => return Ok((middle + 1, true)),
        }
    }
    Ok((low, false))
}
