//! Values as a program prints them. Type names are expanded only on reaching a value.

use discoc_check::{Base, Container, Type};
use num_traits::{One, ToPrimitive};

use super::value::{Graph, Value};
use super::{Eval, Oracle, Stop};

impl<'t> Oracle<'t> {
    pub fn show(&self, value: &Value<'t>, ty: &Type) -> Eval<String> {
        self.spend(1)?;
        Ok(match (&self.store.expand(ty), value) {
            (_, Value::Unit) => "■".into(),
            (Type::Base(Base::Bool), _) => if value.truth() { "T" } else { "F" }.into(),
            (Type::Base(Base::Char), _) => quoted('\'', std::slice::from_ref(value))?,
            (_, Value::Number(number)) => number.to_string(),
            (_, Value::Gen(..)) => "<Gen>".into(),
            (pair @ Type::Pair(..), _) => self.in_parentheses(value, pair)?,
            (Type::Sum(ty, _), Value::Left(x)) => format!("left{}", self.in_parentheses(x, ty)?),
            (Type::Sum(_, ty), Value::Right(x)) => format!("right{}", self.in_parentheses(x, ty)?),
            (Type::Container(Container::List, element), _) if **element == Type::CHAR => {
                quoted('"', &self.sequence(value)?)?
            }
            (Type::Container(container, element), _) => {
                let items = self.items(value, element)?;
                match container {
                    Container::List => format!("[{items}]"),
                    Container::Bag => format!("⟅{items}⟆"),
                    Container::Set => format!("{{{items}}}"),
                }
            }
            (Type::Map(key, result), _) => {
                let entry = Type::Pair(key.clone(), result.clone());
                format!("map({{{}}})", self.items(&self.entries(value)?, &entry)?)
            }
            (Type::Graph(vertex), _) => self.graph(value, vertex, 0)?,
            _ => return Err(Stop::GiveUp),
        })
    }

    fn items(&self, container: &Value<'t>, ty: &Type) -> Eval<String> {
        let mut items = vec![];
        for (x, count) in self.counted(container)? {
            let x = self.show(&x, ty)?;
            items.push(if count.is_one() {
                x
            } else {
                format!("{x} # {count}")
            });
        }
        Ok(items.join(", "))
    }

    fn in_parentheses(&self, value: &Value<'t>, mut ty: &Type) -> Eval<String> {
        let (mut parts, mut rest) = (vec![], value.clone());
        while let Type::Pair(first_type, rest_type) = ty {
            let (first, second) = rest.halves();
            parts.push(self.show(&first, first_type)?);
            (rest, ty) = (second, rest_type);
        }
        parts.push(self.show(&rest, ty)?);
        Ok(format!("({})", parts.join(", ")))
    }

    /// Adds parentheses if the graph's operator binds less tightly than `level`.
    fn graph(&self, value: &Value<'t>, vertex: &Type, level: u8) -> Eval<String> {
        let Value::Graph(graph) = value else {
            panic!("not a graph");
        };
        self.spend(1)?;
        let (left, sign, right, own) = match &**graph {
            Graph::Empty => return Ok("emptyGraph".into()),
            Graph::Vertex(v) => return Ok(format!("vertex{}", self.in_parentheses(v, vertex)?)),
            Graph::Overlay(left, right) => (left, '+', right, 1),
            Graph::Connect(left, right) => (left, '*', right, 2),
        };
        let left = self.graph(left, vertex, own)?;
        let text = format!("{left} {sign} {}", self.graph(right, vertex, own + 1)?);
        Ok(if own < level {
            format!("({text})")
        } else {
            text
        })
    }
}

/// Text between quotes. Escapes are the runtime's own tests' business, so it gives up on most.
fn quoted(quote: char, characters: &[Value]) -> Eval<String> {
    let mut text = String::from(quote);
    for character in characters {
        match character.whole().to_u8().map(char::from) {
            Some(special) if special == quote || special == '\\' => text.extend(['\\', special]),
            Some(plain @ ' '..='~') => text.push(plain),
            _ => return Err(Stop::GiveUp),
        }
    }
    text.push(quote);
    Ok(text)
}
