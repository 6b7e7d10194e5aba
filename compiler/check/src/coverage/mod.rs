//! Warns of arguments that no clause handles, and of clauses that no argument reaches.
//!
//! Every warning is true. An example has been tried against each clause, and a clause is called
//! unreachable only after a complete search.

mod example;
mod number;
mod search;

use discoc_diagnostics::{Diagnostic, Kind, Span};

use crate::{Def, ModuleId, Pattern, Store};
use example::Example;
use search::Findings;

/// The warnings for a module's definitions, in source order.
pub fn coverage_warnings(store: &Store, module: ModuleId) -> Vec<Diagnostic> {
    let functions = store[module]
        .defs
        .iter()
        .map(|&def| &store[def])
        .filter(|def| def.arity() > 0);
    let mut warnings: Vec<Diagnostic> = functions.flat_map(|def| examine(store, def)).collect();
    warnings.sort_by_key(Diagnostic::span);
    warnings
}

/// Whether one of these rows of patterns is sure to match, whatever the values.
pub fn covers(store: &Store, rows: &[Vec<&Pattern>]) -> bool {
    let Some(first) = rows.first() else {
        return false;
    };
    let types: Vec<_> = first.iter().map(|pattern| pattern.ty.clone()).collect();
    let findings = Findings::of(store, rows, &types);
    findings.is_complete && findings.missing.is_none()
}

fn examine(store: &Store, def: &Def) -> Vec<Diagnostic> {
    let Some((types, _)) = store.split_arrows(&def.scheme.ty, def.arity()) else {
        return vec![];
    };
    let rows: Vec<Vec<&Pattern>> = def
        .clauses
        .iter()
        .map(|clause| clause.patterns.iter().collect())
        .collect();
    let findings = Findings::of(store, &rows, &types);
    let mut warnings = Vec::new();
    warnings.extend(findings.missing.map(|arguments| undefined(def, &arguments)));
    if findings.is_complete {
        let unreached = findings
            .reached
            .iter()
            .enumerate()
            .filter(|(_, reached)| !**reached);
        warnings.extend(unreached.map(|(index, _)| unreachable(def, index, findings.catch_all)));
    }
    warnings
}

fn undefined(def: &Def, arguments: &[Example]) -> Diagnostic {
    let call = arguments
        .iter()
        .fold(def.name.to_string(), |call, argument| {
            format!("{call}({})", argument.bare())
        });
    let message = format!(
        "`{}` is undefined for some inputs, such as `{call}`.",
        def.name
    );
    let label = if def.clauses.len() == 1 {
        "this clause does not handle it"
    } else {
        "neither this clause nor a later one handles it"
    };
    Diagnostic::warning(Kind::Coverage, message)
        .label(head(def, 0), label)
        .help(format!(
            "add a clause that covers `{call}`, or a last one with `_` for everything else."
        ))
}

fn unreachable(def: &Def, index: usize, catch_all: Option<usize>) -> Diagnostic {
    let message = format!("this clause of `{}` is never used.", def.name);
    let warning = Diagnostic::warning(Kind::Unreachable, message)
        .label(head(def, index), "no input gets this far and matches");
    match catch_all.filter(|&earlier| earlier < index) {
        Some(earlier) => warning
            .label(head(def, earlier), "this clause matches every input")
            .help("clauses are tried from the top, so put the special cases first."),
        None => warning.help("clauses are tried from the top: remove this one, or move it above those that take its inputs."),
    }
}

/// A clause's patterns.
fn head(def: &Def, index: usize) -> Span {
    let patterns = &def.clauses[index].patterns;
    patterns
        .iter()
        .fold(patterns[0].span, |span, pattern| span.to(pattern.span))
}
