//! The kinds of error and warning. Their names are public: scripts match on them.

macro_rules! kinds {
    ($($variant:ident = $name:literal,)*) => {
        /// What `error[KIND]` or `warning[KIND]` names, and `discoc explain` explains.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Kind {
            $($variant,)*
        }

        impl Kind {
            pub const ALL: &[Kind] = &[$(Kind::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Kind::$variant => $name,)*
                }
            }
        }
    };
}

kinds! {
    Syntax = "syntax",
    Unbound = "unbound",
    Ambiguous = "ambiguous",
    MissingType = "missingtype",
    DupSig = "dup-sig",
    DupDef = "dup-def",
    DupTydef = "dup-tydef",
    NumArgs = "num-args",
    NoTydef = "no-tydef",
    NumArgsType = "num-args-type",
    CycTy = "cyc-ty",
    UnboundTyvar = "unbound-tyvar",
    NoPolyRec = "no-poly-rec",
    WildcardExpr = "wildcard-expr",
    EmptyCase = "empty-case",
    Nonlinear = "nonlinear",
    NoSearch = "no-search",
    NotCon = "notcon",
    PatternType = "pattern-type",
    ShapeMismatch = "shape-mismatch",
    NotQual = "not-qual",
    QualSkolem = "qual-skolem",
    TypecheckFail = "typecheck-fail",
    DivByZero = "div-by-zero",
    NoMatch = "no-match",
    InfiniteLoop = "infinite-loop",
    Crash = "crash",
    Overflow = "overflow",
    Undefined = "undefined",
    ModuleNotFound = "module-not-found",
    ImportCycle = "import-cycle",
    NoTable = "no-table",
    Command = "command",
    Io = "io",
    Encoding = "encoding",
    Link = "link",
    Limit = "limit",
    Interrupted = "interrupted",
    Coverage = "coverage",
    Unreachable = "unreachable",
    UnusedProperty = "unused-property",
    Oeis = "oeis",
}

impl Kind {
    pub fn from_name(name: &str) -> Option<Kind> {
        Kind::ALL.iter().copied().find(|kind| kind.name() == name)
    }
}
