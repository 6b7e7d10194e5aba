//! Copies a piece of the typed tree for one instance, and prepares the copy for lowering.
//!
//! In the copy, type parameters are replaced by their arguments, a primitive used as a value is a
//! lambda, and small wrappers around loops are inlined where that lets two loops become one.

mod blame;
mod fold;
mod inline;
mod recursion;
mod visit;

use discoc_check::{
    Call, Clause, DefId, Expr, ExprKind, Local, LocalId, Pattern, PatternKind, Prim, Store, Type,
};
use rustc_hash::FxHashMap;

use crate::analysis::{Analysis, Equation, equations};
use crate::types::Types;
pub(crate) use inline::{is_local, uses};
use visit::{Part, parts_of_expr, parts_of_pattern};

pub(crate) struct Specializer<'a> {
    store: &'a Store,
    analysis: &'a mut Analysis,
    /// How many locals have been named. Every copy gets new ones, so copies can be nested.
    locals: u32,
    /// How many more wrappers may be inlined into this equation.
    fuel: usize,
}

/// What changes between a piece of the tree and one copy of it.
struct Copying<'t> {
    types: &'t [Type],
    renamed: FxHashMap<LocalId, LocalId>,
}

impl<'a> Specializer<'a> {
    pub fn new(store: &'a Store, analysis: &'a mut Analysis) -> Specializer<'a> {
        Specializer {
            store,
            analysis,
            locals: 0,
            fuel: 0,
        }
    }

    pub fn expr(&mut self, expr: &Expr, types: &[Type]) -> Expr {
        self.equation(
            &Equation {
                patterns: vec![],
                body: expr,
            },
            types,
        )
        .body
    }

    /// The clauses of one instance of a definition.
    pub fn clauses(&mut self, def: DefId, types: &[Type]) -> Vec<Clause> {
        match self.as_loop(def) {
            Some(clause) => vec![self.equation(&Equation::of(&clause), types)],
            None => equations(&self.store[def])
                .iter()
                .map(|equation| self.equation(equation, types))
                .collect(),
        }
    }

    fn equation(&mut self, equation: &Equation, types: &[Type]) -> Clause {
        let mut clause = self.copy(equation, types);
        self.blame_callers(&mut clause.body);
        self.fuel = inline::FUEL;
        self.inline(&mut clause.body, false);
        clause
    }

    fn copy(&mut self, equation: &Equation, types: &[Type]) -> Clause {
        let mut copying = Copying {
            types,
            renamed: FxHashMap::default(),
        };
        let mut patterns: Vec<Pattern> = equation.patterns.iter().copied().cloned().collect();
        let mut body = equation.body.clone();
        patterns
            .iter_mut()
            .for_each(|pattern| self.adapt(Part::Pattern(pattern), &mut copying));
        self.adapt(Part::Expr(&mut body), &mut copying);
        Clause {
            span: body.span,
            patterns,
            body,
        }
    }

    fn adapt(&mut self, part: Part, copying: &mut Copying) {
        match part {
            Part::Type(ty) => *ty = ty.substitute(copying.types),
            Part::Local(local) => {
                local.id = *copying
                    .renamed
                    .entry(local.id)
                    .or_insert_with(|| self.fresh())
            }
            Part::Pattern(pattern) => {
                parts_of_pattern(pattern, &mut |part| self.adapt(part, copying))
            }
            Part::Expr(expr) => {
                parts_of_expr(expr, &mut |part| self.adapt(part, copying));
                if let ExprKind::Prim(prim) = expr.kind {
                    expr.kind = self.as_lambda(prim, expr);
                }
            }
        }
    }

    fn fresh(&mut self) -> LocalId {
        self.locals += 1;
        LocalId(self.locals)
    }

    /// `\(x, y). x op y`, which is strict even if the operator is not.
    fn as_lambda(&mut self, prim: Prim, value: &Expr) -> ExprKind {
        let span = value.span;
        if prim.arity() == 0 {
            return ExprKind::Call(Box::new(Call {
                prim,
                params: vec![],
                args: vec![],
            }));
        }
        let (operands, result) = self.store.halves(&value.ty);
        let mut params = vec![operands.clone()];
        for last in 0..prim.arity() - 1 {
            let (first, rest) = self.store.halves(&params[last]);
            params.splice(last.., [first, rest]);
        }
        let name = |ty: &Type| {
            let local = Local {
                id: self.fresh(),
                name: "operand".into(),
            };
            let pattern = Pattern {
                span,
                ty: ty.clone(),
                kind: PatternKind::Var(local.clone()),
            };
            (
                pattern,
                Expr {
                    span,
                    ty: ty.clone(),
                    kind: ExprKind::Local(local),
                },
            )
        };
        let (mut patterns, args): (Vec<_>, Vec<_>) = params.iter().map(name).unzip();
        let pattern = match prim.arity() {
            1 => patterns.remove(0),
            _ => Pattern {
                span,
                ty: operands,
                kind: PatternKind::Tuple(patterns),
            },
        };
        let body = Expr {
            span,
            ty: result,
            kind: ExprKind::Call(Box::new(Call { prim, params, args })),
        };
        ExprKind::Lambda(Box::new(pattern), Box::new(body))
    }
}
