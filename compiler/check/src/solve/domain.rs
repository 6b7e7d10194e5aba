//! Sets of base types.

use std::ops::{BitAnd, BitOr};

use super::arena::BASES;
use crate::Base;

/// The base types that a variable may still take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Domain(u16);

impl Domain {
    pub const ALL: Domain = Domain((1 << BASES.len()) - 1);
    pub const EMPTY: Domain = Domain(0);
    pub const NEGATIVE: Domain = Domain::of(&[Base::Z, Base::Q]);
    pub const FRACTIONAL: Domain = Domain::of(&[Base::F, Base::Q]);

    pub const fn of(bases: &[Base]) -> Domain {
        match bases {
            [] => Domain::EMPTY,
            [first, rest @ ..] => Domain(1 << *first as u16 | Domain::of(rest).0),
        }
    }

    pub fn without(self, base: Base) -> Domain {
        self.minus(Domain::of(&[base]))
    }

    pub fn minus(self, other: Domain) -> Domain {
        Domain(self.0 & !other.0)
    }

    pub fn contains(self, base: Base) -> bool {
        self.0 >> base as u16 & 1 == 1
    }

    pub fn is_within(self, other: Domain) -> bool {
        self.minus(other) == Domain::EMPTY
    }

    /// The members in the order of the search, which puts subtypes first.
    pub fn iter(self) -> impl Iterator<Item = Base> {
        BASES.into_iter().filter(move |base| self.contains(*base))
    }

    /// The supertypes of its members.
    pub fn above(self) -> Domain {
        self.closure(|small, large| (small, large))
    }

    /// The subtypes of its members.
    pub fn below(self) -> Domain {
        self.closure(|small, large| (large, small))
    }

    fn closure(self, direct: impl Fn(Base, Base) -> (Base, Base)) -> Domain {
        use Base::*;
        let mut closed = self;
        for (small, large) in [(N, Z), (N, F), (N, Q), (Z, Q), (F, Q), (Bool, Prop)] {
            let (from, to) = direct(small, large);
            closed.0 |= u16::from(self.contains(from)) << to as u16;
        }
        closed
    }
}

impl BitAnd for Domain {
    type Output = Domain;

    fn bitand(self, other: Domain) -> Domain {
        Domain(self.0 & other.0)
    }
}

impl BitOr for Domain {
    type Output = Domain;

    fn bitor(self, other: Domain) -> Domain {
        Domain(self.0 | other.0)
    }
}
