//! Hashing and comparing the arguments of memoised calls.

use super::KEY_WORDS;
use crate::{Result, Value, hash, order};

/// The results in a tile of small keys.
pub(super) const LANES: usize = 16;

/// Splits a key with this many small parts into its tile's corner and its lane there.
///
/// Recurrences look up neighbours of their arguments, so a tile is a small box: it takes the low
/// bits of each small part. A table then has about the size and the locality of an array.
#[inline(always)]
pub(super) fn tile_of<const N: usize>(key: [&Value; N], smalls: usize) -> ([Value; N], u8) {
    const LOW_BITS: [[u8; KEY_WORDS]; KEY_WORDS + 1] = [
        [0; 5],
        [4, 0, 0, 0, 0],
        [2, 2, 0, 0, 0],
        [1, 1, 2, 0, 0],
        [1, 1, 1, 1, 0],
        [0, 1, 1, 1, 1],
    ];
    let (low_bits, mut seen, mut lane) = (&LOW_BITS[smalls], 0, 0);
    let corner = key.map(|part| {
        let Some(small) = part.as_small() else {
            return part.clone();
        };
        let bits = low_bits[seen];
        seen += 1;
        lane = lane << bits | small as u8 & ((1 << bits) - 1);
        Value::small(small >> bits)
    });
    (corner, lane)
}

#[inline(always)]
fn mix(state: u64, word: u64) -> u64 {
    let product = u128::from(state ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

#[inline(always)]
pub(super) fn hash_small(key: &[Value]) -> u64 {
    let spread = key.iter().fold(0u64, |sum, part| {
        sum.wrapping_mul(0x5851_f42d_4c95_7f2d)
            .wrapping_add(part.word())
    });
    mix(0, spread)
}

/// Whether a function must give the same result for both arguments.
#[inline(always)]
pub(super) fn same(stored: &Value, wanted: &Value, comparable: bool) -> Result<bool> {
    Ok(stored.same(wanted)
        || comparable && stored.is_cell() && wanted.is_cell() && order::equal(stored, wanted)?)
}

/// The cells visited in hashing one key, and the most that one part of it may take.
pub(super) struct Work {
    pub cells: usize,
    pub budget: usize,
}

/// The hashes of some large arguments, by their address.
///
/// A recurrence over lists passes the same few tails again and again. Holding a reference keeps
/// the address from being reused, and the value from being updated in place.
#[derive(Default)]
pub(super) struct Hashes(Vec<(Value, u64)>);

impl Hashes {
    const SIZE: usize = 1 << 13;
    /// Less work than this is not worth remembering.
    const LARGE: usize = 4;

    pub const fn new() -> Hashes {
        Hashes(Vec::new())
    }

    /// The key's hash, and whether it may be compared by value. A part that has no hash, such as
    /// an on-demand list, is known only by its address.
    #[inline(always)]
    pub fn of_key(&mut self, key: &[Value], work: &mut Work) -> (u64, bool) {
        key.iter().fold((0, true), |(state, comparable), part| {
            match self.of(part, work) {
                Some(hash) => (mix(state, hash), comparable),
                None => (mix(state, part.word()), false),
            }
        })
    }

    #[inline(always)]
    fn of(&mut self, value: &Value, work: &mut Work) -> Option<u64> {
        if !value.is_cell() {
            return Some(value.word());
        }
        let place = mix(0, value.word()) as usize % Hashes::SIZE;
        if let Some(&(_, hash)) = self.0.get(place).filter(|(known, _)| known.same(value)) {
            return Some(hash);
        }
        self.compute(value, place, work)
    }

    fn compute(&mut self, value: &Value, place: usize, work: &mut Work) -> Option<u64> {
        let mut cells = 0;
        let hash = hash::key_hash(value, &mut cells, work.budget);
        work.cells += cells;
        if let Some(hash) = hash.filter(|_| cells >= Hashes::LARGE) {
            self.0.resize_with(Hashes::SIZE, Default::default);
            self.0[place] = (value.clone(), hash);
        }
        hash
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn count_slots<const N: usize>() -> usize {
        let slot = |number: i64| {
            let part = |place| Value::small(number / 6i64.pow(place as u32) % 6 - 3);
            let (corner, lane) = tile_of(std::array::from_fn::<_, N, _>(part).each_ref(), N);
            assert!(usize::from(lane) < LANES);
            (corner.map(|part| part.word()), lane)
        };
        (0..6i64.pow(N as u32))
            .map(slot)
            .collect::<BTreeSet<_>>()
            .len()
    }

    #[test]
    fn different_small_keys_have_different_slots() {
        let counts = [
            count_slots::<1>,
            count_slots::<2>,
            count_slots::<3>,
            count_slots::<4>,
            count_slots::<5>,
        ];
        assert_eq!(counts.map(|count| count()), [6, 36, 216, 1296, 7776]);
    }
}
