//! Chooses the printed names of bound variables, so that none hides another.

use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;

use crate::ast::{Name, Term};
use crate::names::visit_free_names;

/// The variables of one pattern or binding, each with the name that it is printed by.
pub type Variables = Vec<(Name, Name)>;

#[derive(Default)]
pub struct Scope {
    /// A renamed variable must not capture one of these.
    free: HashSet<Name>,
    /// The printed names of the variables of all enclosing forms.
    reserved: HashSet<Name>,
    /// How many of those variables have each written name.
    copies: HashMap<Name, usize>,
    /// What each written name refers to, innermost last.
    visible: HashMap<Name, Vec<Name>>,
}

impl Scope {
    pub fn around(term: Option<&Term>) -> Scope {
        let mut free = HashSet::new();
        if let Some(term) = term {
            let _ = visit_free_names(term, &mut |name| {
                free.insert(name.clone());
                ControlFlow::Continue(())
            });
        }
        Scope {
            free,
            ..Scope::default()
        }
    }

    /// Picks names for the variables, which enclose everything until they are released.
    pub fn reserve<'a>(&mut self, names: impl IntoIterator<Item = &'a Name>) -> Variables {
        let mut seen = HashSet::new();
        let distinct = names.into_iter().filter(|&name| seen.insert(name));
        distinct
            .map(|name| (name.clone(), self.reserve_one(name)))
            .collect()
    }

    fn reserve_one(&mut self, name: &Name) -> Name {
        let copies = self.copies.entry(name.clone()).or_default();
        let mut suffix = (*copies).max(1);
        *copies += 1;
        let mut printed = name.clone();
        while self.reserved.contains(&printed) || (printed != *name && self.free.contains(&printed))
        {
            printed = format!("{name}{suffix}").into();
            suffix += 1;
        }
        self.reserved.insert(printed.clone());
        printed
    }

    pub fn show(&mut self, variables: &Variables) {
        for (name, printed) in variables {
            self.visible
                .entry(name.clone())
                .or_default()
                .push(printed.clone());
        }
    }

    pub fn hide(&mut self, variables: &Variables) {
        for (name, _) in variables {
            self.visible.get_mut(name).and_then(Vec::pop);
        }
    }

    /// Ends the scope of variables that have been reserved and shown.
    pub fn release(&mut self, groups: &[Variables]) {
        for variables in groups {
            self.hide(variables);
            for (name, printed) in variables {
                self.reserved.remove(printed);
                self.copies
                    .entry(name.clone())
                    .and_modify(|copies| *copies -= 1);
            }
        }
    }

    pub fn printed<'a>(&'a self, name: &'a Name) -> &'a Name {
        self.visible
            .get(name)
            .and_then(|names| names.last())
            .unwrap_or(name)
    }
}
