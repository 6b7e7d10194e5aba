//! Types as the running program knows them: a graph of nodes, which has a cycle where a type is
//! recursive. They direct printing, the reading of arguments, and enumeration.

/// A node of one [`Descriptor`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(pub u32);

impl TypeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    N,
    Z,
    F,
    Q,
    Bool,
    Char,
    Unit,
    Void,
    Prop,
    Gen,
    /// A type variable of code that is shared between types. Its values print as `_`.
    Unknown,
    Pair(TypeId, TypeId),
    Sum(TypeId, TypeId),
    List(TypeId),
    Bag(TypeId),
    Set(TypeId),
    Map(TypeId, TypeId),
    Graph(TypeId),
    /// The argument, the result, and the type as it is printed.
    Function(TypeId, TypeId, String),
    /// A user's name for a type. Printing does not look through it for strings and tuples.
    Named(TypeId),
}

const LEAVES: [Node; 11] = [
    Node::N,
    Node::Z,
    Node::F,
    Node::Q,
    Node::Bool,
    Node::Char,
    Node::Unit,
    Node::Void,
    Node::Prop,
    Node::Gen,
    Node::Unknown,
];

/// A type, with every type that it mentions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Descriptor {
    nodes: Vec<Node>,
    root: TypeId,
}

/// Collects nodes. For a recursive type, add any node, describe the parts, then [`Builder::set`].
#[derive(Debug, Default)]
pub struct Builder {
    nodes: Vec<Node>,
}

impl Builder {
    pub fn add(&mut self, node: Node) -> TypeId {
        self.nodes.push(node);
        TypeId(self.nodes.len() as u32 - 1)
    }

    pub fn set(&mut self, id: TypeId, node: Node) {
        self.nodes[id.index()] = node;
    }

    pub fn finish(self, root: TypeId) -> Descriptor {
        Descriptor {
            nodes: self.nodes,
            root,
        }
    }
}

impl Descriptor {
    pub fn root(&self) -> TypeId {
        self.root
    }

    /// Every node, by [`TypeId::index`].
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The node as written, which may be a name.
    pub fn node(&self, id: TypeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// The first node behind any names.
    pub fn resolve(&self, mut id: TypeId) -> TypeId {
        while let Node::Named(target) = self.node(id) {
            id = *target;
        }
        id
    }

    /// The node behind any names.
    pub fn shape(&self, id: TypeId) -> &Node {
        self.node(self.resolve(id))
    }

    /// Whether the type is a list of characters, under any names.
    pub fn is_string(&self, id: TypeId) -> bool {
        matches!(self.shape(id), Node::List(element) if *self.shape(*element) == Node::Char)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = self.root.0.to_le_bytes().to_vec();
        for node in &self.nodes {
            let (tag, words): (usize, &[u32]) = match node {
                Node::Pair(a, b) => (11, &[a.0, b.0]),
                Node::Sum(a, b) => (12, &[a.0, b.0]),
                Node::List(a) => (13, &[a.0]),
                Node::Bag(a) => (14, &[a.0]),
                Node::Set(a) => (15, &[a.0]),
                Node::Map(a, b) => (16, &[a.0, b.0]),
                Node::Graph(a) => (17, &[a.0]),
                Node::Function(a, b, text) => (18, &[a.0, b.0, text.len() as u32]),
                Node::Named(a) => (19, &[a.0]),
                leaf => (
                    LEAVES.iter().take_while(|other| *other != leaf).count(),
                    &[],
                ),
            };
            bytes.push(tag as u8);
            bytes.extend(words.iter().flat_map(|word| word.to_le_bytes()));
            if let Node::Function(_, _, text) = node {
                bytes.extend(text.as_bytes());
            }
        }
        bytes
    }

    /// Reads what [`Descriptor::to_bytes`] wrote, and panics on anything else.
    pub fn from_bytes(mut bytes: &[u8]) -> Descriptor {
        let root = take_id(&mut bytes);
        let mut nodes = Vec::new();
        while let Some(&tag) = bytes.split_off_first() {
            let mut id = || take_id(&mut bytes);
            nodes.push(match tag {
                11 => Node::Pair(id(), id()),
                12 => Node::Sum(id(), id()),
                13 => Node::List(id()),
                14 => Node::Bag(id()),
                15 => Node::Set(id()),
                16 => Node::Map(id(), id()),
                17 => Node::Graph(id()),
                18 => {
                    let (argument, result, length) = (id(), id(), id().index());
                    let text = bytes.split_off(..length).expect("the descriptor is whole");
                    Node::Function(argument, result, String::from_utf8_lossy(text).into())
                }
                19 => Node::Named(id()),
                leaf => LEAVES[usize::from(leaf)].clone(),
            });
        }
        Descriptor { nodes, root }
    }
}

fn take_id(bytes: &mut &[u8]) -> TypeId {
    let (word, rest) = bytes.split_first_chunk().expect("the descriptor is whole");
    *bytes = rest;
    TypeId(u32::from_le_bytes(*word))
}
