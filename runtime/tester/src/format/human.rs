//! The report for people.

use super::{Entry, File, Totals};
use crate::Flags;
use crate::flags::Shard;
use crate::report::one_line;

pub(crate) fn opening(file: &File) -> String {
    let broken = file
        .breakage
        .iter()
        .map(|breakage| format!("  FAILED to compile: {}\n", one_line(&breakage.message)));
    broken.fold(format!("{}\n", one_line(&file.path)), |text, line| {
        text + &line
    })
}

/// The results of the properties of one definition.
pub(crate) fn definition(entries: &[Entry]) -> String {
    let name = entries.first().map_or("", |entry| &entry.report.name);
    let verdict = if entries.iter().all(|entry| entry.report.passed) {
        "OK"
    } else {
        "FAILED"
    };
    entries
        .iter()
        .fold(format!("  {name}: {verdict}\n"), |text, entry| {
            text + &entry.text()
        })
}

pub(crate) fn summary(totals: &Totals, flags: &Flags) -> String {
    let Totals {
        passed,
        certain,
        failed,
        ..
    } = totals;
    let shard = if flags.shard == Shard::WHOLE {
        String::new()
    } else {
        format!(" in shard {}", flags.shard)
    };
    format!("{passed} passed ({certain} certainly), {failed} failed{shard}.")
}

/// The summary when files are only type-checked.
pub(crate) fn checked(totals: &Totals) -> String {
    format!(
        "{} compiled, {} failed; no properties were run.",
        totals.files - totals.failed,
        totals.failed
    )
}
