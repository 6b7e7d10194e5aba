//! The conditions that a program puts on its types.

use smallvec::{SmallVec, smallvec};

use super::arena::{Arena, Ty};
use super::domain::Domain;
use crate::Base;

#[derive(Clone, Copy, Debug)]
pub enum Rule {
    Sub(Ty, Ty),
    /// Of two variables, the left is replaced.
    Eq(Ty, Ty),
    Has(Qual, Ty),
    Either(Choice),
}

/// What an operation asks of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Qual {
    Num,
    Sub,
    Div,
    Enum,
    Bool,
    Cmp,
    Simple,
}

/// Alternatives, of which the first that works is taken.
#[derive(Clone, Copy, Debug)]
pub enum Choice {
    /// `r` is `a` without its negative numbers.
    Pos { a: Ty, r: Ty },
    /// `r` is `a` without its fractions.
    Int { a: Ty, r: Ty },
    /// As `Pos`, or else `a` is the container `sized` and `r` its size.
    Abs { a: Ty, r: Ty, sized: Ty },
    /// A negative exponent `b` needs fractions in the result `r`.
    Pow { b: Ty, r: Ty },
    /// `a` is a natural number, or else a list of them.
    Choose { a: Ty },
    /// The container `c` is the first kind, or else the second.
    Kind { c: Ty, kinds: [Ty; 2] },
}

impl Qual {
    pub const ALL: [Qual; 7] = {
        use Qual::*;
        [Num, Sub, Div, Enum, Bool, Cmp, Simple]
    };

    /// The base types that have it.
    pub fn bases(self) -> Domain {
        use Base::*;
        match self {
            Qual::Num => Domain::of(&[N, Z, F, Q]),
            Qual::Sub => Domain::of(&[Z, Q]),
            Qual::Div => Domain::of(&[F, Q]),
            Qual::Enum => Domain::of(&[N, Z, F, Q, Char]),
            Qual::Bool => Domain::of(&[Bool, Prop]),
            Qual::Cmp | Qual::Simple => Domain::ALL.without(Prop),
        }
    }

    pub fn bit(self) -> u8 {
        1 << self as u8
    }
}

impl Choice {
    /// The option of `Pos`, `Int` and `Abs` that serves graphs, which count as numbers.
    pub const SAME: u8 = 2;
    /// The option of `Abs` that serves containers.
    pub const SIZE: u8 = 3;
    /// The option of `Choose` that takes a list.
    pub const MULTINOMIAL: u8 = 1;

    pub fn options(self) -> u8 {
        match self {
            Choice::Abs { .. } => 4,
            Choice::Pos { .. } | Choice::Int { .. } => 3,
            Choice::Pow { .. } | Choice::Choose { .. } | Choice::Kind { .. } => 2,
        }
    }

    pub fn option(self, index: u8, arena: &mut Arena) -> SmallVec<[Rule; 3]> {
        use Rule::{Eq, Has, Sub};
        let number =
            |a, r, upper, lower| smallvec![Has(Qual::Num, a), Sub(a, upper), Sub(lower, r)];
        match (self, index) {
            (Choice::Abs { a, r, sized }, Choice::SIZE) => smallvec![Eq(sized, a), Eq(Ty::N, r)],
            (Choice::Pos { a, r } | Choice::Abs { a, r, .. }, 0) => number(a, r, Ty::Z, Ty::N),
            (Choice::Pos { a, r } | Choice::Abs { a, r, .. }, 1) => number(a, r, Ty::Q, Ty::F),
            (Choice::Int { a, r }, 0) => number(a, r, Ty::F, Ty::N),
            (Choice::Int { a, r }, 1) => number(a, r, Ty::Q, Ty::Z),
            (Choice::Pos { a, r } | Choice::Abs { a, r, .. } | Choice::Int { a, r }, _) => {
                smallvec![Has(Qual::Num, a), Eq(a, r)]
            }
            (Choice::Pow { b, r }, 0) => smallvec![Has(Qual::Num, r), Eq(b, Ty::N)],
            (Choice::Pow { b, r }, _) => smallvec![Has(Qual::Div, r), Eq(b, Ty::Z)],
            (Choice::Choose { a }, 0) => smallvec![Eq(a, Ty::N)],
            (Choice::Choose { a }, _) => smallvec![Eq(a, arena.container(Ty::LIST, Ty::N))],
            (Choice::Kind { c, kinds }, _) => smallvec![Eq(c, kinds[usize::from(index)])],
        }
    }
}
