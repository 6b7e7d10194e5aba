//! Describes types to the runtime, which prints, reads and enumerates values by them.

use discoc_check::{Base, Container, Store, Type};
use discoc_ir::Atom;
use discoc_runtime::ty::{Builder, Descriptor, Node, TypeId};
use rustc_hash::FxHashMap;

use crate::body::Body;
use crate::types::unknown;

/// A type variable counts as `Unit`, but keeps its name in the text of a function type.
pub fn descriptor(store: &Store, ty: &Type) -> Descriptor {
    let mut describer = Describer {
        store,
        builder: Builder::default(),
        named: FxHashMap::default(),
    };
    let root = describer.describe(ty);
    describer.builder.finish(root)
}

impl Body<'_> {
    /// The encoded descriptor of a type, in static data.
    pub fn descriptor(&mut self, ty: &Type) -> Atom {
        let bytes = descriptor(self.store, ty).to_bytes();
        self.program().bytes(&bytes)
    }
}

struct Describer<'a> {
    store: &'a Store,
    builder: Builder,
    named: FxHashMap<Type, TypeId>,
}

impl Describer<'_> {
    fn describe(&mut self, ty: &Type) -> TypeId {
        let node = match ty {
            Type::Base(base) => leaf(*base),
            Type::Var(_) if *ty == unknown() => Node::Unknown,
            Type::Var(_) => Node::Unit,
            Type::Pair(first, second) => Node::Pair(self.describe(first), self.describe(second)),
            Type::Sum(left, right) => Node::Sum(self.describe(left), self.describe(right)),
            Type::Fun(argument, result) => Node::Function(
                self.describe(argument),
                self.describe(result),
                self.store.show_type(ty),
            ),
            Type::Container(Container::List, element) => Node::List(self.describe(element)),
            Type::Container(Container::Bag, element) => Node::Bag(self.describe(element)),
            Type::Container(Container::Set, element) => Node::Set(self.describe(element)),
            Type::Map(key, value) => Node::Map(self.describe(key), self.describe(value)),
            Type::Graph(vertex) => Node::Graph(self.describe(vertex)),
            Type::User(..) => return self.named.get(ty).copied().unwrap_or_else(|| self.name(ty)),
        };
        self.builder.add(node)
    }

    /// The node is added before its definition is described, which may lead back to it.
    fn name(&mut self, ty: &Type) -> TypeId {
        let id = self.builder.add(Node::Unknown);
        self.named.insert(ty.clone(), id);
        let definition = self.describe(&self.store.expand(ty));
        self.builder.set(id, Node::Named(definition));
        id
    }
}

fn leaf(base: Base) -> Node {
    match base {
        Base::N => Node::N,
        Base::Z => Node::Z,
        Base::F => Node::F,
        Base::Q => Node::Q,
        Base::Bool => Node::Bool,
        Base::Prop => Node::Prop,
        Base::Char => Node::Char,
        Base::Unit => Node::Unit,
        Base::Void => Node::Void,
        Base::Gen => Node::Gen,
    }
}
