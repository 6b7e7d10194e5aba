//! Pattern matching.

use discoc_check::{ArithOp, Base, Pattern, PatternKind, Type};
use num_traits::Signed;

use super::expressions::literal;
use super::numbers::{divide, divides};
use super::value::{Env, Value};
use super::{Eval, Oracle};

impl<'t> Oracle<'t> {
    /// `env` with the pattern's variables added, if the value matches.
    pub fn matches(
        &self,
        pattern: &'t Pattern,
        value: &Value<'t>,
        env: &Env<'t>,
    ) -> Eval<Option<Env<'t>>> {
        match (&pattern.kind, value) {
            (PatternKind::Wildcard, _) => Ok(Some(env.clone())),
            (PatternKind::Var(local), _) => Ok(Some(env.with(local.id, value.clone()))),
            (PatternKind::Literal(wanted), _) => {
                Ok(self.equal(&literal(wanted), value)?.then(|| env.clone()))
            }
            (PatternKind::Tuple(parts), _) => self.match_all(parts, &value.parts(parts.len()), env),
            (PatternKind::Left(inner), Value::Left(payload))
            | (PatternKind::Right(inner), Value::Right(payload)) => {
                self.matches(inner, payload, env)
            }
            (PatternKind::Left(_) | PatternKind::Right(_), _) => Ok(None),
            (PatternKind::List(items), _) => self.match_list(items, value, env),
            (PatternKind::Cons(head, tail), _) => match self.uncons(value)? {
                Some((first, rest)) => self.match_all([&**head, &**tail], &[first, rest], env),
                None => Ok(None),
            },
            (PatternKind::Arith(op, inner, constant, _), _) => {
                let constant = self.eval(constant, env)?;
                let (v, c) = (value.number(), constant.number());
                let Type::Base(base) = self.store.expand(&pattern.ty) else {
                    panic!("not a number type");
                };
                let undone = match (op, base) {
                    (ArithOp::Add, Base::N | Base::F) if v < c => return Ok(None),
                    (ArithOp::Mul, Base::N | Base::Z) if !divides(c, v) => return Ok(None),
                    (ArithOp::Add, _) => v - c,
                    (ArithOp::Sub, _) => v + c,
                    (ArithOp::Mul, _) => divide(v, c)?,
                };
                self.matches(inner, &Value::Number(undone), env)
            }
            (PatternKind::Neg(inner), _) if value.number().is_negative() => {
                self.matches(inner, &Value::Number(-value.number()), env)
            }
            (PatternKind::Neg(_), _) => Ok(None),
            (PatternKind::Frac(top, bottom), _) => {
                let (numerator, denominator) = value.number().clone().into_raw();
                let parts = [numerator, denominator].map(Value::integer);
                self.match_all([&**top, &**bottom], &parts, env)
            }
        }
    }

    pub fn match_all(
        &self,
        patterns: impl IntoIterator<Item = &'t Pattern>,
        values: &[Value<'t>],
        env: &Env<'t>,
    ) -> Eval<Option<Env<'t>>> {
        let mut env = env.clone();
        for (pattern, value) in patterns.into_iter().zip(values) {
            match self.matches(pattern, value, &env)? {
                Some(extended) => env = extended,
                None => return Ok(None),
            }
        }
        Ok(Some(env))
    }

    fn match_list(
        &self,
        patterns: &'t [Pattern],
        list: &Value<'t>,
        env: &Env<'t>,
    ) -> Eval<Option<Env<'t>>> {
        match (patterns, self.uncons(list)?) {
            ([], None) => Ok(Some(env.clone())),
            ([first, rest @ ..], Some((head, tail))) => match self.matches(first, &head, env)? {
                Some(env) => self.match_list(rest, &tail, &env),
                None => Ok(None),
            },
            _ => Ok(None),
        }
    }
}
