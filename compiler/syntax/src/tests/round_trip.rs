//! Printing a term and parsing the result gives the term back.
//!
//! Terms are generated as fully parenthesised text, so their shape does not depend on the
//! printer's or the parser's idea of precedence.

use discoc_diagnostics::FileId;
use fastrand::Rng;

use super::term;
use crate::ast::{BinaryOp, Term};
use crate::{highlight, is_unfinished, parse_module};

struct Generator {
    rng: Rng,
    /// Every bound variable is distinct, so that the printer renames none.
    variables: usize,
}

impl Generator {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.rng.usize(..choices.len())].to_owned()
    }

    fn variable(&mut self) -> String {
        self.variables += 1;
        format!("v{}", self.variables)
    }

    /// Fills each hole of a template: `E` a term, `P` a pattern, `Y` a type, `V` a new variable,
    /// `O` an operator and `C` a comparison.
    fn fill(&mut self, templates: &[&str], depth: usize) -> String {
        let template = self.pick(templates);
        let operator = |rng: &mut Rng, chains: bool| {
            let ops: Vec<_> = BinaryOp::ALL
                .iter()
                .filter(|op| !chains || op.chains())
                .collect();
            rng.choice(rng.clone().choice(ops).unwrap().spellings())
                .unwrap()
                .to_string()
        };
        let fill_hole = |c| match c {
            'E' => format!("({})", self.term(depth - 1)),
            'P' => format!("({})", self.pattern(depth - 1)),
            'Y' => format!("({})", self.ty(depth - 1)),
            'V' => self.variable(),
            'O' | 'C' => operator(&mut self.rng, c == 'C'),
            _ => c.to_string(),
        };
        template.chars().map(fill_hole).collect()
    }

    fn term(&mut self, depth: usize) -> String {
        if depth == 0 || self.rng.usize(..8) == 0 {
            let leaves = [
                "x",
                "v1",
                "0",
                "17",
                "2.5",
                "0.1[6]",
                "T",
                "unit",
                r"'\n'",
                r#""é\"\1\&2""#,
                "$crash",
                "[]",
                "{}",
            ];
            return self.pick(&leaves);
        }
        let templates = [
            "E O E",
            "E O E",
            "E O E",
            "E O E",
            "E O E",
            "E C E C E",
            "-E",
            "E!",
            "x E",
            "(x E) E",
            "x(E, E)",
            "(E, E, E)",
            "E : Y",
            r"\P. E",
            "forall P : Y, P in E. E",
            "exists P in E. E",
            "let V = E, V : Y = E in E",
            "[E, E]",
            "{E, E .. E}",
            "⟅E # E, E⟆",
            "[E | V in E, E]",
            "{? E if E let V = E, E when E is P, E otherwise ?}",
            "count Y",
            "x(~mod~, -~, ~!)",
        ];
        self.fill(&templates, depth)
    }

    fn pattern(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.fill(&["V", "_", "3", "false", "'a'", "\"é\"", "[]"], 1);
        }
        let templates = [
            "V",
            "(P, P)",
            "[P, P]",
            "P :: P",
            "left P",
            "right(P, P)",
            "P : Y",
            "-P",
            "P / P",
            "2 * (V + 1)",
            "(V - (1 - 2)) * 3",
            "1 + (2 * V)",
        ];
        self.fill(&templates, depth)
    }

    fn ty(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.pick(&["N", "F", "Bool", "Tree"]);
        }
        self.fill(
            &["Z", "Y -> Y", "Y + Y", "Y * Y", "List(Y)", "Map(Y, Y)"],
            depth,
        )
    }
}

/// The tree's debugging form, without spans or parentheses.
fn shape(term: &Term) -> String {
    let mut text = format!("{term:?}");
    let mut pieces = text.split("Span {");
    let first = pieces.next().unwrap().to_owned();
    text = pieces.fold(first, |text, piece| text + piece.split_once('}').unwrap().1);

    const PAREN: &str = "Term { span: , kind: Paren(";
    let (mut shape, mut open, mut rest) = (String::new(), Vec::new(), text.as_str());
    while let Some(c) = rest.chars().next() {
        let mut length = c.len_utf8();
        match c {
            'T' if rest.starts_with(PAREN) => {
                open.push(true);
                length = PAREN.len();
            }
            ')' if open.pop() == Some(true) => length = ") }".len(),
            _ => {
                open.extend((c == '(').then_some(false));
                shape.push(c);
            }
        }
        rest = &rest[length..];
    }
    shape
}

#[test]
fn printing_then_parsing_gives_the_term_back() {
    for seed in 0..2000 {
        let text = Generator {
            rng: Rng::with_seed(seed),
            variables: 0,
        }
        .term(4);
        let original = term(&text);
        let printed = original.to_string();
        assert_eq!(
            shape(&term(&printed)),
            shape(&original),
            "seed {seed}: {text} printed as {printed}"
        );
    }
}

#[test]
fn any_soup_of_tokens_gets_an_answer_with_sound_places() {
    let words: Vec<&str> = "x f λx λ 1 2.5 N F T List count let in if is then else otherwise forall type \
        import using mod elem ( ) ( ) [ ] { } {? ?} ⟅ | | || , , : :: = = . .. .- <- -> \\ + - * ^ ! ¬ < # \
        ~ _ $ ' \" “ ’ ; é \\^ -- \n \n \n||| \n!!!"
        .split(' ')
        .collect();
    let mut rng = Rng::with_seed(1);
    for _ in 0..20_000 {
        let word = |rng: &mut Rng| {
            [
                *rng.choice(&words).unwrap(),
                if rng.bool() { " " } else { "" },
            ]
        };
        let text: String = (0..rng.usize(..10)).flat_map(|_| word(&mut rng)).collect();
        let outcome = std::panic::catch_unwind(|| {
            is_unfinished(&text);
            assert!(
                highlight(&text)
                    .iter()
                    .all(|(range, _)| text.get(range.clone()).is_some())
            );
            for error in parse_module(FileId(0), &text).diagnostics {
                assert!(!error.labels.is_empty());
                assert!(
                    error
                        .labels
                        .iter()
                        .all(|label| text.get(label.span.range()).is_some())
                );
                error.helps.iter().for_each(|help| drop(help.apply(&text)));
            }
        });
        assert!(outcome.is_ok(), "{text:?}");
    }
}
