//! Definitions of functions, plain and recursive.
//!
//! Recursion ends because the first argument shrinks: it is a count, a list or a tree.

use discoc_check::{Container, Type};

use super::{Generator, types};

#[derive(Clone)]
pub struct Function {
    name: String,
    curried: bool,
    pub parameters: Vec<Type>,
    pub result: Type,
    /// If it recurses on a count, the largest that is worth calling it with.
    pub most_steps: Option<usize>,
}

/// Where a function's calls to itself stand.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Tail,
    UnderConstructor,
    /// One call, whose result is then used.
    Linear,
    /// One call, as an operand of an associative operator, which the compiler makes a loop.
    Accumulating,
    /// Two calls, which makes the compiler memoise.
    Branching,
    /// A call in a comprehension, which does too.
    Looping,
}

impl Function {
    pub fn call(&self, arguments: &[String]) -> String {
        format!("({})", self.applied_to(arguments))
    }

    fn applied_to(&self, arguments: &[String]) -> String {
        format!(
            "{}({})",
            self.name,
            arguments.join(if self.curried { ")(" } else { ", " })
        )
    }

    fn ty(&self) -> Type {
        let parameters = self.parameters.iter().cloned();
        if self.curried {
            parameters.rfold(self.result.clone(), |result, parameter| {
                Type::fun(parameter, result)
            })
        } else {
            Type::fun(Type::tuple(parameters), self.result.clone())
        }
    }
}

impl Generator {
    /// Defines a function with no recursion.
    pub(super) fn plain_function(&mut self, parameters: Vec<Type>, result: Type) -> Function {
        let function = self.declare(parameters, result);
        let tested = self.pick(&[0, 0, 0, 0, 1, 1, 2, 3]);
        let size = self.random.usize(2..7) / (1 + tested).min(3);
        let total = tested == 0 || self.chance(93);
        for clause in 0..tested + usize::from(total) {
            let body = |this: &mut Self| this.expression(&function.result, size);
            if clause < tested {
                self.clause(&function, Self::pattern, Self::part_pattern, body);
            } else {
                self.clause(&function, Self::total_pattern, Self::total_pattern, body);
            }
        }
        self.scope.push((function.name.clone(), function.ty()));
        self.functions.push(function.clone());
        function
    }

    /// Defines a recursive function, or two that call each other.
    pub(super) fn recursive_function(&mut self) -> Function {
        use Shape::*;
        let shape = self.pick(&[
            Tail,
            Tail,
            Tail,
            UnderConstructor,
            UnderConstructor,
            Linear,
            Accumulating,
            Linear,
            Accumulating,
            Branching,
            Branching,
            Looping,
        ]);
        let measure = match self.random.usize(..10) {
            0..=4 => Type::N,
            5..=7 => Type::list(self.some_type('a')),
            _ => types::tree(),
        };
        let result = match shape {
            UnderConstructor if self.chance(50) => types::tree(),
            UnderConstructor => Type::list(self.some_type('a')),
            Accumulating => self.number_type(),
            _ => self.some_type('a'),
        };
        let mut parameters = vec![measure.clone()];
        parameters.extend((shape == Tail).then(|| result.clone()));
        parameters.extend((0..self.pick(&[0, 1, 1, 2, 3])).map(|_| self.some_type('a')));
        let mut function = self.declare(parameters.clone(), result.clone());
        function.most_steps =
            (measure == Type::N).then_some(if matches!(shape, Branching | Looping) {
                8
            } else {
                40
            });
        if self.chance(20) {
            parameters.extend((0..self.pick(&[0, 0, 1, 9])).map(|_| self.number_type()));
            let partner = self.declare(parameters, result);
            self.recursive_clauses(&function, &partner, shape);
            self.recursive_clauses(&partner, &function, shape);
        } else {
            self.recursive_clauses(&function, &function, shape);
        }
        self.functions.push(function.clone());
        function
    }

