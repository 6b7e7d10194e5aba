//! Tries the cases of a quantifier.
//!
//! `plan` lays a search out as stages of numbered cases. `sweep` runs one stage, a batch at a
//! time, and finds the first case in order that ends it. `cases` runs one batch, through the
//! compiled scan where there is one, and `trial` judges a single case.

mod axis;
mod cases;
mod grid;
mod plan;
mod sweep;
mod trial;

use std::ops::Range;
use std::time::Duration;

use discoc_runtime::{Error, Result, Value};

use crate::decide::Judge;
use crate::domain::Draw;
use crate::outcome::{Binding, Coverage, Outcome, Reason, Tally};
use crate::prop::Search;
use cases::Cases;

/// A run of cases that are tried alike.
#[derive(Clone)]
struct Stage<'a> {
    source: Source<'a>,
    indices: Range<u64>,
    /// The cases in a batch. The batches of a stage are dealt out to shards and threads.
    batch: u64,
    /// Whether its cases are among the first, which are never set aside.
    head: bool,
    /// Whether a case that runs out of room is set aside.
    lenient: bool,
    /// The processor time for each batch. Cases that have one also get little room.
    pace: Option<Duration>,
    /// Whether it ends at the test's deadline.
    timed: bool,
}

/// What the index of a case stands for.
#[derive(Clone, Copy)]
enum Source<'a> {
    /// Its position in the enumeration.
    Positions,
    /// An index into positions of the order in which 𝔽 starts with 0.
    Zeros(&'a [u64]),
    Random(Draw<'a>),
}

/// The cases of a batch or a stage, up to the one that ended it early.
struct Progress<Row = Value> {
    tally: Tally,
    stop: Option<Stop<Row>>,
}

enum Stop<Row = Value> {
    Found(Find<Row>),
    /// The case at this index ran out of room or time.
    Costly(u64),
    OutOfTime,
}

/// A case that ends the search.
struct Find<Row = Value> {
    index: u64,
    row: Row,
    verdict: trial::Verdict,
}

/// A find, with the effort and the limits under which to explain it.
struct Ending {
    find: Find,
    effort: crate::decide::Effort,
}

/// Decides a search. `inherited` are the variables of the typed part of a search whose bounded
/// part this is.
pub(crate) fn decide(
    judge: Judge,
    search: Search,
    inherited: &[(i64, Binding)],
) -> Result<Outcome> {
    let mut cases = match Cases::new(search) {
        Ok(cases) => cases,
        Err(error) => return failed(judge.blame(error)?, inherited),
    };
    let mut coverage = Coverage::default();
    let Some(ending) = plan::carry_out(judge, &mut cases, &mut coverage)? else {
        let Tally {
            uncertain,
            implications,
            met,
            ..
        } = coverage.tally;
        let reason = if judge.effort.explain {
            Reason::NotFound(Box::new(coverage))
        } else {
            Reason::Plain
        };
        let mut outcome = Outcome::new(!search.exists, coverage.complete && uncertain == 0, reason);
        outcome.premise = (implications > 0).then_some(met > 0);
        return Ok(outcome);
    };
    if judge.effort.explain {
        return trial::explain(judge, search, ending, coverage, inherited);
    }
    Ok(ending.find.verdict.outcome(search))
}

fn failed(error: Error, variables: &[(i64, Binding)]) -> Result<Outcome> {
    let bindings = variables
        .iter()
        .map(|(_, binding)| binding.clone())
        .collect();
    Ok(Outcome {
        bindings,
        ..Outcome::error(error)
    })
}

/// A list of these values.
fn list(values: impl DoubleEndedIterator<Item = Value>) -> Value {
    values.rfold(Value::default(), |rest, value| Value::cons(value, rest))
}

/// The elements of a list that generated code built in full.
fn elements(list: &Value) -> impl Iterator<Item = &Value> {
    let cells = std::iter::successors(Some(list), |cell| cell.fields().get(1));
    cells.filter_map(|cell| cell.fields().first())
}

impl<Row> Default for Progress<Row> {
    fn default() -> Self {
        Progress {
            tally: Tally::default(),
            stop: None,
        }
    }
}

impl<Row> Progress<Row> {
    /// Adds the cases that came next, and tells whether they stopped.
    fn absorb(&mut self, next: Progress<Row>) -> bool {
        self.tally += next.tally;
        self.stop = next.stop;
        self.stop.is_some()
    }

    fn map_row<Other>(self, change: impl FnOnce(Row) -> Other) -> Progress<Other> {
        let stop = self.stop.map(|stop| match stop {
            Stop::Found(Find {
                index,
                row,
                verdict,
            }) => Stop::Found(Find {
                index,
                row: change(row),
                verdict,
            }),
            Stop::Costly(index) => Stop::Costly(index),
            Stop::OutOfTime => Stop::OutOfTime,
        });
        Progress {
            tally: self.tally,
            stop,
        }
    }
}
