//! The answer to `:type`: a few of a term's types, without those that another makes redundant.

use crate::solve::{self, Arena, Mode, Node, Rule, Ty};
use crate::{Container, Scheme, Store, Type};

/// How many solutions are looked at.
const SOLUTIONS: usize = 16;
/// How many choices of containers are made for each solution. Only the first few are ever shown,
/// and types with different containers never thin each other.
const VARIANTS: usize = 27;

/// The types that `ty` has in the first solutions of `rules`, thinned.
pub fn list_types(arena: &Arena, rules: &[Rule], mode: Mode, ty: Ty) -> Vec<Type> {
    let mut schemes = vec![];
    let mut solutions = 0;
    solve::each_solution(arena, rules, mode, &mut |mut reader| {
        let kinds = reader.unknowns(ty).kinds;
        let variants = 3usize.saturating_pow(kinds.len() as u32);
        for mut variant in 0..variants.min(VARIANTS) {
            reader.set_kinds(kinds.iter().rev().map(|&var| {
                let container = Container::ALL[variant % 3];
                variant /= 3;
                (var, container)
            }));
            schemes.push(reader.generalise(ty));
        }
        solutions += 1;
        solutions < SOLUTIONS
    });
    thin(arena.store, schemes)
}

fn thin(store: &Store, mut rest: Vec<Scheme>) -> Vec<Type> {
    let mut kept = vec![];
    while !rest.is_empty() {
        let current = rest.remove(0);
        if !rest.iter().any(|later| is_subtype(store, later, &current)) {
            rest.retain(|later| !is_subtype(store, &current, later));
            kept.push(current.ty);
        }
    }
    kept
}

/// Variables are paired in order of appearance, and any extra ones of `large` are flexible.
fn is_subtype(store: &Store, small: &Scheme, large: &Scheme) -> bool {
    if large.params <= small.params {
        return store.is_subtype(&small.ty, &large.ty);
    }
    let mut arena = Arena::new(store);
    let vars: Vec<Ty> = (0..large.params)
        .map(|index| match index < small.params {
            true => arena.add(Node::Rigid("a".into())),
            false => arena.fresh(),
        })
        .collect();
    let rule = Rule::Sub(
        arena.import(&small.ty, &vars),
        arena.import(&large.ty, &vars),
    );
    solve::first(&arena, &[rule], Mode::default()).is_ok()
}
