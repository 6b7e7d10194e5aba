//! Any text, as an argument of `main`, at each of many types.

use discoc_runtime::ty::{Builder, Descriptor, Node, TypeId};
use discoc_runtime::{machine, order, print, read};

pub struct Reader {
    types: Descriptor,
}

impl Default for Reader {
    fn default() -> Reader {
        let mut types = Builder::default();
        let leaves = [
            Node::N,
            Node::Z,
            Node::F,
            Node::Q,
            Node::Bool,
            Node::Char,
            Node::Unit,
            Node::Void,
        ];
        let [n, z, _, q, bool, char, unit, _] = leaves.map(|leaf| types.add(leaf));
        let string = types.add(Node::List(char));
        let pair = types.add(Node::Pair(z, bool));
        let triple = types.add(Node::Pair(string, pair));
        let set = types.add(Node::Set(pair));
        let list = types.add(Node::List(q));
        // type Tree = Unit + N * Tree * Tree
        let tree = types.add(Node::Void);
        let children = types.add(Node::Pair(tree, tree));
        let branch = types.add(Node::Pair(n, children));
        let body = types.add(Node::Sum(unit, branch));
        types.set(tree, Node::Named(body));
        for node in [
            Node::Bag(q),
            Node::Bag(list),
            Node::Set(set),
            Node::Map(n, triple),
            Node::Graph(z),
            Node::List(string),
        ] {
            types.add(node);
        }
        Reader {
            types: types.finish(tree),
        }
    }
}

impl Reader {
    /// Panics if the reader does, leaks, or gives a value that does not read back as itself when
    /// printed. Tells at how many types the text was accepted.
    pub fn try_argument(&self, bytes: &[u8]) -> usize {
        let text = String::from_utf8_lossy(bytes);
        let live = machine::live_cells();
        let ids = (0..self.types.nodes().len() as u32).map(TypeId);
        let accepted = ids.filter(|&id| self.reads(id, &text)).count();
        assert_eq!(machine::live_cells(), live, "cells leaked");
        accepted
    }

    fn reads(&self, id: TypeId, text: &str) -> bool {
        let Ok(value) = read::argument(&self.types, id, text) else {
            return false;
        };
        let printed = print::to_string(&self.types, id, &value).expect("a value prints");
        let again = read::argument(&self.types, id, &printed)
            .unwrap_or_else(|why| panic!("{printed}: {why}"));
        assert!(
            order::equal(&value, &again).expect("values compare"),
            "{text} printed as {printed}"
        );
        true
    }
}
