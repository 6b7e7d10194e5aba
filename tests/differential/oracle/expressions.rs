//! Expressions and calls, in the language's order of evaluation.

use std::rc::Rc;

use discoc_check::{
    Binding, Branch, Call, Container, DefId, Element, Expr, ExprKind, Guard, Link, Literal,
    PatternKind, Prim, Qualifier, Type,
};
use discoc_diagnostics::Kind;
use num_bigint::BigInt;
use num_traits::One;

use super::value::{Counted, Env, Function, Value};
use super::{Eval, Oracle, Stop, fail};

impl<'t> Oracle<'t> {
    pub fn eval(&self, expr: &'t Expr, env: &Env<'t>) -> Eval<Value<'t>> {
        self.spend(1)?;
        Ok(match &expr.kind {
            ExprKind::Literal(written) => literal(written),
            ExprKind::Local(local) => env.get(local.id),
            ExprKind::Global(def, _) => self.global(*def)?,
            ExprKind::Prim(prim) if prim.arity() == 0 => self.primitive(*prim, &[])?,
            ExprKind::Prim(prim) => Value::Function(Rc::new(Function::Prim(*prim))),
            ExprKind::Call(call) => self.call(call, &expr.ty, env)?,
            ExprKind::Apply(function, argument) => {
                self.apply(&self.eval(function, env)?, self.eval(argument, env)?)?
            }
            ExprKind::Tuple(parts) => Value::tuple(self.eval_all(parts, env)?),
            ExprKind::Lambda(pattern, body) => {
                Value::Function(Rc::new(Function::Lambda(pattern, body, env.clone())))
            }
            ExprKind::Let(bindings, body) => {
                let bind = |env, binding| self.bind(binding, &env);
                self.eval(body, &bindings.iter().try_fold(env.clone(), bind)?)?
            }
            ExprKind::Case(branches) => self.case(branches, env)?,
            ExprKind::Container(container, elements, None) => {
                self.collect(*container, self.elements(elements, env)?)?
            }
            ExprKind::Container(container, elements, Some(bound)) => {
                let bound = self.eval(bound, env)?;
                let starts = self.collect(Container::List, self.elements(elements, env)?)?;
                let element_type = self.store.expand(&expr.ty).parts()[0].clone();
                let list = self.ellipsis(&starts, &bound, &element_type)?;
                self.convert(*container, &list)?
            }
            ExprKind::Comprehension(container, head, qualifiers) => {
                self.collect(*container, self.comprehension(head, qualifiers, env)?)?
            }
            ExprKind::Chain(first, links) => Value::Bool(self.chain(first, links, env)?),
            ExprKind::Quantified(quantifier, binders, body) => {
                self.quantified(*quantifier, binders, body, &expr.ty, env)?
            }
            ExprKind::Enumerate(ty) => self.enumerate(ty),
            ExprKind::Count(ty) => match self.size(ty)? {
                Some(size) => Value::Right(Rc::new(Value::integer(size))),
                None => Value::Left(Rc::new(Value::Unit)),
            },
        })
    }

    pub fn global(&self, def: DefId) -> Eval<Value<'t>> {
        if !self.store[def].is_defined() {
            return fail(Kind::Undefined);
        }
        if let Some(known) = self.constants.borrow().get(&def) {
            return Ok(known.clone());
        }
        let value = self.clauses(def, vec![])?;
        self.constants.borrow_mut().insert(def, value.clone());
        Ok(value)
    }

    pub fn apply(&self, function: &Value<'t>, argument: Value<'t>) -> Eval<Value<'t>> {
        let Value::Function(function) = function else {
            panic!("not a function");
        };
        match &**function {
            Function::Lambda(pattern, body, env) => match self.matches(pattern, &argument, env)? {
                Some(env) => self.eval(body, &env),
                None => fail(Kind::NoMatch),
            },
            Function::Clauses(def, given) => {
                self.clauses(*def, [given.clone(), vec![argument]].concat())
            }
            Function::Prim(prim) => self.primitive(*prim, &argument.parts(prim.arity())),
            Function::Table(rows) => {
                for (input, output) in rows {
                    if self.equal(input, &argument)? {
                        return Ok(output.clone());
                    }
                }
                panic!("an enumerated function is total");
            }
        }
    }

    fn clauses(&self, def: DefId, arguments: Vec<Value<'t>>) -> Eval<Value<'t>> {
        if arguments.len() < self.store[def].arity() {
            return Ok(Value::Function(Rc::new(Function::Clauses(def, arguments))));
        }
        for clause in &self.store[def].clauses {
            if let Some(env) = self.match_all(&clause.patterns, &arguments, &Env::default())? {
                return self.eval(&clause.body, &env);
            }
        }
        fail(Kind::NoMatch)
    }

    fn eval_all(&self, exprs: &'t [Expr], env: &Env<'t>) -> Eval<Vec<Value<'t>>> {
        exprs.iter().map(|expr| self.eval(expr, env)).collect()
    }

    fn call(&self, call: &'t Call, result: &Type, env: &Env<'t>) -> Eval<Value<'t>> {
        let operands = match (call.prim, &call.args[..]) {
            (prim, [left, right]) if prim.is_connective() => {
                let left = self.eval(left, env)?;
                let forced = self.forced(prim, &left).map(Value::Bool);
                if let (Some(forced), false) = (&forced, *result == Type::PROP) {
                    return Ok(forced.clone());
                }
                // A proposition evaluates both sides, but a deciding left side hides an error.
                match (self.eval(right, env), forced) {
                    (Err(Stop::Error(_)), Some(forced)) => return Ok(forced),
                    (right, _) => vec![left, right?],
                }
            }
            (prim, [left, right]) if *result == Type::BOOL => {
                self.operands(prim, left, right, env)?.to_vec()
            }
            _ => self.eval_all(&call.args, env)?,
        };
        self.primitive(call.prim, &operands)
    }

    /// The two sides of a test. `>` and `<=` evaluate the right one first.
    fn operands(
        &self,
        prim: Prim,
        left: &'t Expr,
        right: &'t Expr,
        env: &Env<'t>,
    ) -> Eval<[Value<'t>; 2]> {
        if matches!(prim, Prim::Gt | Prim::Le) {
            let right = self.eval(right, env)?;
            Ok([self.eval(left, env)?, right])
        } else {
            Ok([self.eval(left, env)?, self.eval(right, env)?])
        }
    }

    fn chain(&self, first: &'t Expr, links: &'t [Link], env: &Env<'t>) -> Eval<bool> {
        let mut previous = None;
        for link in links {
            let sides = match previous {
                None => self.operands(link.prim, first, &link.right, env)?,
                Some(left) => [left, self.eval(&link.right, env)?],
            };
            if !self.primitive(link.prim, &sides)?.truth() {
                return Ok(false);
            }
            previous = Some(sides[1].clone());
        }
        Ok(true)
    }

    fn bind(&self, binding: &'t Binding, env: &Env<'t>) -> Eval<Env<'t>> {
        Ok(env.with(binding.local.id, self.eval(&binding.value, env)?))
    }

    fn case(&self, branches: &'t [Branch], outer: &Env<'t>) -> Eval<Value<'t>> {
        'branches: for branch in branches {
            let mut env = outer.clone();
            for guard in &branch.guards {
                match self.guard(guard, &env)? {
                    Some(extended) => env = extended,
                    None => continue 'branches,
                }
            }
            return self.eval(&branch.body, &env);
        }
        fail(Kind::NoMatch)
    }

    fn guard(&self, guard: &'t Guard, env: &Env<'t>) -> Eval<Option<Env<'t>>> {
        Ok(match guard {
            Guard::If(test) => self.eval(test, env)?.truth().then(|| env.clone()),
            Guard::Is(_, pattern) if matches!(pattern.kind, PatternKind::Wildcard) => {
                Some(env.clone())
            }
            Guard::Is(subject, pattern) => self.matches(pattern, &self.eval(subject, env)?, env)?,
            Guard::Let(binding) => Some(self.bind(binding, env)?),
        })
    }

    fn elements(&self, elements: &'t [Element], env: &Env<'t>) -> Eval<Counted<'t>> {
        let mut counted = vec![];
        for element in elements {
            let value = self.eval(&element.value, env)?;
            let count = match &element.count {
                Some(count) => self.eval(count, env)?.whole(),
                None => BigInt::one(),
            };
            counted.push((value, count));
        }
        Ok(counted)
    }

    fn comprehension(
        &self,
        head: &'t Expr,
        qualifiers: &'t [Qualifier],
        env: &Env<'t>,
    ) -> Eval<Counted<'t>> {
        let mut results = vec![];
        match qualifiers {
            [] => results.push((self.eval(head, env)?, BigInt::one())),
            [Qualifier::Filter(test), rest @ ..] => {
                if self.eval(test, env)?.truth() {
                    results = self.comprehension(head, rest, env)?;
                }
            }
            [Qualifier::Generator(local, source), rest @ ..] => {
                for (element, outer) in self.counted(&self.eval(source, env)?)? {
                    let found = self.comprehension(head, rest, &env.with(local.id, element))?;
                    results.extend(found.into_iter().map(|(x, inner)| (x, inner * &outer)));
                }
            }
        }
        Ok(results)
    }
}

pub fn literal<'t>(literal: &Literal) -> Value<'t> {
    match literal {
        Literal::Unit => Value::Unit,
        Literal::Bool(truth) => Value::Bool(*truth),
        Literal::Natural(natural) => Value::integer(natural.clone()),
        Literal::Decimal(decimal) => Value::Number((**decimal).clone()),
        Literal::Char(code) => Value::integer(*code),
        Literal::String(codes) => Value::list(codes.iter().map(|&c| Value::integer(c)).collect()),
    }
}
