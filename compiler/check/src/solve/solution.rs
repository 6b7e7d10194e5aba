//! A solved set of rules, and reading types out of it.

use rustc_hash::FxHashMap;

use super::arena::{Arena, Con, Node, Substitution, Ty};
use super::graph::{Fate, Graph, stem};
use super::simplify::Simplifier;
use super::{Failure, search};
use crate::{Base, Container, Name, Scheme, Type, TypeVar};

/// The most nodes in one type, written out in full.
const MAX_TYPE_SIZE: usize = 1_000_000;

pub struct Solution<'a> {
    /// The alternative taken at each choice.
    pub picks: Vec<u8>,
    /// Whether the keys of two map types were related.
    pub related_maps: bool,
    arena: Arena<'a>,
    known: Substitution,
    graph: Graph,
}

impl<'a> Solution<'a> {
    pub(super) fn new(
        simplifier: Simplifier<'a>,
        mut graph: Graph,
        picks: Vec<u8>,
    ) -> Result<Solution<'a>, Failure> {
        let Simplifier {
            arena,
            mut known,
            related_maps,
            ..
        } = simplifier;
        let fates = graph.fates(&arena)?;
        for (vertex, fate) in graph.atoms.node_weights_mut().zip(fates) {
            if let Fate::Merged(survivor) = fate {
                vertex.merged = true;
                if survivor != vertex.ty {
                    known.bind(vertex.ty, survivor);
                }
            }
        }
        Ok(Solution {
            picks,
            related_maps,
            arena,
            known,
            graph,
        })
    }

    pub fn reader(&mut self) -> Reader<'_> {
        Reader::new(&self.arena, &mut self.known, &self.graph)
    }

    /// Calls `found` on each solution with these picks, and says whether it asked for more.
    pub(super) fn each_variant(&mut self, found: &mut dyn FnMut(Reader) -> bool) -> bool {
        let mut go_on = true;
        search::each_solution(&self.arena, &mut self.graph, &mut |graph| {
            go_on = found(Reader::new(&self.arena, &mut self.known, graph));
            go_on
        });
        go_on
    }
}

/// Turns nodes into solved types.
pub struct Reader<'a> {
    arena: &'a Arena<'a>,
    known: &'a mut Substitution,
    graph: &'a Graph,
    /// The types read so far, with their sizes. Variables that are not here read as `Unit`.
    done: FxHashMap<Ty, (Type, usize)>,
    /// Kinds for the container variables that are not to be lists.
    kinds: FxHashMap<Ty, Container>,
    /// For the variable of an annotation, the type that it is used at.
    instances: FxHashMap<Ty, Ty>,
    too_large: bool,
}

/// The undetermined parts of a type, in order of first appearance.
#[derive(Default)]
pub struct Unknowns {
    pub vars: Vec<Ty>,
    pub kinds: Vec<Ty>,
}

