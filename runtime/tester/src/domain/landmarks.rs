//! The boundary values that sampled searches favour.

use discoc_runtime::Value;
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::GREATEST_SIZE;

/// The numbers around which mistakes gather.
pub(crate) struct Landmarks {
    /// The program's literals and their neighbours, ascending. The literals are in it twice.
    pub(super) literals: Vec<Landmark>,
    /// Those, and the powers of 2 and 10 with their neighbours, ascending.
    pub(super) all: Vec<Landmark>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Landmark {
    pub(super) size: u32,
    number: BigUint,
    /// The number again, if it fits.
    word: Option<i64>,
}

impl Landmarks {
    pub(crate) const NONE: &Landmarks = &Landmarks {
        literals: Vec::new(),
        all: Vec::new(),
    };

    pub(crate) fn new(literals: &[BigUint]) -> Landmarks {
        let around = |number: &BigUint| {
            [
                number.max(&BigUint::one()) - 1u8,
                number.clone(),
                number + 1u8,
            ]
        };
        let landmark = |number: BigUint, greatest: u64| Landmark {
            size: number.bits().clamp(1, greatest) as u32,
            word: number.to_i64(),
            number,
        };
        let near_literals = literals
            .iter()
            .flat_map(around)
            .chain(literals.iter().cloned());
        let mut literals: Vec<_> = near_literals
            .map(|number| landmark(number, GREATEST_SIZE.into()))
            .collect();
        let twos = (0..=66)
            .chain([127, 128, 136])
            .map(|exponent| BigUint::from(2u8).pow(exponent));
        let powers = twos.chain((1..=24).map(|exponent| BigUint::from(10u8).pow(exponent)));
        let mut all: Vec<_> = powers
            .flat_map(|power| around(&power))
            .map(|number| landmark(number, u64::MAX))
            .collect();
        all.extend_from_slice(&literals);
        literals.sort();
        all.sort();
        all.dedup();
        Landmarks { literals, all }
    }

    /// The program's literals and their neighbours, ascending.
    pub(super) fn literals(&self) -> impl Iterator<Item = &BigUint> {
        self.literals.iter().map(|landmark| &landmark.number)
    }
}

/// Those of at most this size.
pub(super) fn up_to(landmarks: &[Landmark], size: u32) -> &[Landmark] {
    &landmarks[..landmarks.partition_point(|landmark| landmark.size <= size)]
}

impl Landmark {
    #[inline]
    pub(super) fn value(&self) -> Value {
        self.word
            .map_or_else(|| Value::from(self.number.clone()), Value::from)
    }
}
