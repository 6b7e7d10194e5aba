//! Says what a place needs, and points to where that need comes from.

use discoc_diagnostics::{Label, Span};
use discoc_syntax::ast::{self, Operator, TypeKind};

use super::Subject;
use super::blame::Mismatch;
use super::words::{container_noun, ordinal, purpose};
use crate::infer::{Callee, Need, Operation, Step};
use crate::{DefId, Prim, Type};

/// The part of a written type that a need comes from.
#[derive(Clone, Copy)]
pub struct Declared<'a> {
    pub ty: &'a ast::Type,
    /// Whether it is that very type, rather than a name that contains it.
    pub exact: bool,
}

impl<'a> Declared<'a> {
    fn step(self, step: Step) -> Declared<'a> {
        let part = match (step, &self.ty.kind) {
            _ if !self.exact => None,
            (
                Step::Component {
                    index: 0,
                    last: true,
                },
                _,
            ) => Some(self.ty),
            (Step::Component { index: 0, .. }, TypeKind::Product(first, _)) => Some(&**first),
            (Step::Component { index, last }, TypeKind::Product(_, rest)) => {
                return Declared { ty: rest, ..self }.step(Step::Component {
                    index: index - 1,
                    last,
                });
            }
            (Step::Element, TypeKind::Builtin(_, arguments)) => arguments.first(),
            (Step::Input, TypeKind::Function(part, _))
            | (Step::Output, TypeKind::Function(_, part))
            | (Step::Left, TypeKind::Sum(part, _))
            | (Step::Right, TypeKind::Sum(_, part)) => Some(&**part),
            _ => None,
        };
        Declared {
            ty: part.unwrap_or(self.ty),
            exact: part.is_some(),
        }
    }

    fn after(self, arrows: usize) -> Declared<'a> {
        (0..arrows).fold(self, |rest, _| rest.step(Step::Output))
    }
}

impl<'a> Mismatch<'a> {
    /// The name of the definition being checked, quoted.
    pub fn own_name(&self) -> String {
        let clause = self.case.subject.clauses().first();
        clause.map_or_else(String::new, |clause| format!("`{}`", clause.name.name))
    }

    fn arity(&self) -> usize {
        self.case
            .subject
            .clauses()
            .first()
            .map_or(0, |clause| clause.patterns.len())
    }

    /// The operator as it is written, quoted.
    pub fn operator_name(&self, operation: Operation) -> String {
        let written = self.case.text(operation.operator);
        match operation.prim {
            _ if !written.is_empty() => self.case.quote(operation.operator, "this operator"),
            Prim::Mul => "multiplication".into(),
            Prim::Abs => "`|…|`".into(),
            Prim::Neg => "`-`".into(),
            prim => format!("`{}`", prim.name()),
        }
    }

    /// A clause such as "`f` must give a set", where `wanted` is "a set".
    pub fn requirement(&self, need: Need, wanted: &str) -> String {
        match need {
            Need::Result if self.arity() > 0 => format!("{} must give {wanted}", self.own_name()),
            Need::Result => format!("{} is declared to be {wanted}", self.own_name()),
            Need::Annotation(_) => format!("it is declared to be {wanted}"),
            Need::Condition => "a condition must be true or false".into(),
            Need::Test => "a test must be true or false".into(),
            Need::Claim => "the statement after a quantifier must be true or false".into(),
            Need::LikeElement => format!("each element before it is {wanted}"),
            Need::LikeBranch => format!("the branches before it give {wanted}"),
            Need::Command => format!("this command needs {wanted}"),
            Need::Generator(None) => "`in` must be followed by a list, set or bag".into(),
            Need::Generator(Some((container, _))) => {
                format!(
                    "a {0} comprehension can only draw from a {0}",
                    container_noun(container)
                )
            }
            _ => format!("{} must be {wanted}", self.place(need)),
        }
    }

    /// The place that has the need, as a noun.
    pub fn place(&self, need: Need) -> String {
        let function = |callee: Callee| self.case.quote(callee.head, "this function");
        match need {
            Need::Result if self.arity() > 0 => format!("the result of {}", self.own_name()),
            Need::Result => self.own_name(),
            Need::Parameter(_) if self.arity() == 1 => {
                format!("the argument of {}", self.own_name())
            }
            Need::Parameter(position) => {
                format!("the {} argument of {}", ordinal(position), self.own_name())
            }
            Need::Argument(callee) if self.takes_one(callee) => {
                format!("the argument of {}", function(callee))
            }
            Need::Argument(callee) => format!(
                "the {} argument of {}",
                ordinal(callee.position),
                function(callee)
            ),
            Need::Operand(operation, index) => self.operand_place(operation, index),
            Need::Subject(span) => self.case.quote(span, "the value being matched"),
            Need::Count => "the number of copies after `#`".into(),
            Need::Constant => "the number in this pattern".into(),
            Need::Annotation(_) => "the annotated value".into(),
            Need::Part(whole, step) => self.part_place(self.need_at(whole), step),
            _ => "the value here".into(),
        }
    }

