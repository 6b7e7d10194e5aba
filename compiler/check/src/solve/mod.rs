//! Solves the rules that inference collects.
//!
//! Method: Traytel, Berghofer and Nipkow, "Extending Hindley-Milner type inference with coercive
//! structural subtyping" (APLAS 2011), with qualifiers and ordered alternatives.
//!
//! The *first* solution is the one that runs: that of the first combination of alternatives that
//! has any. It is found in near-linear time, without trying combinations:
//! - Alternatives that differ in shape are settled by the shapes of the other rules ([`shape`]).
//! - Those that differ only in sign or fractions are one implication, such as "if the operand of
//!   `.-` has fractions, so has the result". The least solution of the implications ([`graph`])
//!   takes the earlier alternative wherever any solution does.

mod arena;
mod domain;
mod graph;
mod rule;
mod search;
mod shape;
mod simplify;
mod solution;

pub use arena::{Arena, Args, Con, Node, Ty};
pub use rule::{Choice, Qual, Rule};
pub use solution::{Reader, Solution};

use discoc_diagnostics::Kind;
use domain::Domain;
use graph::{Edge, Graph};
use simplify::Simplifier;

/// The most type nodes and rules for one definition. Types can double with each `let`.
pub const MAX_NODES: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Shape,
    Qualifier,
    RigidQualifier,
    Mismatch,
    TooLarge,
}

#[derive(Clone, Copy, Default)]
pub struct Mode {
    /// Whether a variable related to a non-recursive user type may be wider or narrower than it.
    pub expand_names: bool,
    /// Whether related map types must have equal keys.
    pub equal_keys: bool,
}

/// The first solution that keeps user type names, or else the first that expands them.
pub fn with_retry<'a>(arena: &Arena<'a>, rules: &[Rule]) -> Result<(Mode, Solution<'a>), Failure> {
    let solve = |mode| Ok((mode, first(arena, rules, mode)?));
    solve(Mode::default()).or_else(|failure| match failure {
        Failure::Mismatch | Failure::Qualifier if arena.has_names() => solve(Mode {
            expand_names: true,
            ..Mode::default()
        }),
        _ => Err(failure),
    })
}

/// The first solution of `rules`.
pub fn first<'a>(arena: &Arena<'a>, rules: &[Rule], mode: Mode) -> Result<Solution<'a>, Failure> {
    first_with(arena, rules, &[], mode)
}

/// Calls `found` on each solution in order, until it answers `false`.
pub fn each_solution(
    arena: &Arena,
    rules: &[Rule],
    mode: Mode,
    found: &mut dyn FnMut(Reader) -> bool,
) {
    let choices: Vec<Choice> = choices(rules).collect();
    let mut combination = first(arena, rules, mode)
        .ok()
        .map(|solution| solution.picks);
    while let Some(picks) = combination {
        let exact = first_with(arena, rules, &picks, mode);
        if exact.is_ok_and(|mut solution| !solution.each_variant(found)) {
            return;
        }
        // The next combination changes as late a choice as it can.
        combination = (0..picks.len()).rev().find_map(|changed| {
            (picks[changed] + 1..choices[changed].options()).find_map(|pick| {
                let prefix = [&picks[..changed], &[pick]].concat();
                Some(first_with(arena, rules, &prefix, mode).ok()?.picks)
            })
        });
    }
}

/// The first solution whose leading choices are `prefix`.
fn first_with<'a>(
    arena: &Arena<'a>,
    rules: &[Rule],
    prefix: &[u8],
    mode: Mode,
) -> Result<Solution<'a>, Failure> {
    let choices: Vec<Choice> = choices(rules).collect();
    let mut picks: Vec<Option<u8>> = (0..choices.len()).map(|i| prefix.get(i).copied()).collect();
    let mut simplifier = Simplifier::new(arena.clone(), mode);
    for &rule in rules.iter().filter(|rule| matches!(rule, Rule::Has(..))) {
        simplifier.add(rule)?;
    }
    shape::check(&mut simplifier.arena, rules, &mut picks)?;

    let mut picks_left = picks.iter();
    for &rule in rules {
        match rule {
            Rule::Has(..) => {}
            Rule::Either(choice) => add_choice(&mut simplifier, choice, picks_left.next())?,
            _ => simplifier.add(rule)?,
        }
    }
    let edges = simplifier.run()?;

    let mut graph = Graph::new();
    for (small, large) in edges {
        graph.connect(&simplifier.arena, small, large, Edge::Subtype);
    }
    for (&var, &bits) in &simplifier.quals {
        graph.qualify(&simplifier.arena, var, bits);
    }
    let mut tests = Vec::with_capacity(choices.len());
    for (choice, pick) in choices.into_iter().zip(picks) {
        tests.push(match pick {
            Some(pick) => Pick::Made(pick),
            None => connect_choice(&mut simplifier, &mut graph, choice)?,
        });
    }
    graph.settle()?;
    let picks = tests.into_iter().map(|test| test.read(&graph)).collect();
    Solution::new(simplifier, graph, picks)
}

