//! The operators, with their spellings, levels and fixities.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Unary(UnaryOp),
    Binary(BinaryOp),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fixity {
    Prefix,
    Postfix,
    Left,
    Right,
    NonAssociative,
}

macro_rules! operators {
    ($name:ident { $($variant:ident = $level:literal $fixity:ident $spellings:expr,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($variant,)*
        }

        impl $name {
            pub const ALL: &[$name] = &[$($name::$variant,)*];

            /// The usual spelling comes first.
            pub fn spellings(self) -> &'static [&'static str] {
                match self {
                    $($name::$variant => &$spellings,)*
                }
            }

            pub fn spelling(self) -> &'static str {
                self.spellings()[0]
            }

            /// A higher level binds more tightly.
            pub fn level(self) -> u8 {
                match self {
                    $($name::$variant => $level,)*
                }
            }

            pub fn fixity(self) -> Fixity {
                match self {
                    $($name::$variant => Fixity::$fixity,)*
                }
            }

            pub fn from_spelling(text: &str) -> Option<$name> {
                $name::ALL.iter().copied().find(|op| op.spellings().contains(&text))
            }
        }
    };
}

operators!(UnaryOp {
    Not = 15 Prefix ["not", "¬"],
    Factorial = 14 Postfix ["!"],
    Neg = 12 Prefix ["-"],
});

operators!(BinaryOp {
    Pow = 13 Right ["^"],
    Choose = 11 NonAssociative ["choose"],
    Product = 10 Right ["><", "⨯"],
    Union = 9 Left ["union", "∪"],
    Intersect = 9 Left ["intersect", "∩"],
    Difference = 9 Left ["\\"],
    Mul = 8 Left ["*"],
    Div = 8 Left ["/"],
    Mod = 8 Left ["mod", "%"],
    IntDiv = 8 Left ["//"],
    Add = 7 Left ["+"],
    Sub = 7 Left ["-"],
    Monus = 7 Left [".-", "∸"],
    Cons = 6 Right ["::"],
    Eq = 5 Right ["=="],
    Ne = 5 Right ["/=", "≠", "!="],
    Lt = 5 Right ["<"],
    Gt = 5 Right [">"],
    Le = 5 Right ["<=", "≤", "=<"],
    Ge = 5 Right [">=", "≥", "=>"],
    Divides = 5 Right ["divides"],
    Subset = 5 Left ["subset", "⊆"],
    Elem = 5 Left ["elem", "∈"],
    And = 4 Right ["/\\", "and", "∧", "&&"],
    Or = 3 Right ["\\/", "or", "∨", "||"],
    Implies = 2 Right ["->", "==>", "→", "implies"],
    Iff = 2 Right ["<->", "<==>", "↔", "iff"],
});

impl BinaryOp {
    /// Whether it can be a link of a chain such as `a < b <= c`.
    pub fn chains(self) -> bool {
        self.level() == 5 && self.fixity() == Fixity::Right
    }
}

impl Operator {
    pub fn spellings(self) -> &'static [&'static str] {
        match self {
            Operator::Unary(op) => op.spellings(),
            Operator::Binary(op) => op.spellings(),
        }
    }

    pub fn level(self) -> u8 {
        match self {
            Operator::Unary(op) => op.level(),
            Operator::Binary(op) => op.level(),
        }
    }

    pub fn fixity(self) -> Fixity {
        match self {
            Operator::Unary(op) => op.fixity(),
            Operator::Binary(op) => op.fixity(),
        }
    }

    /// One of its spellings, with `~` for each operand.
    pub fn as_function(self, spelling: &str) -> String {
        match self.fixity() {
            Fixity::Prefix => format!("{spelling}~"),
            Fixity::Postfix => format!("~{spelling}"),
            _ => format!("~{spelling}~"),
        }
    }
}
