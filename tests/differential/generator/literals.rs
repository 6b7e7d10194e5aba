//! Values written out in full, with numbers where a machine word runs out.

use discoc_check::{Base, Container, Type};

use super::{Generator, types};

/// Small integers end at 2^62. The other powers are where products, halves and words end.
const EDGES: [u32; 10] = [62, 62, 62, 61, 63, 64, 31, 32, 30, 126];

pub fn brackets(container: Container) -> (&'static str, &'static str) {
    match container {
        Container::List => ("[", "]"),
        Container::Bag => ("⟅", "⟆"),
        Container::Set => ("{", "}"),
    }
}

impl Generator {
    /// A value with containers and recursive types nested at most `depth` deep.
    pub(super) fn literal(&mut self, ty: &Type, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        match ty {
            Type::Base(Base::Bool | Base::Prop) => self.pick(&["true", "false"]).into(),
            Type::Base(Base::Unit) => "unit".into(),
            Type::Base(Base::Char) => format!("'{}'", self.random.char('a'..='h')),
            Type::Base(Base::Gen) => format!("seed({})", self.natural()),
            Type::Base(_) if self.chance(7) => "0".into(),
            Type::Base(_) => self.nonzero(ty),
            Type::Pair(..) => {
                let parts: Vec<_> = types::factors(ty)
                    .iter()
                    .map(|part| self.literal(part, depth))
                    .collect();
                format!("({})", parts.join(", "))
            }
            Type::Sum(left, _) if depth == 0 || self.chance(30) => {
                format!("left({})", self.literal(left, depth))
            }
            Type::Sum(_, right) => format!("right({})", self.literal(right, depth)),
            Type::Fun(argument, result) => self.lambda(argument, result, 0),
            _ if *ty == Type::string() && self.chance(50) => {
                self.pick(&["\"\"", "\"a\"", "\"abba\""]).into()
            }
            Type::Container(container, element) => {
                let count = if depth == 0 {
                    0
                } else {
                    self.pick(&[0, 1, 2, 2, 3, 3, 4, 5]).min(2 * depth + 1)
                };
                let elements: Vec<_> = (0..count).map(|_| self.literal(element, inner)).collect();
                let (open, close) = brackets(*container);
                format!("{open}{}{close}", elements.join(", "))
            }
            Type::Map(key, value) => {
                let entry = Type::Pair(key.clone(), value.clone());
                let entries = self.literal(&Type::Container(Container::Set, entry.into()), depth);
                format!("(map({entries}) : {})", types::show(ty))
            }
            Type::Graph(_) if self.chance(15) => "emptyGraph".into(),
            Type::Graph(vertex) if depth == 0 => format!("vertex({})", self.literal(vertex, 0)),
            Type::Graph(_) => format!(
                "({} {} {})",
                self.literal(ty, inner),
                self.pick(&['+', '*']),
                self.literal(ty, inner)
            ),
            Type::User(..) => {
                // A type that recurs through a list has its depth counted there.
                let depth = if matches!(self.tree, Type::Sum(..)) {
                    inner
                } else {
                    depth.min(2)
                };
                format!(
                    "({} : {})",
                    self.literal(&self.tree.clone(), depth),
                    types::TREE
                )
            }
            Type::Var(_) => panic!("a letter was left in a type"),
        }
    }

    pub(super) fn nonzero(&mut self, ty: &Type) -> String {
        let Type::Base(base) = ty else {
            panic!("not a number type");
        };
        let sign = if base.has_negatives() && self.chance(45) {
            "-"
        } else {
            ""
        };
        match (base.has_fractions() && self.chance(65), sign) {
            (true, _) if self.chance(10) => {
                format!("({sign}{})", self.pick(&["0.5", "2.25", "0.[3]", "1.0"]))
            }
            (true, _) => format!("({sign}{}/{})", self.natural(), self.natural()),
            (false, "") => self.natural().to_string(),
            (false, _) => format!("(-{})", self.natural()),
        }
    }

    /// A positive integer.
    fn natural(&mut self) -> u128 {
        if !self.chance(self.edginess) {
            let most = self.pick(&[3, 3, 8, 8, 20, 60, 100]);
            return self.random.u128(1..=most);
        }
        match self.random.usize(..10) {
            0 => self.random.u128(1..1 << 62),
            1 => self.random.u128(1..1 << 33),
            // A set of naturals stops fitting in a word about here.
            3 => self.random.u128(54..66),
            2 => self.pick(&[
                3_037_000_499,
                3_037_000_500,
                3 << 60,
                (1 << 62) / 3,
                10_u128.pow(30),
            ]),
            _ => (1_u128 << self.pick(&EDGES))
                .saturating_add_signed(self.pick(&[-2, -1, -1, 0, 0, 1])),
        }
    }
}
