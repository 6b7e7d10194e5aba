//! Facts about definitions that hold at every instance, each worked out once.

pub(crate) mod effect;
mod equations;

use std::rc::Rc;

use discoc_check::{Clause, Def, DefId, Expr, ExprKind, Store};
use rustc_hash::{FxHashMap, FxHashSet};

use effect::Effect;
use equations::Convention;
pub(crate) use equations::{Equation, Shape, equations, is_constant, is_irrefutable};

#[derive(Default)]
pub(crate) struct Analysis {
    facts: FxHashMap<DefId, Rc<Facts>>,
    /// The effect of a call with all its arguments.
    effects: FxHashMap<DefId, Effect>,
    /// Entries of `effects` that assume that a call still being examined raises no error.
    provisional: Vec<DefId>,
    recursive: FxHashMap<DefId, bool>,
    /// For a definition of two clauses, the `reduce` that it amounts to.
    pub loops: FxHashMap<DefId, Option<Rc<Clause>>>,
}

pub(crate) struct Facts {
    pub convention: Convention,
    pub mentions: Vec<DefId>,
}

impl Analysis {
    pub fn facts(&mut self, store: &Store, def: DefId) -> Rc<Facts> {
        let work_out = || Facts {
            convention: Convention::of(&store[def]),
            mentions: mentions_of(&store[def]),
        };
        Rc::clone(self.facts.entry(def).or_insert_with(|| Rc::new(work_out())))
    }

    /// Whether the body of a definition leads back to it.
    pub fn is_recursive(&mut self, store: &Store, def: DefId, body: &Expr) -> bool {
        if let Some(&known) = self.recursive.get(&def) {
            return known;
        }
        let recursive = self.reaches(store, body, def);
        self.recursive.insert(def, recursive);
        recursive
    }

    /// Whether an expression mentions a definition, however indirectly.
    pub fn reaches(&mut self, store: &Store, expr: &Expr, def: DefId) -> bool {
        let mut pending = mentions([expr]);
        let mut reached: FxHashSet<DefId> = pending.iter().copied().collect();
        while let Some(next) = pending.pop().filter(|_| !reached.contains(&def)) {
            pending.extend(
                self.facts(store, next)
                    .mentions
                    .iter()
                    .filter(|&&mention| reached.insert(mention)),
            );
        }
        reached.contains(&def)
    }

    /// Forgets the definitions, and all that lead to them. Gives those that it knew.
    pub fn forget(&mut self, changed: &[DefId]) -> Vec<DefId> {
        let mut pending = changed.to_vec();
        pending.retain(|def| self.facts.contains_key(def));
        if pending.is_empty() {
            return pending;
        }
        let mut users: FxHashMap<DefId, Vec<DefId>> = FxHashMap::default();
        for (&user, facts) in &self.facts {
            facts
                .mentions
                .iter()
                .for_each(|&used| users.entry(used).or_default().push(user));
        }
        let mut forgotten = Vec::new();
        while let Some(def) = pending.pop() {
            self.facts.remove(&def);
            self.effects.remove(&def);
            self.recursive.remove(&def);
            self.loops.remove(&def);
            pending.extend(users.remove(&def).into_iter().flatten());
            forgotten.push(def);
        }
        forgotten
    }
}

/// The top-level names in a definition, each once, in written order.
pub(crate) fn mentions_of(def: &Def) -> Vec<DefId> {
    mentions(def.clauses.iter().map(|clause| &clause.body))
}

fn mentions<'e>(exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<DefId> {
    let (mut found, mut met) = (Vec::new(), FxHashSet::default());
    for expr in exprs {
        expr.walk(&mut |expr| match expr.kind {
            ExprKind::Global(mention, _) if met.insert(mention) => found.push(mention),
            _ => {}
        });
    }
    found
}
