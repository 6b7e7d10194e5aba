//! The result of deciding a proposition.

use discoc_runtime::{Error, Value};

/// A verdict, and what a report needs to explain it.
#[derive(Clone)]
pub(crate) struct Outcome {
    pub(crate) holds: bool,
    pub(crate) certain: bool,
    /// For an implication, whether its premise held.
    pub(crate) premise: Option<bool>,
    pub(crate) reason: Reason,
    pub(crate) bindings: Vec<Binding>,
}

#[derive(Clone)]
pub(crate) enum Reason {
    /// A truth value, or anything but an error when no explanation was asked for.
    Plain,
    /// The two sides, and their descriptor.
    Comparison(Box<[Value]>),
    Connective(Box<[Outcome; 2]>),
    /// A search stopped at a case, whose outcome this is.
    Found(Box<Outcome>, Box<Coverage>),
    NotFound(Box<Coverage>),
    /// With the coverage of the search that it ended, if any.
    Error(Error, Option<Box<Coverage>>),
}

/// A variable of a search, with its value in the case at hand.
#[derive(Clone)]
pub(crate) struct Binding {
    pub(crate) name: Value,
    pub(crate) descriptor: Value,
    pub(crate) value: Value,
}

/// Counts of cases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    /// Those that were decided.
    pub(crate) checked: u64,
    /// Those of them whose body was an implication.
    pub(crate) implications: u64,
    /// Those of them that met its premise.
    pub(crate) met: u64,
    /// Those decided without certainty.
    pub(crate) uncertain: u64,
    /// Those set aside.
    pub(crate) undecided: u64,
}

/// How much of its domain a search tried.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Coverage {
    pub(crate) tally: Tally,
    /// Whether every case was decided.
    pub(crate) complete: bool,
    /// Whether it left cases to other shards.
    pub(crate) sharded: bool,
    pub(crate) out_of_time: bool,
    /// Whether the case that it found was shrunk from a random one.
    pub(crate) shrunk: bool,
}

impl Outcome {
    pub(crate) fn new(holds: bool, certain: bool, reason: Reason) -> Outcome {
        Outcome {
            holds,
            certain,
            premise: None,
            reason,
            bindings: Vec::new(),
        }
    }

    pub(crate) fn truth(holds: bool) -> Outcome {
        Outcome::new(holds, true, Reason::Plain)
    }

    pub(crate) fn error(error: Error) -> Outcome {
        Outcome::new(false, true, Reason::Error(error, None))
    }

    pub(crate) fn is_error(&self) -> bool {
        matches!(self.reason, Reason::Error(..))
    }

    /// Puts a search's variables in front of its own, and of those of a connective's operands.
    pub(crate) fn prepend(&mut self, variables: &[Binding]) {
        self.bindings.splice(0..0, variables.iter().cloned());
        if let Reason::Connective(operands) = &mut self.reason {
            operands
                .iter_mut()
                .for_each(|operand| operand.prepend(variables));
            self.gather_bindings();
        }
    }

    /// Gives a connective the bindings of its operands, keeping the first of each name.
    pub(crate) fn gather_bindings(&mut self) {
        let Reason::Connective(operands) = &self.reason else {
            return;
        };
        self.bindings.clear();
        for binding in operands.iter().flat_map(|operand| &operand.bindings) {
            if self
                .bindings
                .iter()
                .all(|kept| kept.name.as_bytes() != binding.name.as_bytes())
            {
                self.bindings.push(binding.clone());
            }
        }
    }

    /// The coverage of each outermost search, left to right.
    pub(crate) fn searches(&self, found: &mut Vec<Coverage>) {
        match &self.reason {
            Reason::Found(_, coverage)
            | Reason::NotFound(coverage)
            | Reason::Error(_, Some(coverage)) => {
                found.push(**coverage);
            }
            Reason::Connective(operands) => {
                operands.iter().for_each(|operand| operand.searches(found))
            }
            Reason::Plain | Reason::Comparison(_) | Reason::Error(_, None) => {}
        }
    }
}

impl Tally {
    pub(crate) fn count(&mut self, outcome: &Outcome) {
        self.checked += 1;
        self.implications += u64::from(outcome.premise.is_some());
        self.met += u64::from(outcome.premise == Some(true));
        self.uncertain += u64::from(!outcome.certain);
    }
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        self.checked += other.checked;
        self.implications += other.implications;
        self.met += other.met;
        self.uncertain += other.uncertain;
        self.undecided += other.undecided;
    }
}