    fn declare(&mut self, parameters: Vec<Type>, result: Type) -> Function {
        let function = Function {
            name: self.fresh("fun"),
            curried: self.chance(20),
            parameters,
            result,
            most_steps: None,
        };
        self.lines.push(format!(
            "{} : {}",
            function.name,
            types::show(&function.ty())
        ));
        function
    }

    fn clause(
        &mut self,
        function: &Function,
        first: impl FnOnce(&mut Self, &Type) -> String,
        others: fn(&mut Self, &Type) -> String,
        body: impl FnOnce(&mut Self) -> String,
    ) {
        let line = self.scoped(|this| {
            let mut patterns = vec![first(this, &function.parameters[0])];
            patterns.extend(function.parameters[1..].iter().map(|ty| others(this, ty)));
            this.received.clone_from(&patterns);
            format!("{} = {}", function.applied_to(&patterns), body(this))
        });
        self.lines.push(line);
    }

    fn recursive_clauses(&mut self, function: &Function, callee: &Function, shape: Shape) {
        let measure = &function.parameters[0];
        for (pattern, variables) in self.cases_of(measure) {
            let smaller = variables.iter().filter(|(_, ty)| {
                ty == measure || *measure == types::tree() && *ty == Type::list(types::tree())
            });
            let smaller: Vec<_> = smaller.cloned().collect();
            let bind = |this: &mut Self, _: &Type| {
                this.scope.extend(variables);
                pattern
            };
            self.clause(function, bind, Self::total_pattern, |this| {
                match &smaller[..] {
                    [] => {
                        let size = this.random.usize(..2);
                        this.expression(&function.result, size)
                    }
                    [(children, ty)] if ty != measure => this.looping(callee, children),
                    [(first, _), ..] => {
                        this.recursive_body(callee, shape, first, &smaller[smaller.len() - 1].0)
                    }
                }
            });
        }
    }

    /// Patterns that cover a type, each with its variables. Any of that same type is smaller.
    fn cases_of(&mut self, ty: &Type) -> Vec<(String, Vec<(String, Type)>)> {
        let case = |pattern: &str, variables: &[(&str, &Type)]| {
            (
                pattern.to_owned(),
                variables
                    .iter()
                    .map(|&(name, ty)| (name.to_owned(), ty.clone()))
                    .collect(),
            )
        };
        match ty {
            Type::Container(_, element) => vec![
                case("[]", &[]),
                case("head :: tail", &[("head", element), ("tail", ty)]),
            ],
            Type::User(..) => self.cases_of_tree(&self.tree.clone()),
            _ if self.chance(80) => vec![case("0", &[]), case("less + 1", &[("less", ty)])],
            _ => vec![
                case("0", &[]),
                case("2half", &[("half", ty)]),
                case("2half + 1", &[("half", ty)]),
            ],
        }
    }

    fn cases_of_tree(&mut self, ty: &Type) -> Vec<(String, Vec<(String, Type)>)> {
        let Type::Sum(left, right) = ty else {
            let variables: Vec<_> = types::factors(ty)
                .into_iter()
                .map(|ty| (self.fresh("v"), ty))
                .collect();
            let names: Vec<_> = variables.iter().map(|(name, _)| name.as_str()).collect();
            return vec![(format!("({})", names.join(", ")), variables)];
        };
        let mut cases = vec![];
        for (side, ty) in [("left", left), ("right", right)] {
            let inner = self.cases_of_tree(ty).into_iter();
            cases.extend(
                inner.map(|(pattern, variables)| (format!("{side}({pattern})"), variables)),
            );
        }
        cases
    }