impl<'a> Reader<'a> {
    fn new(arena: &'a Arena, known: &'a mut Substitution, graph: &'a Graph) -> Reader<'a> {
        Reader {
            arena,
            known,
            graph,
            done: FxHashMap::default(),
            kinds: FxHashMap::default(),
            instances: FxHashMap::default(),
            too_large: false,
        }
    }

    /// Makes the variable `var` read as `ty`.
    pub fn define(&mut self, var: Ty, ty: Type) {
        self.done.insert(var, (ty, 1));
    }

    /// Makes each rigid variable read as its instance, unless it is given another meaning.
    pub fn set_instances(&mut self, instances: &[(Ty, Ty)]) {
        self.instances.extend(instances.iter().copied());
    }

    /// Starts afresh, with the given kinds for container variables.
    pub fn set_kinds(&mut self, kinds: impl Iterator<Item = (Ty, Container)>) {
        self.done.clear();
        self.kinds = kinds.collect();
    }

    /// Whether any type read was beyond the limit on size.
    pub fn is_too_large(&self) -> bool {
        self.too_large
    }

    /// Reads a type, making its undetermined variables parameters. Later reads agree with it.
    pub fn generalise(&mut self, ty: Ty) -> Scheme {
        let vars = self.unknowns(ty).vars;
        let mut taken = rustc_hash::FxHashSet::<Name>::default();
        let mut suffixes = FxHashMap::<&str, usize>::default();
        for (index, &var) in vars.iter().enumerate().rev() {
            let stem = stem(self.arena, var);
            let suffix = suffixes.entry(stem).or_default();
            let mut name = Name::from(stem);
            while !taken.insert(name.clone()) {
                *suffix += 1;
                name = format!("{stem}{suffix}").into();
            }
            self.define(var, Type::Var(TypeVar { index, name }));
        }
        Scheme {
            params: vars.len(),
            ty: self.read(ty),
        }
    }

    pub fn unknowns(&mut self, ty: Ty) -> Unknowns {
        let mut found = Unknowns::default();
        let mut visited = rustc_hash::FxHashSet::default();
        let mut pending = vec![(ty, false)];
        while let Some((ty, is_kind)) = pending.pop() {
            let ty = self.known.resolve(ty);
            match self.arena.node(ty) {
                _ if !visited.insert(ty) => {}
                Node::Con(con, args) => {
                    let args = args.iter().enumerate().rev();
                    pending.extend(args.map(|(i, &arg)| (arg, *con == Con::Container && i == 0)));
                }
                Node::Var(_) if is_kind => found.kinds.push(ty),
                Node::Var(_) | Node::Rigid(_) if self.assigned(ty).is_none() => found.vars.push(ty),
                _ => {}
            }
        }
        found
    }

    pub fn read(&mut self, ty: Ty) -> Type {
        self.read_sized(ty).0
    }

    /// Every base type that `ty` could be, if it is a base type or a variable with a condition.
    pub fn possible_bases(&mut self, ty: Ty) -> Option<Vec<Base>> {
        let ty = self.known.resolve(ty);
        match self.arena.node(ty) {
            Node::Base(base) => Some(vec![*base]),
            _ => Some(self.graph.assigned_domain(ty)?.iter().collect()),
        }
    }

    pub fn arena(&self) -> &'a Arena<'a> {
        self.arena
    }

    /// The node that `ty` stands for.
    pub fn resolve(&mut self, ty: Ty) -> (Ty, &'a Node) {
        let ty = self.known.resolve(ty);
        (ty, self.arena.node(ty))
    }

    fn assigned(&self, var: Ty) -> Option<Base> {
        self.graph.assigned_domain(var)?.iter().next()
    }

    fn read_sized(&mut self, ty: Ty) -> (Type, usize) {
        let (ty, node) = self.resolve(ty);
        match node {
            Node::Base(base) => return (Type::Base(*base), 1),
            Node::Var(_) if let Some(base) = self.assigned(ty) => return (Type::Base(base), 1),
            _ if let Some(done) = self.done.get(&ty) => return done.clone(),
            _ => {}
        }
        let result = match node {
            Node::Con(con, args) => self.read_compound(*con, args),
            // Removing the instance first ends the cycle if it mentions the variable itself.
            _ => match self.instances.remove(&ty) {
                Some(instance) => self.read_sized(instance),
                None => (Type::UNIT, 1),
            },
        };
        self.done.insert(ty, result.clone());
        result
    }

    fn read_compound(&mut self, con: Con, args: &[Ty]) -> (Type, usize) {
        let kind = (con == Con::Container).then(|| match self.resolve(args[0]) {
            (_, Node::Kind(container)) => *container,
            (var, _) => self.kinds.get(&var).copied().unwrap_or(Container::List),
        });
        let mut size = 1;
        let mut part = |index: usize| {
            let (ty, part_size) = self.read_sized(args[index]);
            size += part_size;
            ty
        };
        let ty = match con {
            Con::Pair => Type::pair(part(0), part(1)),
            Con::Sum => Type::sum(part(0), part(1)),
            Con::Fun => Type::fun(part(0), part(1)),
            Con::Map => Type::Map(part(0).into(), part(1).into()),
            Con::Graph => Type::Graph(part(0).into()),
            Con::Container => Type::Container(kind.unwrap_or(Container::List), part(1).into()),
            Con::User(id) => Type::User(id, (0..args.len()).map(part).collect()),
        };
        if size > MAX_TYPE_SIZE {
            self.too_large = true;
            return (Type::UNIT, 1);
        }
        (ty, size)
    }
}
