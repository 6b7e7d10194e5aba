//! Shrinks a failing program, by dropping lines and replacing expressions with smaller ones.

use std::ops::Range;
use std::time::{Duration, Instant};

use discoc_check::{Child, Expr};

use crate::oracle::Program;

const TIME_ALLOWED: Duration = Duration::from_secs(60);

/// One of these suits most types. The type checker refuses the others.
const SIMPLEST: [&str; 8] = ["0", "1", "true", "[]", "{}", "⟅⟆", "'a'", "left(unit)"];

/// A smaller program that is still `failing`, which must be false of one that does not compile.
pub fn reduce(source: &str, mut failing: impl FnMut(&str) -> bool) -> String {
    let start = Instant::now();
    let mut best = source.to_owned();
    loop {
        let (before, mut next, mut edits) = (best.len(), 0, edits_of(&best));
        while let Some((range, replacement)) = edits.get(next) {
            if start.elapsed() > TIME_ALLOWED {
                return best;
            }
            let mut candidate = best.clone();
            candidate.replace_range(range.clone(), replacement);
            if candidate.len() < best.len() && failing(&candidate) {
                edits = edits_of(&candidate);
                best = candidate;
            } else {
                next += 1;
            }
        }
        if best.len() == before {
            return best;
        }
    }
}

/// Every edit to try, the boldest first.
fn edits_of(source: &str) -> Vec<(Range<usize>, String)> {
    let (mut edits, mut start) = (vec![], 0);
    for line in source.split_inclusive('\n') {
        if !line.starts_with("using") {
            edits.push((start..start + line.len(), String::new()));
        }
        start += line.len();
    }
    edits.reverse();
    let program = Program::check(source).expect("a failing program compiles");
    for root in program.roots() {
        root.walk(&mut |expr| {
            let Some(place) = place_of(expr, source) else {
                return;
            };
            edits.extend(SIMPLEST.map(|simple| (place.clone(), simple.to_owned())));
            let mut previous_end = None;
            Child::Expr(expr).for_each_child(&mut |child| {
                let Child::Expr(child) = child else {
                    return;
                };
                if let Some(inner) = place_of(child, source) {
                    edits.push((place.clone(), format!("({})", &source[inner.clone()])));
                    // This drops an element of a container, or a branch of a case.
                    let gap = previous_end
                        .replace(inner.end)
                        .filter(|&end| end < inner.start);
                    edits.extend(gap.map(|end| (end..inner.end, String::new())));
                }
            });
        });
    }
    edits
}

/// The text of an expression, with any parentheses around it.
fn place_of(expr: &Expr, source: &str) -> Option<Range<usize>> {
    let mut place = expr.span.range();
    source.get(place.clone())?;
    while source[..place.start].ends_with("((") && source[place.end..].starts_with(')') {
        place = place.start - 1..place.end + 1;
    }
    Some(place)
}
