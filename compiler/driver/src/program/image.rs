//! Describes a program to the code that starts it. [`discoc_start::image`] gives the format.

use discoc_check::{DefId, Module, ModuleId, Store, Type};
use discoc_diagnostics::{SourceMap, Span};
use discoc_lower::Item;

use crate::Options;

pub(super) fn prints_nothing(module: &Module) -> bool {
    module.expressions.is_empty() && module.def("main").is_none()
}

/// The entry of an executable: its settings, then the program or its tests.
pub(super) fn executable<'a>(options: &Options, body: Item<'a>) -> Item<'a> {
    let size = |bytes: Option<usize>| Item::Small(bytes.unwrap_or(0) as i64);
    let pooled = Item::Small(options.pooled.into());
    Item::List(vec![
        size(options.max_stack),
        size(options.max_memory),
        pooled,
        Item::Thunk(Box::new(body)),
    ])
}

pub(super) fn program<'a>(store: &'a Store, sources: &SourceMap, module: ModuleId) -> Item<'a> {
    let files = sources
        .files()
        .iter()
        .map(|file| Item::List(vec![text(&file.name), text(&file.text)]));
    let expressions = store[module].expressions.iter();
    let expressions =
        expressions.map(|term| printed(Item::Term(term), term.scheme.ty.clone(), term.expr.span));
    let main = store[module].def("main").map(|id| main(store, id));
    Item::List(vec![
        Item::List(files.collect()),
        Item::List(expressions.collect()),
        Item::List(main.into_iter().collect()),
    ])
}

fn printed(value: Item, ty: Type, span: Span) -> Item {
    Item::List(vec![
        Item::Thunk(Box::new(value)),
        Item::Descriptor(ty),
        Item::Small(span.to_site() as i64),
    ])
}

fn main(store: &Store, id: DefId) -> Item<'_> {
    let def = &store[id];
    let mut parameters = Vec::new();
    let mut result = def.scheme.ty.clone();
    let mut met = Vec::new();
    // A recursive type can have arrows without end.
    while let Type::Fun(argument, rest) = store.expand(&result)
        && !met.contains(&result)
    {
        parameters.push(parameter(store, &argument));
        met.push(std::mem::replace(&mut result, Type::clone(&rest)));
    }
    let is_string = store.same_type(&result, &Type::string());
    let signature = store.show_signature(id);
    let lines: Vec<_> = std::iter::once(&signature)
        .chain(&def.doc)
        .map(String::as_str)
        .collect();
    Item::List(vec![
        printed(Item::Def(id), result, def.span),
        Item::Small(is_string.into()),
        Item::List(parameters),
        text(&lines.join("\n")),
    ])
}

/// A parameter as a whole, then each part that is a word of its own on the command line.
fn parameter<'a>(store: &Store, ty: &Type) -> Item<'a> {
    let mut types = vec![ty.clone()];
    let mut rest = match store.expand(ty) {
        pair @ Type::Pair(..) => pair,
        _ => ty.clone(),
    };
    while let Type::Pair(first, second) = rest {
        types.push(Type::clone(&first));
        rest = Type::clone(&second);
    }
    types.push(rest);
    let describe = |ty: Type| Item::List(vec![text(&store.show_type(&ty)), Item::Descriptor(ty)]);
    Item::List(types.into_iter().map(describe).collect())
}

fn text<'a>(text: &str) -> Item<'a> {
    Item::Bytes(text.as_bytes().to_vec())
}
