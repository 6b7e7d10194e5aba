//! Printing types.

use crate::{Store, Type, TypeDefId};

/// How tightly a position binds: a looser operator needs parentheses there.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Arrow,
    Sum,
    Product,
    Atom,
}

impl Store {
    /// A type as Disco prints it: `(ℕ → ℕ) → List(a) × Tree`.
    pub fn show_type(&self, ty: &Type) -> String {
        let mut out = String::new();
        self.write_type(ty, Level::Arrow, &mut out);
        out
    }

    /// A type definition in full: `type Maybe(a) = Unit + a`.
    pub fn show_type_def(&self, id: TypeDefId) -> String {
        let def = &self[id];
        let params = match def.params.as_slice() {
            [] => String::new(),
            params => format!("({})", params.join(", ")),
        };
        format!("type {}{params} = {}", def.name, self.show_type(&def.body))
    }

    fn write_type(&self, ty: &Type, position: Level, out: &mut String) {
        let (a, b, symbol, level, left) = match ty {
            Type::Base(base) => return out.push_str(base.name()),
            Type::Var(var) => return out.push_str(&var.name),
            Type::Container(container, _) => return self.write_call(container.name(), ty, out),
            Type::Map(..) => return self.write_call("Map", ty, out),
            Type::Graph(_) => return self.write_call("Graph", ty, out),
            Type::User(id, _) => return self.write_call(&self[*id].name, ty, out),
            Type::Fun(a, b) => (a, b, " → ", Level::Arrow, Level::Sum),
            Type::Sum(a, b) => (a, b, " + ", Level::Sum, Level::Product),
            Type::Pair(a, b) => (a, b, " × ", Level::Product, Level::Atom),
        };
        let bracketed = level < position;
        out.extend(bracketed.then_some('('));
        self.write_type(a, left, out);
        out.push_str(symbol);
        self.write_type(b, level, out);
        out.extend(bracketed.then_some(')'));
    }

    fn write_call(&self, name: &str, ty: &Type, out: &mut String) {
        out.push_str(name);
        let arguments = ty.parts();
        for (index, argument) in arguments.iter().enumerate() {
            out.push_str(if index == 0 { "(" } else { ", " });
            self.write_type(argument, Level::Arrow, out);
        }
        out.extend((!arguments.is_empty()).then_some(')'));
    }
}
