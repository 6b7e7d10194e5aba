//! What is known of a type part-way through a definition, and how two such types disagree.

use rustc_hash::FxHashSet;

use crate::solve::{Arena, Con, Node, Reader, Ty};
use crate::{Base, Container, Store, Type, TypeVar};

/// The name of a part that is not known. A declared variable keeps its own name.
pub const HOLE: &str = "_";
/// How many nodes of a type are looked at.
const BUDGET: usize = 400;

/// A type in which unknown parts and declared variables are variables.
#[derive(Clone)]
pub struct Sketch {
    pub ty: Type,
    /// For each variable: the rigid variable that it is, or `None` for a hole.
    vars: Vec<Option<Ty>>,
    /// Whether the outermost number type or kind of container could as well be another.
    pub vague: bool,
}

/// Which end of its range a base type is taken at.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Least,
    Greatest,
}

impl Sketch {
    pub fn new(reader: &mut Reader, ty: Ty, end: End) -> Sketch {
        let mut sketcher = Sketcher {
            reader,
            vars: vec![],
            budget: BUDGET,
        };
        let sketched = sketcher.sketch(ty, end);
        let Sketcher { reader, vars, .. } = sketcher;
        let vague = match reader.resolve(ty).1 {
            Node::Con(Con::Container, args) => matches!(reader.resolve(args[0]).1, Node::Var(_)),
            _ => reader
                .possible_bases(ty)
                .is_some_and(|bases| bases.len() > 1),
        };
        Sketch {
            ty: sketched,
            vars,
            vague,
        }
    }

    /// The type as a node, with a fresh variable for each hole.
    pub fn node(&self, arena: &mut Arena) -> Ty {
        let vars: Vec<Ty> = self
            .vars
            .iter()
            .map(|var| var.unwrap_or_else(|| arena.fresh()))
            .collect();
        arena.import(&self.ty, &vars)
    }
}

pub fn is_hole(ty: &Type) -> bool {
    matches!(ty, Type::Var(var) if &*var.name == HOLE)
}

pub fn has_holes(ty: &Type) -> bool {
    is_hole(ty) || ty.parts().into_iter().any(has_holes)
}

struct Sketcher<'a, 'r> {
    reader: &'a mut Reader<'r>,
    vars: Vec<Option<Ty>>,
    budget: usize,
}

impl Sketcher<'_, '_> {
    fn sketch(&mut self, ty: Ty, end: End) -> Type {
        self.budget = self.budget.saturating_sub(1);
        let (ty, node) = self.reader.resolve(ty);
        match node {
            Node::Rigid(name) => self.var(Some(ty), name),
            // Students know a sum by its name, such as `Tree`.
            Node::Con(Con::Sum, _) if let Some(name) = self.reader.arena().name_of_sum(ty) => {
                self.sketch(name, end)
            }
            Node::Con(con, args) if self.budget > 0 => self.compound(*con, args, end),
            _ => match self.reader.possible_bases(ty).as_deref() {
                // The range is within one family exactly when its ends are related.
                Some([least, .., greatest]) if !least.is_subtype_of(*greatest) => {
                    self.var(None, HOLE)
                }
                Some([least, ..]) if end == End::Least => Type::Base(*least),
                Some([.., greatest]) => Type::Base(*greatest),
                _ => self.var(None, HOLE),
            },
        }
    }

    fn compound(&mut self, con: Con, args: &[Ty], end: End) -> Type {
        let flipped = if end == End::Least {
            End::Greatest
        } else {
            End::Least
        };
        match con {
            Con::Pair => Type::pair(self.sketch(args[0], end), self.sketch(args[1], end)),
            Con::Sum => Type::sum(self.sketch(args[0], end), self.sketch(args[1], end)),
            Con::Fun => Type::fun(self.sketch(args[0], flipped), self.sketch(args[1], end)),
            Con::Map => Type::Map(
                self.sketch(args[0], flipped).into(),
                self.sketch(args[1], end).into(),
            ),
            Con::Graph => Type::Graph(self.sketch(args[0], end).into()),
            Con::User(id) => {
                Type::User(id, args.iter().map(|&arg| self.sketch(arg, end)).collect())
            }
            Con::Container => {
                let container = match self.reader.resolve(args[0]).1 {
                    Node::Kind(container) => *container,
                    _ => Container::List,
                };
                Type::Container(container, self.sketch(args[1], end).into())
            }
        }
    }

    fn var(&mut self, rigid: Option<Ty>, name: &str) -> Type {
        self.vars.push(rigid);
        Type::Var(TypeVar {
            index: self.vars.len() - 1,
            name: name.into(),
        })
    }
}

/// The first place where a found type does not fit a needed one.
#[derive(Clone, Debug, PartialEq)]
pub struct Clash {
    pub found: Type,
    pub needed: Type,
    /// Whether the place is the whole of both types.
    pub outermost: bool,
}

impl Clash {
    pub fn between(store: &Store, found: &Type, needed: &Type) -> Option<Clash> {
        find_clash(store, found, needed, true, &mut FxHashSet::default())
    }

    /// Whether both are numbers, and the found one has negatives that the needed one lacks.
    pub fn is_negative(&self) -> bool {
        self.numbers()
            .is_some_and(|(found, needed)| found.has_negatives() && !needed.has_negatives())
    }

    /// Whether both are numbers, and the found one has fractions that the needed one lacks.
    pub fn is_fraction(&self) -> bool {
        self.numbers()
            .is_some_and(|(found, needed)| found.has_fractions() && !needed.has_fractions())
    }

    pub fn numbers(&self) -> Option<(Base, Base)> {
        match (&self.found, &self.needed) {
            (Type::Base(a), Type::Base(b)) if a.is_number() && b.is_number() => Some((*a, *b)),
            _ => None,
        }
    }
}

fn find_clash(
    store: &Store,
    found: &Type,
    needed: &Type,
    outermost: bool,
    met: &mut FxHashSet<(Type, Type)>,
) -> Option<Clash> {
    if !met.insert((found.clone(), needed.clone())) {
        return None;
    }
    let (found, needed) = (store.expand(found), store.expand(needed));
    let mut inner = |a: &Type, b: &Type| find_clash(store, a, b, false, met);
    match (&found, &needed) {
        _ if is_hole(&found) || is_hole(&needed) => None,
        (Type::Base(a), Type::Base(b)) if a.is_subtype_of(*b) => None,
        (Type::Var(a), Type::Var(b)) if a.name == b.name => None,
        (Type::Pair(a1, a2), Type::Pair(b1, b2)) | (Type::Sum(a1, a2), Type::Sum(b1, b2)) => {
            inner(a1, b1).or_else(|| inner(a2, b2))
        }
        (Type::Fun(a1, a2), Type::Fun(b1, b2)) | (Type::Map(a1, a2), Type::Map(b1, b2)) => {
            inner(b1, a1).or_else(|| inner(a2, b2))
        }
        (Type::Container(c, a), Type::Container(d, b)) if c == d => inner(a, b),
        (Type::Graph(a), Type::Graph(b)) => inner(a, b),
        _ => Some(Clash {
            found,
            needed,
            outermost,
        }),
    }
}