    fn recursive_body(
        &mut self,
        callee: &Function,
        shape: Shape,
        smaller: &str,
        other: &str,
    ) -> String {
        let result = &callee.result;
        let call = self.recursive_call(callee, smaller);
        let body = match shape {
            Shape::Tail => call,
            Shape::Accumulating => {
                let (size, op) = (
                    self.random.usize(..3),
                    self.pick(&["~+~", "~+~", "~*~", "max", "min"]),
                );
                let mut operands = [self.expression(result, size), call];
                self.random.shuffle(&mut operands);
                format!("{op}({})", operands.join(", "))
            }
            Shape::UnderConstructor => {
                self.construct(&self.unfolded(result), result, &mut vec![call])
            }
            Shape::Looping if callee.parameters[0] == Type::N => {
                self.looping(callee, &format!("[0 .. {smaller}]"))
            }
            Shape::Linear => format!(
                "let below = {call} in {}",
                self.using(&[("below", result)], result)
            ),
            Shape::Branching | Shape::Looping => {
                let other = if callee.parameters[0] == Type::N {
                    format!("({other} .- 1)")
                } else {
                    other.into()
                };
                let second = self.recursive_call(callee, &other);
                format!(
                    "let one = {call}, two = {second} in {}",
                    self.using(&[("one", result), ("two", result)], result)
                )
            }
        };
        match self.random.usize(..10) {
            0 | 1 => format!(
                "{{? ({body}) if {}, {} otherwise ?}}",
                self.expression(&Type::BOOL, 1),
                self.recursive_call(callee, other)
            ),
            2 => format!(
                "{{? {} if {}, ({body}) otherwise ?}}",
                self.expression(result, 1),
                self.expression(&Type::BOOL, 1)
            ),
            _ => body,
        }
    }

    fn recursive_call(&mut self, callee: &Function, smaller: &str) -> String {
        let size = self.random.usize(..4);
        let mut rest = self.expressions(&callee.parameters[1..], size);
        // Parameters that are passed on unchanged allow specialising and borrowing.
        let unchanged = self.pick(&[0, 50, 100]);
        for (argument, pattern) in rest
            .iter_mut()
            .zip(self.received.clone().into_iter().skip(1))
        {
            if !pattern.contains('_') && self.chance(unchanged) {
                *argument = pattern;
            }
        }
        callee.call(&[vec![smaller.to_owned()], rest].concat())
    }

    fn looping(&mut self, callee: &Function, list: &str) -> String {
        let (call, result) = (self.recursive_call(callee, "item"), &callee.result);
        let combine = self.using(&[("one", result), ("two", result)], result);
        let (start, ty) = (self.ascribed(result, 0), types::show(result));
        format!("reduce(\\(one : {ty}, two : {ty}). {combine}, {start}, [{call} | item in {list}])")
    }

    /// An expression in which these variables are likely to count.
    fn using(&mut self, variables: &[(&str, &Type)], ty: &Type) -> String {
        self.scoped(|this| {
            this.scope.extend(
                variables
                    .iter()
                    .map(|&(name, ty)| (name.to_owned(), ty.clone())),
            );
            let (first, size) = (variables[0].0, this.random.usize(..3));
            let rest = this.expression(ty, size);
            match ty {
                _ if this.chance(25) => this.expression(ty, 2),
                _ if types::admits('n', ty) => format!("({first} + {rest})"),
                Type::Container(Container::List, _) => format!("append({first}, {rest})"),
                Type::Container(..) => format!("({first} union {rest})"),
                _ => format!(
                    "{{? {first} if {}, {rest} otherwise ?}}",
                    this.expression(&Type::BOOL, 1)
                ),
            }
        })
    }

    fn unfolded(&self, ty: &Type) -> Type {
        if matches!(ty, Type::User(..)) {
            self.tree.clone()
        } else {
            ty.clone()
        }
    }

    /// A constructor of the type `whole`, with the call in one of its recursive places.
    fn construct(&mut self, ty: &Type, whole: &Type, call: &mut Vec<String>) -> String {
        match ty {
            Type::Container(_, element) if ty == whole => {
                format!("({} :: {})", self.expression(element, 1), call.remove(0))
            }
            Type::Container(_, element) if **element == *whole => format!("[{}]", call.remove(0)),
            Type::User(..) if !call.is_empty() && self.chance(70) => call.remove(0),
            Type::Sum(_, right) => format!("right({})", self.construct(right, whole, call)),
            Type::Pair(first, second) => format!(
                "({}, {})",
                self.construct(first, whole, call),
                self.construct(second, whole, call)
            ),
            _ => self.expression(ty, 0),
        }
    }
}
