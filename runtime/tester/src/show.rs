//! Values as a report shows them.

use discoc_runtime::ty::{Node, TypeId};
use discoc_runtime::{Value, print};

use crate::domain::Domain;

/// The most characters of one value that `discoc test` shows.
const LONGEST: usize = 10_000;

/// The value as the prompt prints it.
pub(crate) fn whole(descriptor: &Value, value: &Value) -> String {
    let domain = Domain::cached(descriptor);
    let (types, root) = (domain.descriptor(), domain.descriptor().root());
    print::to_string(types, root, value)
        .unwrap_or_else(|_| print::abbreviated(types, root, value, 100))
}

/// The value, cut short if it is very long, with functions as tables. One that is itself a
/// function gets a line for each row.
pub(crate) fn tabulated(descriptor: &Value, value: &Value) -> String {
    let domain = Domain::cached(descriptor);
    let root = domain.descriptor().root();
    match rows(&domain, root, value).filter(|rows| !rows.is_empty()) {
        Some(rows) => {
            let width = rows
                .iter()
                .map(|(argument, _)| argument.chars().count())
                .max()
                .unwrap_or(0);
            rows.iter()
                .map(|(argument, result)| format!("{argument:width$} ↦ {result}"))
                .collect::<Vec<_>>()
                .join("\n")
        }
        None => inline(&domain, root, value),
    }
}

fn inline(domain: &Domain, id: TypeId, value: &Value) -> String {
    let types = domain.descriptor();
    let short = print::abbreviated(types, id, value, LONGEST);
    if short.ends_with('…') {
        return short;
    }
    let table = |rows: Vec<(String, String)>| {
        let rows: Vec<String> = rows
            .iter()
            .map(|(argument, result)| format!("{argument} ↦ {result}"))
            .collect();
        format!("{{{}}}", rows.join(", "))
    };
    print::with_functions(types, id, value, &mut |id, function| {
        Ok(rows(domain, id, function).map(table))
    })
    .unwrap_or(short)
}

fn rows(domain: &Domain, id: TypeId, function: &Value) -> Option<Vec<(String, String)>> {
    let id = domain.descriptor().resolve(id);
    let &Node::Function(argument_type, result_type, _) = domain.descriptor().node(id) else {
        return None;
    };
    let table = domain.table(id.index(), function)?;
    let listed = table.rows.iter().map(|(argument, result)| {
        (
            inline(domain, argument_type, argument),
            inline(domain, result_type, result),
        )
    });
    Some(
        listed
            .chain(
                table
                    .usual
                    .map(|result| ("_".into(), inline(domain, result_type, &result))),
            )
            .collect(),
    )
}
