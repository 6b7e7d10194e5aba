//! The state of lowering one function, and of the lambdas nested in it.

use discoc_check::{Base, Local, LocalId, Store, Type};
use discoc_diagnostics::Span;
use discoc_ir::{Atom, Atoms, BlockId, Builder, FuncId, Function, Op, Program, Repr, Site, Var};
use discoc_runtime::RuntimeFn;
use rustc_hash::FxHashMap;

use crate::Lowerer;
use crate::literal::Hoisted;
use crate::types::Types;

pub(crate) struct Body<'a> {
    pub store: &'a Store,
    /// The innermost function being written.
    pub b: Builder,
    pub lowerer: &'a mut Lowerer,
    pub hoisted: Hoisted,
    /// The functions around `b`, outermost first.
    enclosing: Vec<Enclosing>,
    /// Each local's value, and the nesting depth of the function that has it.
    locals: FxHashMap<LocalId, (usize, Atom)>,
    /// The chunks of the local containers that inner loops go through, by nesting depth too.
    chunks: FxHashMap<(LocalId, usize), Atom>,
}

/// A function that is set aside while a nested one is written.
struct Enclosing {
    builder: Builder,
    /// Its variables that the nested function uses, each with its name in there.
    lent: Vec<(Var, Var)>,
    lent_as: FxHashMap<Var, Var>,
}

/// Where the value of an expression goes.
#[derive(Clone, Copy)]
pub(crate) enum Dest {
    Return,
    Jump(BlockId),
    /// The value is a Bool: to the first block if it is true, else to the second.
    Branch(BlockId, BlockId),
}

pub(crate) fn site(span: Span) -> Site {
    Site(span.to_site())
}

impl<'a> Body<'a> {
    pub fn new(store: &'a Store, lowerer: &'a mut Lowerer, builder: Builder) -> Body<'a> {
        Body {
            store,
            b: builder,
            lowerer,
            hoisted: Hoisted::default(),
            enclosing: Vec::new(),
            locals: FxHashMap::default(),
            chunks: FxHashMap::default(),
        }
    }

    pub fn into_function(self) -> Function {
        self.b.finish()
    }

    pub fn program(&mut self) -> &mut Program {
        self.lowerer.program_mut()
    }

    pub fn repr(&self, ty: &Type) -> Repr {
        self.store.repr(ty)
    }

    pub fn is_prop(&self, ty: &Type) -> bool {
        self.store.base(ty) == Some(Base::Prop)
    }

    pub fn runtime(
        &mut self,
        span: Span,
        function: &'static RuntimeFn,
        repr: Repr,
        args: &[Atom],
    ) -> Atom {
        self.b
            .bind_at(site(span), repr, Op::Runtime(function, args.into()))
    }

    pub fn define(&mut self, local: &Local, value: Atom) {
        self.locals.insert(local.id, (self.enclosing.len(), value));
    }

    /// Sets aside the chunks of a local set or bag, or ends their scope.
    pub fn set_chunks(&mut self, local: LocalId, chunks: Option<Atom>) {
        let key = (local, self.enclosing.len());
        match chunks {
            Some(chunks) => self.chunks.insert(key, chunks),
            None => self.chunks.remove(&key),
        };
    }

    pub fn chunks(&self, local: LocalId) -> Option<Atom> {
        self.chunks.get(&(local, self.enclosing.len())).copied()
    }

    pub fn local(&mut self, local: &Local) -> Atom {
        let (depth, value) = self.locals[&local.id];
        (depth..self.enclosing.len()).fold(value, |value, lender| self.lend(lender, value))
    }

    /// Makes a value of the directly enclosing function available in this one.
    pub fn capture(&mut self, outer: Atom) -> Atom {
        self.lend(self.enclosing.len() - 1, outer)
    }

    fn lend(&mut self, depth: usize, value: Atom) -> Atom {
        let Atom::Var(outer) = value else {
            return value;
        };
        let (lender, nested) = self.enclosing[depth..]
            .split_first_mut()
            .expect("the lender encloses");
        let borrower = nested
            .first_mut()
            .map_or(&mut self.b, |nested| &mut nested.builder);
        Atom::Var(*lender.lent_as.entry(outer).or_insert_with(|| {
            let inner = borrower
                .function()
                .new_var(lender.builder.function().repr(value));
            lender.lent.push((outer, inner));
            inner
        }))
    }

    /// Writes a nested function. What it captures becomes its leading parameters, and the atoms
    /// to pass for those are given with it.
    pub fn closure(
        &mut self,
        name: &str,
        span: Span,
        result: Repr,
        write: impl FnOnce(&mut Self),
    ) -> (FuncId, Atoms) {
        let builder = std::mem::replace(&mut self.b, Builder::new(name, site(span), result));
        self.enclosing.push(Enclosing {
            builder,
            lent: Vec::new(),
            lent_as: FxHashMap::default(),
        });
        write(self);
        let Enclosing { builder, lent, .. } = self.enclosing.pop().expect("it was just pushed");
        let mut function = std::mem::replace(&mut self.b, builder).finish();
        // A captured cell might be a function, which is no key for a memo table.
        function.memoizable &= lent
            .iter()
            .all(|(_, inner)| matches!(function.vars[inner.index()], Repr::Int | Repr::Scalar));
        let params = &mut function.block_mut(Function::ENTRY).params;
        params.splice(0..0, lent.iter().map(|&(_, inner)| inner));
        (
            self.program().add(function),
            lent.iter().map(|&(outer, _)| outer.into()).collect(),
        )
    }

    /// Ends the current block by sending a value to its destination.
    pub fn finish(&mut self, value: Atom, dest: Dest) {
        match (dest, value) {
            (Dest::Return, _) => self.b.ret(value),
            (Dest::Jump(join), _) => self.b.jump(join, [value]),
            (Dest::Branch(then, _), Atom::TRUE) => self.b.jump(then, []),
            (Dest::Branch(_, otherwise), Atom::FALSE) => self.b.jump(otherwise, []),
            (Dest::Branch(then, otherwise), _) => self.b.branch(value, then, otherwise),
        }
    }

    /// Names the value that `write` sends to the destination it is given.
    pub fn join(&mut self, repr: Repr, write: impl FnOnce(&mut Self, Dest)) -> Atom {
        let join = self.b.block();
        let value = self.b.block_param(join, repr);
        write(self, Dest::Jump(join));
        self.b.switch_to(join);
        value
    }

    /// One of two values, as a Bool decides.
    pub fn select(&mut self, repr: Repr, condition: Atom, then: Atom, otherwise: Atom) -> Atom {
        self.join(repr, |body, dest| {
            let other = body.b.block();
            body.b.require(condition, other);
            body.finish(then, dest);
            body.b.switch_to(other);
            body.finish(otherwise, dest);
        })
    }
}
