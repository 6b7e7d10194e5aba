//! Produces a value's text a step at a time, from a stack of what is left to print.

use super::{FunctionText, escape};
use crate::graph::{self, Expression};
use crate::ty::{Descriptor, Node, TypeId};
use crate::{Result, Side, Value, container, list, machine, number};

pub struct Printer<'a, 'f> {
    pub text: String,
    /// Whether the caller will stop early, so that endless lists and huge numbers do no harm.
    pub brief: bool,
    pub functions: Option<&'a mut FunctionText<'f>>,
    types: &'a Descriptor,
    tasks: Vec<Task>,
}

enum Task {
    Text(&'static str),
    Value(TypeId, Value),
    /// A value inside brackets that a tuple shares.
    Parts(TypeId, Value),
    /// The elements of a list, and what goes before the next.
    Elements(TypeId, list::Iter, &'static str),
    /// The rest of a string, and the character before that.
    Characters(list::Iter, Option<u32>),
    /// The chunks of a container from a field of the first, and what goes before the next entry.
    Entries(TypeId, Value, usize, &'static str),
    Count(Value),
    /// The type of the labels, an expression, and how tightly it must bind.
    Graph(TypeId, Value, u8),
}

impl<'a> Printer<'a, '_> {
    pub fn new(types: &'a Descriptor, id: TypeId, value: &Value) -> Self {
        let tasks = vec![Task::Value(id, value.clone())];
        Printer {
            text: String::new(),
            brief: false,
            functions: None,
            types,
            tasks,
        }
    }

    /// Adds a little to the text, or tells that it was complete.
    pub fn advance(&mut self) -> Result<bool> {
        let Some(task) = self.tasks.pop() else {
            return Ok(false);
        };
        if !self.brief {
            machine::poll()?;
        }
        match task {
            Task::Text(text) => self.text.push_str(text),
            Task::Value(id, value) => self.value(self.types.resolve(id), value)?,
            Task::Parts(id, value) => match *self.types.node(id) {
                Node::Pair(first, second) => {
                    let (a, b) = value.unpair();
                    self.then([
                        Task::Value(first, a),
                        Task::Text(", "),
                        Task::Parts(second, b),
                    ]);
                }
                _ => self.then([Task::Value(id, value)]),
            },
            Task::Elements(id, mut elements, separator) => {
                if let Some(element) = elements.next().transpose()? {
                    self.text.push_str(separator);
                    self.then([Task::Value(id, element), Task::Elements(id, elements, ", ")]);
                }
            }
            Task::Characters(mut characters, previous) => {
                if let Some(character) = characters.next().transpose()? {
                    escape::write(code(&character), previous, '"', &mut self.text);
                    self.then([Task::Characters(characters, Some(code(&character)))]);
                }
            }
            Task::Entries(id, chunks, field, separator) => {
                self.entry(id, &chunks, field, separator)
            }
            Task::Count(count) if count.same(&Value::ONE) => {}
            Task::Count(count) => {
                self.text.push_str(" # ");
                self.number(&count)?;
            }
            Task::Graph(id, expression, binding) => self.graph(id, &expression, binding),
        }
        Ok(true)
    }

    /// Schedules tasks, in the order given, ahead of all others.
    fn then<const N: usize>(&mut self, tasks: [Task; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn enclose(&mut self, open: &str, inside: Task, close: &'static str) {
        self.text.push_str(open);
        self.then([inside, Task::Text(close)]);
    }

    fn value(&mut self, id: TypeId, value: Value) -> Result<()> {
        let entries = || container::chunks(&value).map(|chunks| Task::Entries(id, chunks, 0, ""));
        match *self.types.node(id) {
            Node::N | Node::Z | Node::F | Node::Q => self.number(&value)?,
            Node::Bool => self.text.push(if value.is_zero() { 'F' } else { 'T' }),
            Node::Unit => self.text.push('■'),
            Node::Prop => self.text.push_str("<Prop>"),
            Node::Gen => self.text.push_str("<Gen>"),
            Node::Void | Node::Unknown | Node::Named(_) => self.text.push('_'),
            Node::Char => {
                self.text.push('\'');
                escape::write(code(&value), None, '\'', &mut self.text);
                self.text.push('\'');
            }
            Node::Pair(..) => self.enclose("(", Task::Parts(id, value), ")"),
            Node::Sum(left, right) => match value.as_sum() {
                (Side::Left, content) => self.enclose("left(", Task::Parts(left, content), ")"),
                (Side::Right, content) => self.enclose("right(", Task::Parts(right, content), ")"),
            },
            Node::List(element) => {
                let elements = if self.brief {
                    list::iter(&value)
                } else {
                    list::whole(&value)
                };
                match self.types.node(element) {
                    Node::Char => self.enclose("\"", Task::Characters(elements, None), "\""),
                    _ => self.enclose("[", Task::Elements(element, elements, ""), "]"),
                }
            }
            Node::Set(_) => self.enclose("{", entries()?, "}"),
            Node::Bag(_) => self.enclose("⟅", entries()?, "⟆"),
            Node::Map(..) => self.enclose("map({", entries()?, "})"),
            Node::Graph(label) => self.graph(label, graph::expression(&value), 0),
            Node::Function(_, _, ref name) => {
                let own = self
                    .functions
                    .as_mut()
                    .map(|text| text(id, &value))
                    .transpose()?;
                self.text
                    .push_str(&own.flatten().unwrap_or_else(|| format!("<{name}>")));
            }
        }
        Ok(())
    }

    fn number(&mut self, number: &Value) -> Result<()> {
        if !self.brief {
            return number::write(number, &mut self.text);
        }
        self.text.push_str(&number::abbreviate(number));
        Ok(())
    }

    fn entry(&mut self, id: TypeId, chunks: &Value, field: usize, separator: &'static str) {
        let [chunk, later] = chunks.fields() else {
            return;
        };
        let Some(key) = chunk.fields().get(field).cloned() else {
            return self.then([Task::Entries(id, later.clone(), 0, separator)]);
        };
        let second = || chunk.fields()[field + 1].clone();
        let rest = |width| Task::Entries(id, chunks.clone(), field + width, ", ");
        self.text.push_str(separator);
        match *self.types.node(id) {
            Node::Set(element) => self.then([Task::Value(element, key), rest(1)]),
            Node::Bag(element) => {
                self.then([Task::Value(element, key), Task::Count(second()), rest(2)])
            }
            Node::Map(domain, range) => {
                self.then([Task::Parts(range, second()), Task::Text(")"), rest(2)]);
                self.enclose("(", Task::Value(domain, key), ", ");
            }
            _ => unreachable!("only containers have entries"),
        }
    }

    fn graph(&mut self, label: TypeId, expression: &Value, binding: u8) {
        let (g, operator, h, level) = match Expression::of(expression) {
            Expression::Empty => return self.text.push_str("emptyGraph"),
            Expression::Vertex(vertex) => {
                return self.enclose("vertex(", Task::Parts(label, vertex.clone()), ")");
            }
            Expression::Overlay(g, h) => (g, " + ", h, 0),
            Expression::Connect(g, h) => (g, " * ", h, 1),
        };
        if level < binding {
            return self.enclose("(", Task::Graph(label, expression.clone(), 0), ")");
        }
        self.then([
            Task::Graph(label, g.clone(), level),
            Task::Text(operator),
            Task::Graph(label, h.clone(), level + 1),
        ]);
    }
}

fn code(character: &Value) -> u32 {
    (character.word() >> 1) as u32
}
