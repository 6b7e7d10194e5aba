//! Judges one case of a search from the proposition that its body builds.

use discoc_runtime::{CellKind, Error, Result, Value, apply};

use super::{Ending, Find, Progress, Source, Stage, Stop, elements};
use crate::decide::{Effort, Judge, Mode, is_costly};
use crate::domain::GREATEST_SIZE;
use crate::outcome::{Binding, Coverage, Outcome, Reason};
use crate::prop::{Binders, Prop, Search};

/// The budget of a search that runs once for each of many cases.
pub(super) const INNER_SAMPLES: u64 = 100;

/// How far inner searches may go on for one case, when searching thoroughly.
const THOROUGH_REACH: u64 = 2_000_000;

/// Why a case ends its search.
#[derive(Clone)]
pub(super) enum Verdict {
    Body {
        certain: bool,
        extended: bool,
    },
    Error(Error),
    /// An error that kept the body from being decided. The row may be cut short.
    Unreached(Error),
}

impl Verdict {
    pub(super) fn outcome(self, search: Search) -> Outcome {
        match self {
            Verdict::Body { certain, .. } => Outcome::new(search.exists, certain, Reason::Plain),
            Verdict::Error(error) | Verdict::Unreached(error) => Outcome::error(error),
        }
    }
}

/// What all the cases of a stage share.
#[derive(Clone, Copy)]
pub(super) struct Trial<'a> {
    pub(super) judge: Judge<'a>,
    pub(super) search: Search<'a>,
    pub(super) stage: &'a Stage<'a>,
    /// The cases in the whole search, if it has few and is exhaustive.
    pub(super) few: Option<u64>,
}

impl Trial<'_> {
    /// The effort for the searches inside the case at this index.
    pub(super) fn inner_effort(self, index: u64, extended: bool) -> Effort {
        let outer = self.judge.effort;
        let thorough = self.judge.settings.mode == Mode::Thorough;
        let (samples, size) = match (self.few, self.stage.source) {
            _ if !thorough => (outer.samples, outer.size),
            (Some(few), _) => ((outer.samples / few.max(1)).max(INNER_SAMPLES), outer.size),
            (None, Source::Random(draw)) => (INNER_SAMPLES, draw.size(index)),
            (None, _) => (INNER_SAMPLES, outer.size.min(8)),
        };
        let effort = Effort {
            samples,
            reach: 0,
            size,
            seed: outer
                .seed
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                .wrapping_add(index + 1),
            outermost: false,
            fatal: None,
            lenient: outer.lenient || self.stage.lenient,
            explain: false,
        };
        if !extended {
            return effort;
        }
        let reach = match self.stage.source {
            _ if thorough && self.stage.head && outer.outermost => THOROUGH_REACH,
            Source::Positions => index.saturating_mul(2).saturating_add(1000),
            Source::Zeros(_) | Source::Random(_) => 3000,
        };
        // Its random cases outgrow those of the outer search, to get beyond whatever that chose.
        Effort {
            reach,
            size: outer.size.max(GREATEST_SIZE) + 8,
            ..effort
        }
    }

    /// Tries one case, and counts it.
    pub(super) fn run(self, index: u64, row: Value) -> Result<Progress> {
        let mut progress = Progress::default();
        let (outcome, extended) = match self.decide(index, &row) {
            Ok(decided) => decided,
            Err(error) => return self.failed(index, row, error),
        };
        let ends = outcome.holds == self.search.exists;
        let doubtful = ends && !outcome.certain && !self.search.exists;
        if doubtful && !self.stage.head && self.judge.settings.mode == Mode::Thorough {
            progress.tally.undecided = 1;
            return Ok(progress);
        }
        progress.tally.count(&outcome);
        let verdict = match outcome.reason {
            Reason::Error(error, _) => Verdict::Error(error),
            _ if ends => Verdict::Body {
                certain: outcome.certain,
                extended,
            },
            _ => return Ok(progress),
        };
        progress.stop = Some(Stop::Found(Find {
            index,
            row,
            verdict,
        }));
        Ok(progress)
    }

    /// Deals with an error in a case, or on the way to one.
    pub(super) fn failed(self, index: u64, row: Value, error: Error) -> Result<Progress> {
        let mut progress = Progress::default();
        progress.stop = Some(if self.stage.lenient && is_costly(&error) {
            Stop::Costly(index)
        } else {
            progress.tally.checked = 1;
            Stop::Found(Find {
                index,
                row,
                verdict: Verdict::Unreached(self.judge.blame(error)?),
            })
        });
        Ok(progress)
    }

    /// The body's outcome, and whether it takes extended inner searches to show it.
    fn decide(self, index: u64, row: &Value) -> Result<(Outcome, bool)> {
        let Trial {
            judge,
            search,
            stage,
            ..
        } = self;
        let thorough = judge.settings.mode == Mode::Thorough;
        if thorough && judge.effort.outermost {
            judge.fuel.set(THOROUGH_REACH);
        }
        let body = |extended| {
            judge
                .with(self.inner_effort(index, extended))
                .decide_evaluated(apply(search.body, row.clone()))
        };
        let first = body(false)?;
        let doubtful = first.holds == search.exists && !first.certain;
        // The prompt takes an early example on trust, as the language prescribes.
        let trusted = search.exists && stage.head && !thorough;
        if !doubtful || trusted || judge.fuel.get() == 0 {
            return Ok((first, false));
        }
        let second = body(true)?;
        let is_news = second.certain || second.holds != first.holds;
        Ok(if is_news || thorough {
            (second, true)
        } else {
            (first, false)
        })
    }
}

