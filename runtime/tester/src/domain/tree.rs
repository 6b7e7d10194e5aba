//! A value taken apart for shrinking, as a tree with a number at each node.

use discoc_runtime::{Result, Side, Value, number};
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::{Domain, Shape, ShapeId};

#[derive(Clone, PartialEq)]
pub(super) struct Tree {
    pub(super) shape: ShapeId,
    /// A number, a Bool, a character or the side of a sum; otherwise 0.
    pub(super) number: BigRational,
    /// The halves of a pair, the content of a sum, or the entries of a container.
    pub(super) parts: Vec<Tree>,
}

/// The way to a node: its column, then the index of a part at each level.
pub(super) type Path = Vec<usize>;

impl Tree {
    pub(super) fn of(domain: &Domain, shape: ShapeId, value: &Value) -> Result<Tree> {
        let (number, parts) = match domain.nodes[shape].shape {
            Shape::Bool | Shape::Char | Shape::Number { .. } => {
                (number::to_rational(value), Vec::new())
            }
            Shape::Pair(first, second) => {
                let halves = value.unpair();
                (
                    BigRational::zero(),
                    vec![(first, halves.0), (second, halves.1)],
                )
            }
            Shape::Sum(left, right) => match value.as_sum() {
                (Side::Left, content) => (BigRational::zero(), vec![(left, content)]),
                (Side::Right, content) => (BigRational::one(), vec![(right, content)]),
            },
            other => {
                let entries = domain.entries(shape, value)?;
                (
                    BigRational::zero(),
                    other.entry().into_iter().cycle().zip(entries).collect(),
                )
            }
        };
        let parts = parts
            .iter()
            .map(|(shape, part)| Tree::of(domain, *shape, part))
            .collect::<Result<_>>()?;
        Ok(Tree {
            shape,
            number,
            parts,
        })
    }

    pub(super) fn value(&self, domain: &Domain) -> Result<Value> {
        let parts: Vec<Value> = self
            .parts
            .iter()
            .map(|part| part.value(domain))
            .collect::<Result<_>>()?;
        Ok(match domain.nodes[self.shape].shape {
            Shape::Bool | Shape::Char | Shape::Number { .. } => {
                number::from_rational(self.number.clone())
            }
            Shape::Unit => Value::unit(),
            Shape::Pair(..) => Value::pair(parts[0].clone(), parts[1].clone()),
            Shape::Sum(..) => Value::sum(
                if self.number.is_zero() {
                    Side::Left
                } else {
                    Side::Right
                },
                parts[0].clone(),
            ),
            _ => domain.assemble(self.shape, parts)?,
        })
    }
}

/// The nodes in preorder.
pub(super) fn nodes(trees: &[Tree]) -> Vec<&Tree> {
    let (mut found, mut pending) = (Vec::new(), trees.iter().rev().collect::<Vec<_>>());
    while let Some(tree) = pending.pop() {
        found.push(tree);
        pending.extend(tree.parts.iter().rev());
    }
    found
}

pub(super) fn paths(trees: &[Tree]) -> Vec<Path> {
    let under = |(index, tree): (usize, &Tree)| {
        let deeper = std::iter::once(Path::new()).chain(paths(&tree.parts));
        deeper.map(move |rest| [vec![index], rest].concat())
    };
    trees.iter().enumerate().flat_map(under).collect()
}

pub(super) fn at<'a>(trees: &'a [Tree], path: &[usize]) -> Option<&'a Tree> {
    path[1..]
        .iter()
        .try_fold(trees.get(path[0])?, |tree, &index| tree.parts.get(index))
}

pub(super) fn at_mut<'a>(trees: &'a mut [Tree], path: &[usize]) -> Option<&'a mut Tree> {
    path[1..]
        .iter()
        .try_fold(trees.get_mut(path[0])?, |tree, &index| {
            tree.parts.get_mut(index)
        })
}

pub(super) fn replace(trees: &mut [Tree], old: &Tree, new: &Tree) {
    for tree in trees {
        if tree == old {
            tree.clone_from(new)
        } else {
            replace(&mut tree.parts, old, new)
        }
    }
}

/// Fewer nodes come first, then simpler numbers from the left.
pub(super) fn weight(row: &[Tree]) -> impl Ord + '_ {
    let nodes = nodes(row);
    let numbers = nodes.iter().map(|node| {
        (
            node.number.denom(),
            node.number.numer().magnitude(),
            node.number.is_negative(),
        )
    });
    (nodes.len(), numbers.collect::<Vec<_>>())
}
