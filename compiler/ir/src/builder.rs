//! Writes a function one statement at a time.

use crate::{Atom, Block, BlockId, Exit, Function, Op, Repr, Site, Stmt, Var};

pub struct Builder {
    function: Function,
    current: BlockId,
}

impl Builder {
    /// Starts in the entry block of a function with one result.
    pub fn new(name: impl Into<String>, site: Site, result: Repr) -> Builder {
        let function = Function {
            name: name.into(),
            site,
            results: vec![result],
            memoizable: false,
            vars: Vec::new(),
            blocks: vec![Block::new(vec![], vec![], Exit::Unreachable)],
        };
        Builder {
            function,
            current: Function::ENTRY,
        }
    }

    /// Adds a parameter to the function, after those it has.
    pub fn param(&mut self, repr: Repr) -> Atom {
        self.block_param(Function::ENTRY, repr)
    }

    /// A new join point. Its exit is `Unreachable` until it is given another.
    pub fn block(&mut self) -> BlockId {
        self.function
            .add_block(Block::new(vec![], vec![], Exit::Unreachable))
    }

    pub fn block_param(&mut self, block: BlockId, repr: Repr) -> Atom {
        let var = self.function.new_var(repr);
        self.function.block_mut(block).params.push(var);
        Atom::Var(var)
    }

    pub fn switch_to(&mut self, block: BlockId) {
        self.current = block;
    }

    pub fn current(&self) -> BlockId {
        self.current
    }

    /// Binds the result of an operation that raises no error of its own.
    pub fn bind(&mut self, repr: Repr, op: Op) -> Atom {
        self.bind_at(Site::default(), repr, op)
    }

    pub fn bind_at(&mut self, site: Site, repr: Repr, op: Op) -> Atom {
        let var: Var = self.function.new_var(repr);
        self.push(Stmt::new([var], op, site));
        Atom::Var(var)
    }

    pub fn push(&mut self, stmt: Stmt) {
        self.function.block_mut(self.current).stmts.push(stmt);
    }

    /// Ends the current block.
    pub fn exit(&mut self, exit: Exit) {
        self.function.block_mut(self.current).exit = exit;
    }

    pub fn ret(&mut self, value: Atom) {
        self.exit(Exit::Return([value].into_iter().collect()));
    }

    pub fn jump(&mut self, target: BlockId, args: impl IntoIterator<Item = Atom>) {
        self.exit(Exit::Jump(target, args.into_iter().collect()));
    }

    pub fn branch(&mut self, condition: Atom, then: BlockId, otherwise: BlockId) {
        self.exit(Exit::Branch {
            condition,
            then,
            otherwise,
        });
    }

    /// Carries on in a new block if the condition holds, and leaves for `otherwise` if not.
    pub fn require(&mut self, condition: Atom, otherwise: BlockId) {
        let then = self.block();
        self.branch(condition, then, otherwise);
        self.switch_to(then);
    }

    /// The function so far, for instance to put captures in front of its parameters.
    pub fn function(&mut self) -> &mut Function {
        &mut self.function
    }

    pub fn finish(self) -> Function {
        self.function
    }
}
