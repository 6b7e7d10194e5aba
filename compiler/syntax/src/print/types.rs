//! Prints types as they were written, in the usual spellings.

use std::fmt::{self, Display, Formatter};

use crate::ast::{BaseType, Constructor, Type, TypeKind};

impl Display for BaseType {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(match self {
            BaseType::Void => "Void",
            BaseType::Unit => "Unit",
            BaseType::Bool => "Bool",
            BaseType::Prop => "Prop",
            BaseType::Char => "Char",
            BaseType::Gen => "Gen",
            BaseType::Natural => "ℕ",
            BaseType::Integer => "ℤ",
            BaseType::Fractional => "𝔽",
            BaseType::Rational => "ℚ",
        })
    }
}

impl Display for Constructor {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(match self {
            Constructor::List => "List",
            Constructor::Bag => "Bag",
            Constructor::Set => "Set",
            Constructor::Graph => "Graph",
            Constructor::Map => "Map",
        })
    }
}

impl Display for Type {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        at_level(self, 0, out)
    }
}

/// Prints the type, in parentheses if its operator binds more loosely than `lowest`.
fn at_level(ty: &Type, lowest: u8, out: &mut Formatter) -> fmt::Result {
    let (level, sign, left, right) = match &ty.kind {
        TypeKind::Base(base) => return base.fmt(out),
        TypeKind::Var(name) => return out.write_str(name),
        TypeKind::Builtin(constructor, arguments) => return applied(constructor, arguments, out),
        TypeKind::Named(name, arguments) => return applied(&name.name, arguments, out),
        TypeKind::Function(left, right) => (0, " → ", left, right),
        TypeKind::Sum(left, right) => (1, " + ", left, right),
        TypeKind::Product(left, right) => (2, " × ", left, right),
    };
    if level < lowest {
        return write!(out, "({ty})");
    }
    at_level(left, level + 1, out)?;
    out.write_str(sign)?;
    at_level(right, level, out)
}

fn applied(name: &dyn Display, arguments: &[Type], out: &mut Formatter) -> fmt::Result {
    write!(out, "{name}")?;
    for (index, argument) in arguments.iter().enumerate() {
        write!(out, "{}{argument}", if index == 0 { "(" } else { ", " })?;
    }
    out.write_str(if arguments.is_empty() { "" } else { ")" })
}
