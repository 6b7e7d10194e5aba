//! The description of a program that its entry function returns.
//!
//! It is an ordinary value made of lists, so the code generator needs no special support:
//!
//! ```text
//! executable = [max stack or 0, max memory or 0, whether cells are pooled, thunk of the body]
//! program    = [[[file name, text]...], [printed...], [main] or []]
//! printed    = [thunk, descriptor, site]
//! main       = [printed, whether its result is a string, [parameter...], signature and documentation]
//! parameter  = [typed whole, typed part...]
//! typed      = [the type as text, descriptor]
//! ```
//!
//! The descriptor of `main` is that of its final result.

use discoc_diagnostics::{SourceMap, Span};
use discoc_runtime::ty::Descriptor;
use discoc_runtime::{Result, Value, machine};

pub(crate) struct Executable {
    pub max_stack: Option<usize>,
    pub max_memory: Option<usize>,
    pub pooled: bool,
    body: Value,
}

pub(crate) struct Program {
    files: Value,
    pub expressions: Vec<Printed>,
    pub main: Option<Main>,
}

/// Something to evaluate and print.
pub(crate) struct Printed {
    thunk: Value,
    pub descriptor: Descriptor,
    pub span: Span,
}

pub(crate) struct Main {
    pub printed: Printed,
    pub gives_string: bool,
    pub parameters: Vec<Parameter>,
    pub description: String,
}

/// One curried parameter of `main`. A tuple has several parts.
pub(crate) struct Parameter {
    pub whole: Typed,
    pub parts: Vec<Typed>,
}

pub(crate) struct Typed {
    pub name: String,
    pub descriptor: Descriptor,
}

impl Executable {
    pub fn read(value: &Value) -> Executable {
        let [max_stack, max_memory, pooled, body] = record(value);
        let size = |value| Some(number(value) as usize).filter(|&bytes| bytes != 0);
        Executable {
            max_stack: size(&max_stack),
            max_memory: size(&max_memory),
            pooled: number(&pooled) != 0,
            body,
        }
    }

    pub fn into_body(self) -> Result<Value> {
        machine::apply(&self.body, Value::unit())
    }
}

impl Program {
    pub fn read(value: Value) -> Program {
        let [files, expressions, main] = record(&value);
        Program {
            files,
            expressions: items(&expressions).map(Printed::read).collect(),
            main: items(&main).next().map(Main::read),
        }
    }

    /// The source texts, which only an error needs.
    pub fn sources(&self) -> SourceMap {
        let mut sources = SourceMap::default();
        for [name, contents] in items(&self.files).map(record) {
            sources.add(text(&name), text(&contents));
        }
        sources
    }
}

impl Printed {
    fn read(value: &Value) -> Printed {
        let [thunk, ty, site] = record(value);
        let span = Span::from_site(number(&site) as u64).unwrap_or_default();
        Printed {
            thunk,
            descriptor: descriptor(&ty),
            span,
        }
    }

    pub fn evaluate(&self) -> Result<Value> {
        machine::apply(&self.thunk, Value::unit())
    }
}

impl Main {
    fn read(value: &Value) -> Main {
        let [printed, gives_string, parameters, description] = record(value);
        let parameter = |value| {
            let mut parts: Vec<_> = items(value).map(Typed::read).collect();
            Parameter {
                whole: parts.remove(0),
                parts,
            }
        };
        Main {
            printed: Printed::read(&printed),
            gives_string: number(&gives_string) != 0,
            parameters: items(&parameters).map(parameter).collect(),
            description: text(&description),
        }
    }
}

impl Typed {
    fn read(value: &Value) -> Typed {
        let [name, ty] = record(value);
        Typed {
            name: text(&name),
            descriptor: descriptor(&ty),
        }
    }
}

/// The elements of a list that is built in full.
fn items(mut list: &Value) -> impl Iterator<Item = &Value> {
    std::iter::from_fn(move || {
        let [head, tail] = list.kind().map(|_| list.fields())? else {
            return None;
        };
        list = tail;
        Some(head)
    })
}

fn record<const FIELDS: usize>(list: &Value) -> [Value; FIELDS] {
    let mut fields = items(list).cloned();
    std::array::from_fn(|_| fields.next().expect("the compiler wrote every field"))
}

fn number(value: &Value) -> i64 {
    value.as_small().expect("the compiler wrote a small number")
}

fn text(value: &Value) -> String {
    String::from_utf8_lossy(value.as_bytes()).into_owned()
}

fn descriptor(value: &Value) -> Descriptor {
    Descriptor::from_bytes(value.as_bytes())
}
