//! Finds the rule to blame for a type error.
//!
//! Rules are in reading order, so the first one that cannot be added to those before it is where a
//! reader would notice the mistake. Solving the earlier ones tells what is known by then.

use std::cell::RefCell;
use std::cmp::Reverse;

use discoc_diagnostics::{Kind, Span};
use discoc_syntax::ast;
use rustc_hash::FxHashMap;

use super::Case;
use super::sketch::{Clash, End, Sketch};
use crate::infer::{Need, NeedId, Operation, Origin, Walker, prims};
use crate::solve::{self, Node, Rule, Solution, Ty};

pub struct Mismatch<'a> {
    pub case: &'a Case<'a>,
    pub walker: &'a Walker<'a>,
    pub kind: Kind,
    pub origin: Origin,
    /// The rule at the other end of the conflict.
    pub cause: Option<(Rule, Origin)>,
    pub found: Sketch,
    pub needed: Sketch,
    pub clash: Option<Clash>,
    /// The terms around the guilty place, innermost first.
    pub path: Vec<&'a ast::Term>,
    solution: RefCell<Solution<'a>>,
    types: FxHashMap<Span, Ty>,
}

impl<'a> Mismatch<'a> {
    /// Blames `origin` if the walk stopped there, and otherwise the first rule that fails.
    pub fn find(
        case: &'a Case<'a>,
        walker: &'a Walker<'a>,
        kind: Kind,
        origin: Option<Origin>,
    ) -> Option<Mismatch<'a>> {
        let (rules, origins) = in_reading_order(walker);
        let solve =
            |rules: &[Rule]| solve::with_retry(&walker.arena, rules).map(|(_, solution)| solution);
        let places: Vec<usize> = (0..rules.len()).collect();
        let sound = places.partition_point(|&last| solve(&rules[..=last]).is_ok());
        let (origin, cause) = match origin {
            Some(origin) => (origin, None),
            None => {
                let origin = *origins.get(sound)?;
                let start = places[..sound]
                    .partition_point(|&start| solve(&rules[start + 1..=sound]).is_err());
                (
                    origin,
                    (start < sound).then(|| (rules[start], origins[start])),
                )
            }
        };
        let mut solution = solve(&rules[..sound]).ok()?;
        let found = Sketch::new(&mut solution.reader(), origin.found, End::Least);
        let needed = Sketch::new(&mut solution.reader(), origin.needed, End::Greatest);
        Some(Mismatch {
            clash: Clash::between(case.store, &found.ty, &needed.ty),
            path: case.subject.path(origin.span),
            solution: RefCell::new(solution),
            types: walker.types.iter().copied().collect(),
            case,
            walker,
            kind,
            origin,
            cause,
            found,
            needed,
        })
    }

    pub fn sketch(&self, ty: Ty) -> Sketch {
        Sketch::new(&mut self.solution.borrow_mut().reader(), ty, End::Least)
    }

    /// What is known of a term's type, with outermost names expanded.
    pub fn type_of(&self, term: &ast::Term) -> Option<crate::Type> {
        let ty = *self.types.get(&term.unparenthesised().span)?;
        Some(self.case.store.expand(&self.sketch(ty).ty))
    }

    /// The guilty term, unless it is a pattern or lies within one.
    pub fn term(&self) -> Option<&'a ast::Term> {
        self.path
            .first()
            .copied()
            .filter(|term| term.span == self.origin.span)
    }

    pub fn need(&self) -> Need {
        self.need_at(self.origin.need)
    }

    pub fn need_at(&self, id: NeedId) -> Need {
        self.walker.needs[id.0]
    }

    /// The need that `need` is a part of, or else itself.
    pub fn root(&self, mut need: Need) -> Need {
        while let Need::Part(whole, _) = need {
            need = self.need_at(whole);
        }
        need
    }

    /// Whether the type is fixed by what is written, rather than by other parts of the term.
    pub fn is_fixed(&self, ty: Ty) -> bool {
        let mut pending = vec![ty];
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(ty) = pending.pop() {
            match self.walker.arena.node(ty) {
                Node::Var(_) => return false,
                Node::Con(_, args) if seen.insert(ty) => pending.extend(args),
                _ => {}
            }
        }
        true
    }

    /// The operation that could not take the guilty operand, whatever its other operands were.
    pub fn refusing_operation(&self) -> Option<Operation> {
        let Need::Operand(operation, Some(index)) = self.need() else {
            return None;
        };
        let mut arena = self.walker.arena.clone();
        let instance = prims::instantiate(operation.prim, &mut arena);
        let mut rules = instance.rules.to_vec();
        rules.push(Rule::Sub(
            self.found.node(&mut arena),
            instance.params[index],
        ));
        solve::with_retry(&arena, &rules)
            .is_err()
            .then_some(operation)
    }
}

/// The rules, with the place of each constructed value before its parts, so that a wrong part of
/// `right(1, 'a')` is blamed rather than the whole.
fn in_reading_order(walker: &Walker) -> (Vec<Rule>, Vec<Origin>) {
    let mut order: Vec<(usize, Reverse<usize>)> = (0..walker.rules.len())
        .map(|at| (at, Reverse(at)))
        .collect();
    for rules in &walker.constructions {
        order[rules.end - 1].0 = rules.start;
    }
    order.sort_unstable();
    order
        .into_iter()
        .map(|(_, Reverse(at))| (walker.rules[at], walker.origins[at]))
        .unzip()
}
