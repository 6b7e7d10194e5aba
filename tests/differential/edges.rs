//! Every arithmetic operator on every pair of numbers at the edges of a machine word.
//!
//! Random programs meet these pairs only by luck, and a missing overflow check shows on few.

const BINARY: [&str; 12] = [
    "+", "-", "*", "/", ".-", "//", "mod", "divides", "==", "<", "<=", ">",
];
const UNARY: [&str; 7] = [
    "-x",
    "abs(x)",
    "floor(x)",
    "ceiling(x)",
    "x ^ 2",
    "x ^ 3",
    "x * x + x",
];
/// The compiler treats a known operand specially.
const CONSTANTS: [&str; 7] = [
    "1",
    "2",
    "3",
    "8",
    "1000000007",
    "4294967296",
    "4611686018427387903",
];

const NATURALS: &str =
    "1, 2, 7, 2^31 - 1, 2^31, 2^32, 2^32 + 1, 2^61, 2^62 - 1, 2^62, 2^62 + 1, 2^63, 2^64";
const FRACTIONS: &str = "1, 2^62 - 1, 2^62, 1/2, 7/3, 2^31/3, 3/2^32, (2^62 - 1)/2, 1/(2^62 - 1), 2^62/3, 3/2^62, (2^62 - 1)/(2^62 - 2), 2^64/(2^63 + 1)";

/// One program for each number type.
pub fn programs() -> Vec<String> {
    let types = [
        ("N", NATURALS, false),
        ("Z", NATURALS, true),
        ("F", FRACTIONS, false),
        ("Q", FRACTIONS, true),
    ];
    types
        .map(|(ty, positives, signed)| program(ty, positives, signed))
        .into()
}

fn program(ty: &str, positives: &str, signed: bool) -> String {
    let mut numbers = vec![];
    for number in positives.split(", ") {
        numbers.push(format!("abs({number})"));
        numbers.extend(signed.then(|| format!("-({number})")));
    }
    let mut lines = vec![
        "using NoStdLib".to_owned(),
        format!("nonzero : List({ty})\nnonzero = [{}]", numbers.join(", ")),
        format!("all : List({ty})\nall = 0 :: nonzero"),
    ];
    let mut constants: Vec<_> = CONSTANTS.map(String::from).into();
    constants.extend(
        ["(-1)", "(-4)", "(-7)"]
            .map(String::from)
            .into_iter()
            .filter(|_| signed),
    );
    for op in BINARY
        .into_iter()
        .filter(|op| *op != "mod" || positives == NATURALS)
    {
        let rights = if ["/", "//", "mod"].contains(&op) {
            "nonzero"
        } else {
            "all"
        };
        lines.push(format!("[x {op} y | x in all, y in {rights}]"));
        if positives == NATURALS {
            let uses: Vec<_> = constants
                .iter()
                .map(|c| format!("x {op} {c}, {c} {op} x"))
                .collect();
            lines.push(format!("[({}) | x in nonzero]", uses.join(", ")));
        }
    }
    lines.push(format!("[({}) | x in all]", UNARY.join(", ")));
    lines.join("\n")
}
