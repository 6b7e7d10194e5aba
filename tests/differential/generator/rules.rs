//! Reads `rules.txt`, whose heading explains its notation, and fills in its templates.

use std::sync::LazyLock;

use discoc_check::{Container, Type};

use super::literals::brackets;
use super::{Generator, types};

const MOST_WEIGHT: usize = 40;

static RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    let lines = include_str!("rules.txt").lines();
    let lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines
        .flat_map(for_each_container)
        .map(|line| Rule::parse(&line))
        .collect()
});

struct Rule {
    weight: usize,
    result: Type,
    pieces: Vec<Piece>,
}

enum Piece {
    Text(String),
    Choice(Vec<String>),
    Name(char),
    Expression(Type, Vec<(char, Type)>),
    Ascribed(Type),
    Literal(Type),
    Nonzero(Type),
    Type(Type),
    Below(usize),
}

/// What the letters of one rule stand for.
type Letters = [Option<Type>; 26];

fn for_each_container(line: &str) -> Vec<String> {
    let instance = |letter: &str, container: Container| {
        let (open, close) = brackets(container);
        line.replace(letter, &format!("{}(", container.name()))
            .replace('⟦', open)
            .replace('⟧', close)
    };
    if line.contains("C(") {
        Container::ALL
            .map(|container| instance("C(", container))
            .into()
    } else if line.contains("U(") {
        [Container::Bag, Container::Set]
            .map(|container| instance("U(", container))
            .into()
    } else {
        vec![line.to_owned()]
    }
}

impl Rule {
    fn parse(line: &str) -> Rule {
        let (head, mut rest) = line.split_once(" ⇒ ").expect("a rule has an arrow");
        let (weight, result) = head.split_once(' ').expect("a rule has a weight");
        let mut pieces = vec![];
        while !rest.is_empty() {
            let (piece, after) = Piece::parse(rest);
            pieces.push(piece);
            rest = after;
        }
        Rule {
            weight: weight.parse().expect("a weight"),
            result: types::parse(result),
            pieces,
        }
    }
}

impl Piece {
    fn parse(text: &str) -> (Piece, &str) {
        if let Some(text) = text.strip_prefix('«') {
            let (hole, rest) = text.split_once('»').expect("a hole is closed");
            (Piece::parse_hole(hole), rest)
        } else if let Some(text) = text.strip_prefix('‹') {
            let (options, rest) = text.split_once('›').expect("a choice is closed");
            (
                Piece::Choice(options.split('¦').map(String::from).collect()),
                rest,
            )
        } else if let [b'@', letter, ..] = text.as_bytes() {
            (Piece::Name(char::from(*letter)), &text[2..])
        } else {
            let (plain, rest) = text.split_at(text.find(['«', '‹', '@']).unwrap_or(text.len()));
            (Piece::Text(plain.into()), rest)
        }
    }

    fn parse_hole(hole: &str) -> Piece {
        match hole.split_at(1) {
            ("~", ty) => Piece::Ascribed(types::parse(ty)),
            ("=", ty) => Piece::Literal(types::parse(ty)),
            ("!", ty) => Piece::Nonzero(types::parse(ty)),
            (":", ty) => Piece::Type(types::parse(ty)),
            ("<", bound) => Piece::Below(bound.parse().expect("a bound")),
            _ => {
                let (ty, variables) = hole.split_once(" | ").unwrap_or((hole, ""));
                let variable =
                    |text: &str| (char::from(text.as_bytes()[0]), types::parse(&text[2..]));
                Piece::Expression(
                    types::parse(ty),
                    variables.split_terminator(", ").map(variable).collect(),
                )
            }
        }
    }
}

/// Whether a rule's type can be made into `ty`, by giving meanings to its letters.
fn unify(general: &Type, ty: &Type, letters: &mut Letters) -> bool {
    match (general, ty) {
        (Type::Var(variable), _) => {
            types::admits(types::letter(variable), ty)
                && letters[variable.index].get_or_insert_with(|| ty.clone()) == ty
        }
        (Type::Base(_), _) => general == ty,
        (Type::Container(a, _), Type::Container(b, _)) if a != b => false,
        _ => {
            std::mem::discriminant(general) == std::mem::discriminant(ty)
                && general
                    .parts()
                    .into_iter()
                    .zip(ty.parts())
                    .all(|(a, b)| unify(a, b, letters))
        }
    }
}

impl Generator {
    /// An expression made by one of the rules for its type.
    pub(super) fn by_rule(&mut self, ty: &Type, size: usize) -> String {
        let (rule, mut letters) = loop {
            // Drawing until one applies gives each its weight among those that do.
            let rule = &RULES[self.random.usize(..RULES.len())];
            let generic = matches!(&rule.result, Type::Var(variable) if "ao".contains(types::letter(variable)));
            if self.random.usize(..MOST_WEIGHT) >= rule.weight
                || generic && !self.chance(self.plumbing)
            {
                continue;
            }
            let mut letters = Letters::default();
            if unify(&rule.result, ty, &mut letters) {
                break (rule, letters);
            }
        };
        let is_hole = |piece: &&Piece| matches!(piece, Piece::Expression(..) | Piece::Ascribed(_));
        let (mut holes, mut size) = (
            rule.pieces.iter().filter(is_hole).count(),
            size.saturating_sub(1),
        );
        let suffix = self.fresh("");
        let mut text = String::from("(");
        for piece in &rule.pieces {
            let share = if is_hole(&piece) {
                self.share(&mut size, &mut holes)
            } else {
                0
            };
            text += &self.fill(piece, &mut letters, &suffix, share);
        }
        text + ")"
    }

    fn fill(&mut self, piece: &Piece, letters: &mut Letters, suffix: &str, size: usize) -> String {
        match piece {
            Piece::Text(text) => text.clone(),
            Piece::Choice(options) => self.pick(options),
            Piece::Name(letter) => format!("{letter}{suffix}"),
            Piece::Below(bound) => self.random.usize(..*bound).to_string(),
            Piece::Type(ty) => types::show(&self.instance(ty, letters)),
            Piece::Literal(ty) => {
                let ty = self.instance(ty, letters);
                self.literal(&ty, 1)
            }
            Piece::Nonzero(ty) => {
                let ty = self.instance(ty, letters);
                self.nonzero(&ty)
            }
            Piece::Ascribed(ty) => {
                let ty = self.instance(ty, letters);
                self.ascribed(&ty, size)
            }
            Piece::Expression(ty, variables) => self.scoped(|this| {
                let ty = this.instance(ty, letters);
                for (letter, ty) in variables {
                    let ty = this.instance(ty, letters);
                    this.scope.push((format!("{letter}{suffix}"), ty));
                }
                this.expression(&ty, size)
            }),
        }
    }

    fn instance(&mut self, ty: &Type, letters: &mut Letters) -> Type {
        match ty {
            Type::Var(variable) => letters[variable.index]
                .get_or_insert_with(|| self.some_type(types::letter(variable)))
                .clone(),
            _ => ty.map_parts(|part| self.instance(part, letters)),
        }
    }
}
