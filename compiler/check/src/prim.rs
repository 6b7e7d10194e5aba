//! The built-in functions and operators.

macro_rules! prims {
    ($($(#[$doc:meta])* $variant:ident = $name:literal / $arity:literal $access:ident,)*) => {
        /// A built-in function or operator.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Prim {
            $($(#[$doc])* $variant,)*
        }

        impl Prim {
            pub const ALL: &[Prim] = &[$(Prim::$variant,)*];

            /// The name without any `$`, or the operator's usual spelling.
            pub fn name(self) -> &'static str {
                match self {
                    $(Prim::$variant => $name,)*
                }
            }

            /// The number of operands: the parts of the tuple that it takes, or 0 for a constant.
            pub fn arity(self) -> usize {
                match self {
                    $(Prim::$variant => $arity,)*
                }
            }

            pub fn access(self) -> Access {
                match self {
                    $(Prim::$variant => Access::$access,)*
                }
            }

            /// The primitive that `$name` means.
            pub fn from_name(name: &str) -> Option<Prim> {
                let prim = match name {
                    $($name => Prim::$variant,)*
                    _ => return None,
                };
                (prim.access() != Access::Operator).then_some(prim)
            }
        }
    };
}

/// How a program refers to a primitive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Operator,
    /// By a name that the program's own names hide.
    Named,
    /// Only as `$name`.
    Hidden,
}

prims! {
    /// On graphs, overlay.
    Add = "+" / 2 Operator,
    Sub = "-" / 2 Operator,
    /// On graphs, connect.
    Mul = "*" / 2 Operator,
    Div = "/" / 2 Operator,
    Monus = ".-" / 2 Operator,
    IntDiv = "//" / 2 Operator,
    Mod = "mod" / 2 Operator,
    Pow = "^" / 2 Operator,
    Neg = "-~" / 1 Operator,
    Factorial = "!" / 1 Operator,
    /// The second operand is a number or a list of numbers.
    Choose = "choose" / 2 Operator,
    Divides = "divides" / 2 Operator,
    Eq = "==" / 2 Operator,
    Ne = "/=" / 2 Operator,
    Lt = "<" / 2 Operator,
    Gt = ">" / 2 Operator,
    Le = "<=" / 2 Operator,
    Ge = ">=" / 2 Operator,
    And = "/\\" / 2 Operator,
    Or = "\\/" / 2 Operator,
    Implies = "->" / 2 Operator,
    Iff = "<->" / 2 Operator,
    Cons = "::" / 2 Operator,
    Elem = "elem" / 2 Operator,
    Union = "union" / 2 Operator,
    Intersect = "intersect" / 2 Operator,
    Difference = "\\" / 2 Operator,
    Subset = "subset" / 2 Operator,
    Product = "><" / 2 Operator,
    Not = "not" / 1 Named,
    Floor = "floor" / 1 Named,
    Ceiling = "ceiling" / 1 Named,
    /// The absolute value of a number, or the size of a container.
    Abs = "abs" / 1 Named,
    Sqrt = "sqrt" / 1 Named,
    Min = "min" / 2 Named,
    Max = "max" / 2 Named,
    Holds = "holds" / 1 Named,
    Left = "left" / 1 Named,
    Right = "right" / 1 Named,
    List = "list" / 1 Named,
    Bag = "bag" / 1 Named,
    Set = "set" / 1 Named,
    Power = "power" / 1 Named,
    Each = "each" / 2 Named,
    Filter = "filter" / 2 Named,
    Reduce = "reduce" / 3 Named,
    BagCounts = "bagCounts" / 1 Named,
    BagFromCounts = "bagFromCounts" / 1 Named,
    Map = "map" / 1 Named,
    MapToSet = "mapToSet" / 1 Named,
    Insert = "insert" / 3 Named,
    Lookup = "lookup" / 2 Named,
    EmptyGraph = "emptyGraph" / 0 Named,
    Vertex = "vertex" / 1 Named,
    Overlay = "overlay" / 2 Named,
    Connect = "connect" / 2 Named,
    Summary = "summary" / 1 Named,
    Seed = "seed" / 1 Named,
    /// Takes the pair of bounds, and the generator.
    Random = "random" / 2 Named,
    Join = "join" / 1 Hidden,
    Merge = "merge" / 3 Hidden,
    UnsafeBagFromCounts = "unsafeBagFromCounts" / 1 Hidden,
    IsPrime = "isPrime" / 1 Hidden,
    Factor = "factor" / 1 Hidden,
    Frac = "frac" / 1 Hidden,
    Until = "until" / 2 Hidden,
    Crash = "crash" / 1 Hidden,
    LookupSequence = "lookupSequence" / 1 Hidden,
    ExtendSequence = "extendSequence" / 1 Hidden,
}

impl Prim {
    /// Whether it keeps its two sides in Prop position. This includes `divides`.
    pub fn is_comparison(self) -> bool {
        use Prim::*;
        matches!(self, Eq | Ne | Lt | Gt | Le | Ge | Divides)
    }

    /// Whether Prop position extends to its operands.
    pub fn is_connective(self) -> bool {
        matches!(self, Prim::And | Prim::Or | Prim::Implies)
    }
}
