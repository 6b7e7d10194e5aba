//! Hashing and comparing the arguments of memoised calls.

use super::KEY_WORDS;
use crate::{Result, Value, hash, order};

/// The results in a tile of small keys.
pub(super) const LANES: usize = 16;

/// Splits a key of small values into its tile's corner and its lane there.
///
/// Recurrences look up neighbours of their arguments, so a tile is a small box: it takes the low
/// bits of each part. A table then has about the size and the locality of an array.
#[inline(always)]
pub(super) fn tile_of(key: &[&Value]) -> ([Value; KEY_WORDS], u8) {
    const LOW_BITS: [[u8; KEY_WORDS]; KEY_WORDS + 1] = [
        [0; 5],
        [4, 0, 0, 0, 0],
        [2, 2, 0, 0, 0],
        [1, 1, 2, 0, 0],
        [1, 1, 1, 1, 0],
        [0, 1, 1, 1, 1],
    ];
    let (mut corner, mut lane) = ([Value::ZERO; KEY_WORDS], 0);
    for ((part, corner), bits) in key.iter().zip(&mut corner).zip(LOW_BITS[key.len()]) {
        let small = part.word() as i64 >> 1;
        *corner = Value::small(small >> bits);
        lane = lane << bits | small as u8 & ((1 << bits) - 1);
    }
    (corner, lane)
}

#[inline(always)]
fn mix(state: u64, word: u64) -> u64 {
    let product = u128::from(state ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

#[inline(always)]
pub(super) fn hash_small(key: &[Value; KEY_WORDS]) -> u64 {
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

/// The hashes of some large arguments, by their address.
///
/// A recurrence over lists passes the same few tails again and again. Holding a reference keeps
/// the address from being reused, and the value from being updated in place.
#[derive(Default)]
pub(super) struct Hashes(Vec<(Value, u64)>);

impl Hashes {
    const SIZE: usize = 1 << 13;
    /// Less work than this is not worth remembering.
    const LARGE: usize = 8;

    pub const fn new() -> Hashes {
        Hashes(Vec::new())
    }

    /// The key's hash, and whether it may be compared by value. A part that has no hash, such as
    /// an on-demand list, is known only by its address.
    pub fn of_key(&mut self, key: &[&Value], work: &mut usize) -> (u64, bool) {
        key.iter().fold((0, true), |(state, comparable), part| {
            match self.of(part, work) {
                Some(hash) => (mix(state, hash), comparable),
                None => (mix(state, part.word()), false),
            }
        })
    }

    fn of(&mut self, value: &Value, work: &mut usize) -> Option<u64> {
        if !value.is_cell() {
            return Some(value.word());
        }
        let place = mix(0, value.word()) as usize % Hashes::SIZE;
        if let Some(&(_, hash)) = self.0.get(place).filter(|(known, _)| known.same(value)) {
            return Some(hash);
        }
        let mut cells = 0;
        let hash = hash::key_hash(value, &mut cells);
        *work += cells;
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

    #[test]
    fn different_small_keys_have_different_slots() {
        for length in 1..=KEY_WORDS as u32 {
            let slot = |number: i64| {
                let key: Vec<Value> = (0..length)
                    .map(|place| Value::small(number / 6i64.pow(place) % 6 - 3))
                    .collect();
                let (corner, lane) = tile_of(&key.iter().collect::<Vec<_>>());
                assert!(usize::from(lane) < LANES);
                (corner.map(|part| part.word()), lane)
            };
            let slots: BTreeSet<_> = (0..6i64.pow(length)).map(slot).collect();
            assert_eq!(slots.len(), 6usize.pow(length));
        }
    }
}