/// Decides the case that ended a search once more, keeping what a report needs.
pub(super) fn explain(
    judge: Judge,
    search: Search,
    Ending { find, effort }: Ending,
    coverage: Coverage,
    inherited: &[(i64, Binding)],
) -> Result<Outcome> {
    let mut variables = inherited.to_vec();
    variables.append(&mut own_variables(judge, search, &find.row)?);
    variables.sort_by_key(|&(order, _)| order);
    judge
        .fuel
        .set(judge.fuel.get().max(THOROUGH_REACH + effort.reach));
    let inner = judge.with(Effort {
        explain: true,
        lenient: judge.effort.lenient,
        ..effort
    });
    let evaluated = match &find.verdict {
        Verdict::Unreached(error) => Err(error.clone()),
        _ => apply(search.body, find.row),
    };
    let expected = find.verdict.outcome(search);
    let agrees = |outcome: &Outcome| {
        outcome.holds == expected.holds && outcome.is_error() == expected.is_error()
    };
    let coverage = Box::new(coverage);

    let explained = match (evaluated, search.binders) {
        (Ok(rest), Binders::Typed { joined: true, .. }) => match Prop::of(&rest) {
            Prop::Search(rest) => {
                let outcome = super::decide(inner, rest, &variables)?;
                match outcome.reason {
                    Reason::Found(body, _) => {
                        return Ok(Outcome {
                            reason: Reason::Found(body, coverage),
                            ..outcome
                        });
                    }
                    Reason::Error(error, _) => {
                        return Ok(Outcome {
                            reason: Reason::Error(error, Some(coverage)),
                            ..outcome
                        });
                    }
                    _ => outcome,
                }
            }
            _ => inner.decide(&rest)?,
        },
        (evaluated, _) => inner.decide_evaluated(evaluated)?,
    };
    // A time limit on an inner search can make the two runs differ. The first one stands.
    let mut body = if agrees(&explained) {
        explained
    } else {
        expected
    };
    body.prepend(
        &variables
            .into_iter()
            .map(|(_, binding)| binding)
            .collect::<Vec<_>>(),
    );
    if let Reason::Error(_, covered) = &mut body.reason {
        *covered = Some(coverage);
        return Ok(body);
    }
    let (holds, certain, bindings) = (body.holds, body.certain, body.bindings.clone());
    Ok(Outcome {
        bindings,
        ..Outcome::new(holds, certain, Reason::Found(Box::new(body), coverage))
    })
}

/// The search's variables in a row, each with its place in written order.
fn own_variables(judge: Judge, search: Search, row: &Value) -> Result<Vec<(i64, Binding)>> {
    let variable = |about: &Value, value: &Value| {
        let about = about.fields();
        let binding = Binding {
            name: about[1].clone(),
            descriptor: about[2].clone(),
            value: value.clone(),
        };
        (about[0].as_small().unwrap_or_default(), binding)
    };
    if search.variables.kind() != Some(CellKind::Closure) {
        return Ok(elements(search.variables)
            .zip(elements(row))
            .map(|(about, value)| variable(about, value))
            .collect());
    }
    // Matching a pattern can itself fail, which the body is about to report.
    let listed = apply(search.variables, row.clone())
        .or_else(|error| judge.blame(error).map(|_| Value::default()))?;
    Ok(elements(&listed)
        .map(|about| variable(about, &about.fields()[3]))
        .collect())
}
