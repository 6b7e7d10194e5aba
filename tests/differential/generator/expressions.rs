//! Expressions of a given type. Each is an atom, so it can stand anywhere.
//!
//! The forms that depend on the scope are here, and all the others are in `rules.txt`.

use discoc_check::Type;

use super::Generator;
use super::types::{self, fits};

impl Generator {
    /// An expression with about `size` operations in it.
    pub(super) fn expression(&mut self, ty: &Type, size: usize) -> String {
        if size == 0 {
            return self.leaf(ty);
        }
        let special = match (ty, self.random.usize(..100)) {
            (&Type::PROP, _) => None,
            (_, 0..=9) if size > 1 => Some(self.case(ty, size)),
            (_, 10..=27) => self.call_of_type(ty, size),
            (Type::Fun(argument, result), 28..=84) => Some(self.lambda(argument, result, size)),
            (Type::User(..), 28..=79) => Some(format!(
                "({} : {})",
                self.expression(&self.tree.clone(), size),
                types::TREE
            )),
            (Type::Pair(..), 28..=69) => Some(format!(
                "({})",
                self.expressions(&types::factors(ty), size - 1).join(", ")
            )),
            _ => None,
        };
        special.unwrap_or_else(|| self.by_rule(ty, size))
    }

    pub(super) fn expressions(&mut self, types: &[Type], mut size: usize) -> Vec<String> {
        let mut holes = types.len();
        let next = |ty| {
            let share = self.share(&mut size, &mut holes);
            self.expression(ty, share)
        };
        types.iter().map(next).collect()
    }

    pub(super) fn ascribed(&mut self, ty: &Type, size: usize) -> String {
        format!("({} : {})", self.expression(ty, size), types::show(ty))
    }

    /// Takes the next hole's part out of `size`.
    pub(super) fn share(&mut self, size: &mut usize, holes: &mut usize) -> usize {
        let share = if *holes == 1 {
            *size
        } else {
            self.random
                .usize(..=(2 * *size).div_ceil(*holes))
                .min(*size)
        };
        *size -= share;
        *holes -= 1;
        share
    }

    /// Most often a variable, and then most often a recent one.
    fn leaf(&mut self, ty: &Type) -> String {
        let mut names: Vec<_> = self
            .scope
            .iter()
            .filter(|(_, have)| fits(have, ty))
            .map(|v| v.0.clone())
            .collect();
        if !names.is_empty() && self.chance(88) {
            let place = self
                .random
                .usize(..names.len())
                .max(self.random.usize(..names.len()));
            return names.swap_remove(place);
        }
        match ty {
            Type::Pair(..) => format!("({})", self.expressions(&types::factors(ty), 0).join(", ")),
            Type::Fun(argument, result) => self.lambda(argument, result, 0),
            _ => self.literal(ty, 1),
        }
    }

    /// A call of an earlier definition, or of a function that a variable holds.
    fn call_of_type(&mut self, ty: &Type, size: usize) -> Option<String> {
        let held = self.scope.iter().filter_map(|(name, have)| match have {
            Type::Fun(argument, result) if fits(result, ty) => {
                Some((name.clone(), argument.clone()))
            }
            _ => None,
        });
        if let Some((name, argument)) = self.random.choice(held.collect::<Vec<_>>()) {
            return Some(format!(
                "({name}({}))",
                self.expression(&argument, size - 1)
            ));
        }
        let defined = self
            .functions
            .iter()
            .filter(|function| fits(&function.result, ty));
        let function = self.random.choice(defined.cloned().collect::<Vec<_>>())?;
        let mut arguments = self.expressions(&function.parameters, size - 1);
        if let Some(most) = function.most_steps {
            arguments[0] = format!("({} mod {})", arguments[0], most.min(9));
        }
        Some(function.call(&arguments))
    }

    fn case(&mut self, ty: &Type, size: usize) -> String {
        let tested = self.pick(&[1, 1, 2, 3]).min(size - 1);
        let (mut holes, mut size) = (tested + 2, size - tested);
        let (subject_type, subject) = match self.random.choice(self.scope.clone()) {
            Some((name, ty)) if self.chance(60) => {
                (ty.clone(), format!("({name} : {})", types::show(&ty)))
            }
            _ => {
                let (ty, share) = (self.some_type('a'), self.share(&mut size, &mut holes));
                (ty.clone(), self.ascribed(&ty, share))
            }
        };
        let mut branches = vec![];
        for _ in 0..tested {
            branches.push(self.scoped(|this| {
                let pattern = this.pattern(&subject_type);
                let guard = if this.chance(15) {
                    format!(" if {}", this.expression(&Type::BOOL, 1))
                } else {
                    String::new()
                };
                let share = this.share(&mut size, &mut holes);
                format!(
                    "{} when {subject} is {pattern}{guard}",
                    this.expression(ty, share)
                )
            }));
        }
        if self.chance(95) {
            branches.push(format!("{} otherwise", self.expression(ty, size)));
        }
        format!("{{? {} ?}}", branches.join(", "))
    }
}
