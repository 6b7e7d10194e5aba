//! Runs one test, on a thread that `machine::run` started.

use std::cell::Cell;
use std::time::{Duration, Instant};

use discoc_runtime::{Result, Value, machine};

use crate::decide::{Effort, Judge, Mode, Settings};
use crate::domain::Landmarks;
use crate::outcome::Outcome;
use crate::progress::Bar;
use crate::watchdog::{self, Allowance};
use crate::{Flags, Report, Test};

/// How many cases a test at the prompt may spend on searching inner quantifiers further.
const PROMPT_FUEL: u64 = 5_000_000;

/// Which of the prompt's tests this is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Budget {
    /// `:test`, with 100 cases to a search.
    Command,
    /// A `!!!` line of a file being loaded, with 50.
    Attached,
}

/// Evaluates a test and decides it. It fails only if it is interrupted.
pub fn run_at_prompt(
    test: &Test,
    evaluate: &dyn Fn() -> Result<Value>,
    budget: Budget,
) -> Result<Report> {
    let settings = Settings {
        deadline: Some(Instant::now() + Duration::from_secs(1)),
        ..Settings::new(Mode::Prompt)
    };
    let effort = Effort::new(if budget == Budget::Command { 100 } else { 50 });
    let judge = Judge {
        settings: &settings,
        fuel: &Cell::new(PROMPT_FUEL),
        effort,
    };
    let outcome = watchdog::watch(|| decide(judge, evaluate))?;
    let report = Report::new(
        test,
        &outcome,
        &settings,
        budget == Budget::Command || !outcome.holds,
    );
    machine::poll().map(|()| report)
}

/// The same for `discoc test`.
pub(crate) fn run_thoroughly(
    test: &Test,
    evaluate: &dyn Fn() -> Result<Value>,
    flags: &Flags,
) -> Result<Report> {
    let (landmarks, bar) = (Landmarks::new(&test.literals), Bar::new(&test.name));
    let start = Instant::now();
    let settings = Settings {
        mode: Mode::Thorough,
        seed: flags.seed,
        exhaustive_limit: flags.exhaustive_limit,
        jobs: flags.threads(),
        shard: flags.shard,
        timeout: flags.timeout,
        deadline: start.checked_add(flags.timeout),
        landmarks: &landmarks,
        progress: &|done, planned| bar.show(done, planned),
    };
    let judge = Judge {
        settings: &settings,
        fuel: &Cell::new(0),
        effort: Effort::new(flags.samples),
    };
    // The grace lets a search that was stopped at the deadline be reported.
    let grace = (flags.timeout / 10).max(Duration::from_millis(500));
    let deadline = settings
        .deadline
        .and_then(|deadline| deadline.checked_add(grace));
    let run = || {
        let outcome = decide(judge, evaluate)?;
        Ok(Report::new(test, &outcome, &settings, !outcome.holds))
    };
    match watchdog::watch(|| {
        watchdog::guard(
            Allowance {
                deadline,
                ..Allowance::default()
            },
            run,
        )
    }) {
        Ok(Ok(report)) => Ok(report),
        Err(error) if machine::is_interrupted() => Err(error),
        Ok(Err(_)) | Err(_) => Ok(Report::timed_out(test, &settings)),
    }
}

/// Any error but an interruption fails the test, even one in the deciding itself.
fn decide(judge: Judge, evaluate: &dyn Fn() -> Result<Value>) -> Result<Outcome> {
    judge
        .decide_evaluated(evaluate())
        .or_else(|error| judge.decide_evaluated(Err(error)))
}
