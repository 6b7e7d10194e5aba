//! The standard modules of Disco, as source text.

/// The source of the standard module that `import name` means, if there is one.
pub fn source(name: &str) -> Option<&'static str> {
    MODULES
        .iter()
        .find_map(|&(module, text)| (module == name).then_some(text))
}

/// Every standard module, as its name and its source. Each comes after those it imports.
pub const MODULES: &[(&str, &str)] = &[
    ("list", include_str!("../list.disco")),
    ("product", include_str!("../product.disco")),
    ("container", include_str!("../container.disco")),
    ("num", include_str!("../num.disco")),
    ("prim", include_str!("../prim.disco")),
    ("prop", include_str!("../prop.disco")),
    ("string", include_str!("../string.disco")),
    ("graph", include_str!("../graph.disco")),
    ("oeis", include_str!("../oeis.disco")),
];
