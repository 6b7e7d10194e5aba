//! Folds errors that have one cause into one error with several places.

use discoc_diagnostics::{Diagnostic, Kind, Label};
use rustc_hash::FxHashMap;

/// The most places shown for one error.
const PLACES: usize = 10;

/// Folds the uses of one undefined type, and those of names from one missing import.
pub fn fold_repeats(diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut folded: Vec<Diagnostic> = vec![];
    let mut causes = FxHashMap::<String, usize>::default();
    for diagnostic in diagnostics {
        let cause = match (diagnostic.kind, diagnostic.labels.first()) {
            (Kind::NoTydef, _) => Some(diagnostic.message.clone()),
            (Kind::Unbound, Some(label)) if label.message.starts_with(NEEDS_IMPORT) => {
                Some(label.message.clone())
            }
            _ => None,
        };
        match cause.map(|cause| *causes.entry(cause).or_insert(folded.len())) {
            Some(first) if first < folded.len() => {
                absorb(&mut folded[first], diagnostic, "and here".into())
            }
            _ => folded.push(diagnostic),
        }
    }
    folded
}

/// How the label on a name from a missing import starts.
pub const NEEDS_IMPORT: &str = "needs `import";

/// Makes the place of `other` a further place of `error`, whose rewrites then mend both.
pub fn absorb(error: &mut Diagnostic, other: Diagnostic, message: String) {
    if let Some(span) = other.span().filter(|_| error.labels.len() < PLACES) {
        error.labels.push(Label { span, message });
    }
    for (help, theirs) in error.helps.iter_mut().zip(other.helps) {
        if help.edits.is_empty() || theirs.edits.is_empty() {
            help.edits.clear();
        } else if help.edits.first() != theirs.edits.first() {
            help.edits.extend(theirs.edits);
        }
    }
}