fn choices(rules: &[Rule]) -> impl Iterator<Item = Choice> {
    rules.iter().filter_map(|rule| match rule {
        Rule::Either(choice) => Some(*choice),
        _ => None,
    })
}

/// Adds the picked alternative or, for an open choice, what its numeric alternatives share.
fn add_choice(
    simplifier: &mut Simplifier,
    choice: Choice,
    pick: Option<&Option<u8>>,
) -> Result<(), Failure> {
    use Rule::{Has, Sub};
    let rules = match (pick.copied().flatten(), choice) {
        (Some(pick), _) => choice.option(pick, &mut simplifier.arena),
        (None, Choice::Choose { .. }) => choice.option(0, &mut simplifier.arena),
        (None, Choice::Kind { .. }) => return Ok(()),
        (None, Choice::Pos { a, r } | Choice::Int { a, r } | Choice::Abs { a, r, .. }) => {
            [Has(Qual::Num, a), Sub(a, Ty::Q), Sub(Ty::N, r)].into()
        }
        (None, Choice::Pow { b, r }) => {
            simplifier.keep_atomic(b);
            [Has(Qual::Num, r), Sub(b, Ty::Z), Sub(Ty::N, b)].into()
        }
    };
    rules.into_iter().try_for_each(|rule| simplifier.add(rule))
}

/// How to tell which alternative the first solution takes.
enum Pick {
    Made(u8),
    /// The second if this atom is forced into this set, and otherwise the first.
    SecondIf(Ty, Domain),
}

impl Pick {
    fn read(self, graph: &Graph) -> u8 {
        match self {
            Pick::Made(pick) => pick,
            Pick::SecondIf(atom, cause) => {
                u8::from(graph.domain(atom).is_some_and(|d| d.is_within(cause)))
            }
        }
    }
}

/// Adds what distinguishes the alternatives of an open choice.
fn connect_choice(
    simplifier: &mut Simplifier,
    graph: &mut Graph,
    choice: Choice,
) -> Result<Pick, Failure> {
    let Simplifier { arena, known, .. } = simplifier;
    let (operand, cause, result, effect) = match choice {
        Choice::Pos { a, r } | Choice::Abs { a, r, .. } => {
            (a, Domain::FRACTIONAL, r, Domain::FRACTIONAL)
        }
        Choice::Int { a, r } => (a, Domain::NEGATIVE, r, Domain::NEGATIVE),
        Choice::Pow { b, r } => (b, Domain::NEGATIVE, r, Domain::FRACTIONAL),
        Choice::Choose { .. } => return Ok(Pick::Made(0)),
        Choice::Kind { c, kinds } => {
            let unknown = known.resolve(c);
            if arena.is_var(unknown) {
                known.bind(unknown, kinds[0]);
            }
            let pick = kinds.iter().position(|kind| *kind == known.resolve(c));
            return pick
                .map(|pick| Pick::Made(pick as u8))
                .ok_or(Failure::Mismatch);
        }
    };
    let (operand, result) = (known.head(arena, operand), known.head(arena, result));
    graph.connect(arena, operand, result, Edge::Implies(cause, effect));
    Ok(Pick::SecondIf(operand, cause))
}

impl Failure {
    pub fn kind(self) -> Kind {
        match self {
            Failure::Shape => Kind::ShapeMismatch,
            Failure::Qualifier => Kind::NotQual,
            Failure::RigidQualifier => Kind::QualSkolem,
            Failure::Mismatch => Kind::TypecheckFail,
            Failure::TooLarge => Kind::Limit,
        }
    }
}
