//! The standard modules: what they export, their own properties, and their documentation.

use std::fs;

use crate::support::{Folder, repository, script};

/// Programs depend on there being no other names, since an extra one could clash with theirs.
const EXPORTS: [(&str, &str); 9] = [
    (
        "list",
        "foldr append concat eachlist filterlist take length listCP zipWith",
    ),
    ("product", "fst snd"),
    (
        "container",
        "setSize bagSize setCP bagCP reduceset reducebag unions",
    ),
    ("num", "isPrime factor even odd log lg"),
    ("prim", "crash"),
    ("prop", "holds"),
    ("string", "String unlines"),
    (
        "graph",
        "contains neighbors vertices search search' sequence searchDAG topsort searchFrom' downstream",
    ),
    ("oeis", "lookupSequence extendSequence"),
];

pub fn exports() -> impl Iterator<Item = (&'static str, Vec<String>)> {
    EXPORTS
        .into_iter()
        .map(|(module, names)| (module, names.split(' ').map(str::to_owned).collect()))
}

#[test]
fn each_module_passes_its_properties_and_exports_just_its_documented_names() {
    let manual = fs::read_to_string(repository("docs/library.md")).unwrap();
    for (module, mut expected) in exports() {
        let text = fs::read_to_string(repository(&format!("stdlib/{module}.disco"))).unwrap();
        let outcome = Folder::with("copy.disco", text).script(":load copy.disco\n:names");
        assert_eq!(outcome.stderr, "", "{module}");
        let (tests, listing) = outcome.success().split_once("Loaded.\n").unwrap();
        let lines = listing.lines().filter(|line| !line.is_empty());
        let mut names: Vec<_> = lines
            .filter_map(|line| line.trim_start_matches("type ").split(' ').next())
            .collect();
        names.sort_unstable();
        expected.sort_unstable();
        assert_eq!(names, expected);
        for name in names.into_iter().filter(|&name| name != "String") {
            assert!(
                tests.contains(&format!("  {name}: OK\n")),
                "{name}:\n{tests}"
            );
            assert!(
                manual.contains(&format!("`{name} ")),
                "{name} is not in docs/library.md"
            );
        }
    }
}

#[test]
fn logarithms_crash_with_their_own_reasons() {
    let outcome = script("import num\nlog(0, 0)\nlog(1, 0)\nlg(0)\nfactor(0)");
    assert_eq!(outcome.errors(), ["crash"; 4]);
    let reasons = [
        "base 0 is undefined",
        "for inputs other than 1",
        "Log of Zero",
        "no prime factorization",
    ];
    for (message, reason) in outcome.stderr.split("error[").skip(1).zip(reasons) {
        assert!(
            message.lines().next().unwrap().contains(reason),
            "{message}"
        );
    }
}
