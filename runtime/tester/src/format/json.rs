//! The report as one JSON object.

use serde_json::{Value, json};

use super::{Entry, File, Totals};
use crate::{Breakage, Flags};

pub(crate) fn report(files: &[File], totals: &Totals, flags: &Flags) -> String {
    let file = |file: &File| {
        json!({
            "path": file.path,
            "error": file.breakage.as_ref().map(error),
            "properties": file.entries.iter().map(property).collect::<Value>(),
        })
    };
    let report = json!({
        "files": files.iter().map(file).collect::<Value>(),
        "passed": totals.passed,
        "failed": totals.failed,
        "seed": flags.seed,
        "shard": flags.shard.to_string(),
    });
    format!("{report:#}\n")
}

fn error(breakage: &Breakage) -> Value {
    let (path, line) = breakage.place.clone().unzip();
    json!({ "kind": breakage.kind, "message": breakage.message, "path": path, "line": line, "report": breakage.details })
}

fn property(Entry { report, replay }: &Entry) -> Value {
    json!({
        "name": report.name,
        "line": report.line,
        "property": report.claim,
        "passed": report.passed,
        "certain": report.certain,
        "cases": report.counts.cases,
        "undecided": report.counts.undecided,
        "premises_met": report.counts.premises_met,
        "timed_out": report.counts.timed_out,
        "bindings": report.bindings.iter().map(|(name, value)| json!({ "name": name, "value": value })).collect::<Value>(),
        "report": report.text,
        "replay": replay,
    })
}