    fn takes_one(&self, callee: Callee) -> bool {
        let curried = |def: DefId| {
            self.case
                .store
                .split_arrows(&self.case.store[def].scheme.ty, 2)
                .is_some()
        };
        callee.position == 0 && !callee.def.is_some_and(curried)
    }

    fn operand_place(&self, operation: Operation, index: Option<usize>) -> String {
        let name = self.operator_name(operation);
        let is_infix =
            matches!(operation.prim.operator(), Some(Operator::Binary(_))) && !name.contains('~');
        match index {
            Some(1) if operation.prim == Prim::Pow => "an exponent".into(),
            Some(0) if operation.prim == Prim::Factorial => "the number before `!`".into(),
            Some(index) if is_infix => format!("the {} side of {name}", ["left", "right"][index]),
            Some(index) if operation.prim.arity() > 1 => {
                format!("the {} argument of {name}", ordinal(index))
            }
            _ => format!("the argument of {name}"),
        }
    }

    fn part_place(&self, whole: Need, step: Step) -> String {
        match (step, whole) {
            (Step::Component { index, .. }, Need::Argument(callee)) if self.takes_one(callee) => {
                format!(
                    "the {} argument of {}",
                    ordinal(index),
                    self.case.quote(callee.head, "this function")
                )
            }
            (Step::Component { index, .. }, Need::Parameter(_)) if self.arity() == 1 => {
                format!("the {} argument of {}", ordinal(index), self.own_name())
            }
            (Step::Input, _) => "the argument of this function".into(),
            (Step::Output, _) => "the result of this function".into(),
            (Step::Element, Need::Part(..) | Need::LikeElement | Need::LikeBranch) => {
                "each element here".into()
            }
            (_, Need::Part(..) | Need::LikeElement | Need::LikeBranch) => "this part".into(),
            (Step::Component { index, .. }, _) => {
                format!("the {} part of {}", ordinal(index), self.place(whole))
            }
            (Step::Element, _) => format!("each element of {}", self.place(whole)),
            (Step::Left, _) => "the value inside `left`".into(),
            (Step::Right, _) => "the value inside `right`".into(),
        }
    }

    /// The definition whose signature is the source of a need.
    pub fn declarer(&self, need: Need) -> Option<DefId> {
        match (self.root(need), self.case.subject) {
            (Need::Result | Need::Parameter(_), Subject::Definition(id, _)) => Some(id),
            (Need::Argument(callee), _) => callee.def,
            _ => None,
        }
    }

    /// The place in a signature of this module that a need comes from.
    pub fn declared(&self, need: Need) -> Option<Declared<'a>> {
        let signature = self.case.setting.signatures.get(&self.declarer(need)?)?;
        let whole = Declared {
            ty: &signature.ty,
            exact: true,
        };
        match need {
            Need::Result => Some(whole.after(self.arity())),
            Need::Parameter(position) | Need::Argument(Callee { position, .. }) => {
                Some(whole.after(position).step(Step::Input))
            }
            Need::Part(outer, step) => Some(self.declared(self.need_at(outer))?.step(step)),
            _ => None,
        }
    }

    /// A label on the source of the guilty place's need, where `wanted` is what it needs.
    pub fn source_label(&self, need: Need, wanted: &str) -> Option<Label> {
        let label = |span: Span, message: String| Some(Label { span, message });
        let store = self.case.store;
        if let Some(Declared { ty, exact }) = self.declared(need) {
            let is_plain = exact && self.is_fixed(self.origin.needed);
            return match need {
                _ if !is_plain => label(ty.span, "declared here".into()),
                Need::Result if self.arity() > 0 => label(
                    ty.span,
                    format!("the result is declared to be {wanted} here"),
                ),
                _ => label(ty.span, format!("declared to be {wanted} here")),
            };
        }
        let has_type =
            |def: DefId| format!("this has type `{}`", store.show_type(&store[def].scheme.ty));
        match (self.root(need), self.declarer(need)) {
            (Need::Argument(callee), Some(def)) => label(callee.head, has_type(def)),
            (_, Some(def)) => {
                let mut clauses = self.case.subject.clauses().iter();
                label(
                    clauses
                        .find(|clause| clause.span.contains(self.origin.span))?
                        .name
                        .span,
                    has_type(def),
                )
            }
            (Need::Annotation(span), _) => label(span, "declared here".into()),
            (Need::Operand(operation, _), _) if !operation.operator.range().is_empty() => {
                label(operation.operator, purpose(operation.prim)?.into())
            }
            (Need::Subject(span), _) => {
                let ty: Type = self.type_of(self.case.subject.path(span).first()?)?;
                label(
                    span,
                    format!("this is {}", super::words::with_type(store, &ty)),
                )
            }
            _ => None,
        }
    }
}
