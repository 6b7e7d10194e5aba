//! The types of the primitives.

use smallvec::{SmallVec, smallvec};

use crate::Prim;
use crate::solve::{Arena, Choice, Con, Qual, Rule, Ty};

/// One use of a primitive, with variables of its own.
pub struct Instance {
    /// One type for each operand.
    pub params: SmallVec<[Ty; 3]>,
    pub result: Ty,
    pub rules: SmallVec<[Rule; 2]>,
}

impl Instance {
    /// The type of the primitive as a value.
    pub fn ty(&self, arena: &mut Arena) -> Ty {
        if self.params.is_empty() {
            return self.result;
        }
        let argument = arena.tuple(&self.params);
        arena.fun(argument, self.result)
    }
}

pub fn instantiate(prim: Prim, arena: &mut Arena) -> Instance {
    use Prim::*;
    use Rule::{Either, Has};

    // Variables are made in alphabetical order, which fixes the order of solutions. One that a
    // primitive does not use costs nothing more.
    let [a, b, c, r] = [(); 4].map(|()| arena.fresh());
    let [n, boolean] = [Ty::N, Ty::BOOL];
    let kind = |kinds| Either(Choice::Kind { c, kinds });
    let unordered = kind([Ty::BAG, Ty::SET]);

    macro_rules! ty {
        (($x:tt * $y:tt)) => { ty!(@ pair, $x, $y) };
        (($x:tt + $y:tt)) => { ty!(@ sum, $x, $y) };
        (($x:tt -> $y:tt)) => { ty!(@ fun, $x, $y) };
        ([List $x:tt]) => { ty!(@ container, {Ty::LIST}, $x) };
        ([Bag $x:tt]) => { ty!(@ container, {Ty::BAG}, $x) };
        ([Set $x:tt]) => { ty!(@ container, {Ty::SET}, $x) };
        ([Graph $x:tt]) => {{ let args = smallvec![ty!($x)]; arena.con(Con::Graph, args) }};
        ([Map $x:tt $y:tt]) => {{ let args = smallvec![ty!($x), ty!($y)]; arena.con(Con::Map, args) }};
        ([$kind:ident $x:tt]) => { ty!(@ container, $kind, $x) };
        (@ $make:ident, $x:tt, $y:tt) => {{ let (x, y) = (ty!($x), ty!($y)); arena.$make(x, y) }};
        ({$atom:expr}) => { $atom };
        ($atom:ident) => { $atom };
    }
    macro_rules! sig {
        ($($param:tt),* => $result:tt $(; $($rule:expr),+)?) => {
            Instance {
                params: smallvec![$(ty!($param)),*],
                result: ty!($result),
                rules: smallvec![$($($rule),+)?],
            }
        };
    }

    match prim {
        Add | Mul => sig!(a, a => a; Has(Qual::Num, a)),
        Sub => sig!(a, a => a; Has(Qual::Sub, a)),
        Neg => sig!(a => a; Has(Qual::Sub, a)),
        Div => sig!(a, a => a; Has(Qual::Div, a)),
        Monus => sig!(a, a => r; Either(Choice::Pos { a, r })),
        IntDiv => sig!(a, a => r; Either(Choice::Int { a, r })),
        Floor | Ceiling => sig!(a => r; Either(Choice::Int { a, r })),
        Abs => sig!(a => r; Either(Choice::Abs { a, r, sized: ty!([c b]) })),
        Mod => sig!(a, a => a; Rule::Sub(a, Ty::Z)),
        Pow => sig!(a, b => r; Rule::Sub(a, r), Either(Choice::Pow { b, r })),
        Factorial | Sqrt => sig!(n => n),
        Choose => sig!(n, a => n; Either(Choice::Choose { a })),
        Divides => sig!(a, a => boolean; Has(Qual::Num, a)),
        Eq | Ne | Lt | Gt | Le | Ge => sig!(a, a => boolean; Has(Qual::Cmp, a)),
        Min | Max => sig!(a, a => a; Has(Qual::Cmp, a)),
        And | Or | Implies | Iff => sig!(a, a => a; Has(Qual::Bool, a)),
        Not => sig!(a => a; Has(Qual::Bool, a)),
        Holds => sig!({Ty::PROP} => boolean),
        Left => sig!(a => (a + b)),
        Right => sig!(b => (a + b)),
        Cons => sig!(a, [List a] => [List a]),
        List => sig!([c a] => [List a]),
        Bag => sig!([c a] => [Bag a]; Has(Qual::Cmp, a)),
        Set => sig!([c a] => [Set a]; Has(Qual::Cmp, a)),
        Elem => sig!(a, [c a] => boolean; Has(Qual::Cmp, a)),
        Union | Intersect | Difference => sig!([c a], [c a] => [c a]; unordered),
        Subset => sig!([c a], [c a] => boolean; unordered),
        Power => sig!([c a] => [c [c a]]; Has(Qual::Cmp, a), kind([Ty::SET, Ty::BAG])),
        Product => sig!([c a], [c b] => [c (a * b)]),
        Each => sig!((a -> b), [c a] => [c b]),
        Filter => sig!((a -> boolean), [c a] => [c a]),
        Reduce => sig!(((a * a) -> a), a, [c a] => a),
        BagCounts => sig!([Bag a] => [Set (a * n)]),
        BagFromCounts => sig!([c (a * n)] => [Bag a]; Has(Qual::Cmp, a)),
        UnsafeBagFromCounts => sig!([c (a * n)] => [Bag a]),
        Map => sig!([Set (a * b)] => [Map a b]; Has(Qual::Simple, a)),
        MapToSet => sig!([Map a b] => [Set (a * b)]; Has(Qual::Simple, a)),
        Insert => sig!(a, b, [Map a b] => [Map a b]; Has(Qual::Simple, a)),
        Lookup => sig!(a, [Map a b] => ({Ty::UNIT} + b); Has(Qual::Simple, a)),
        EmptyGraph => Instance {
            params: smallvec![],
            ..instantiate(Vertex, arena)
        },
        Vertex => sig!(a => [Graph a]; Has(Qual::Simple, a)),
        Overlay | Connect => sig!([Graph a], [Graph a] => [Graph a]; Has(Qual::Simple, a)),
        Summary => sig!([Graph a] => [Map a [Set a]]; Has(Qual::Simple, a)),
        Seed => sig!(n => {Ty::GEN}),
        Random => sig!((n * n), {Ty::GEN} => (n * {Ty::GEN})),
        Join => sig!([c [c a]] => [c a]),
        Merge => sig!(((n * n) -> n), [c a], [c a] => [c a]; unordered),
        IsPrime => sig!(n => boolean),
        Factor => sig!(n => [Bag n]),
        Frac => sig!({Ty::Q} => ({Ty::Z} * n)),
        Until => sig!(n, [List n] => [List n]),
        Crash => sig!([List {Ty::CHAR}] => a),
        LookupSequence => sig!([List n] => ({Ty::UNIT} + [List {Ty::CHAR}])),
        ExtendSequence => sig!([List n] => [List n]),
    }
}
