//! Run-time errors that lowering itself finds the place for.

use discoc_check::{Def, DefId};
use discoc_diagnostics::Span;
use discoc_ir::{Atom, Repr};
use discoc_runtime::{RuntimeFn, exports};

use crate::body::Body;
use crate::layout::Val;

impl Body<'_> {
    /// Ends the current block with an error. Lowering goes on in a block that nothing reaches,
    /// with a stand-in for the value.
    pub fn raise(&mut self, span: Span, error: &'static RuntimeFn, args: &[Atom]) -> Atom {
        let never = self.runtime(span, error, Repr::Any, args);
        let unreachable = self.b.block();
        self.b.switch_to(unreachable);
        never
    }

    pub fn raise_crash(&mut self, span: Span, message: &str) -> Atom {
        let message = self.program().bytes(message.as_bytes());
        self.raise(span, &exports::CRASH_WITH, &[message])
    }

    pub fn raise_undefined(&mut self, span: Span, def: DefId) -> Atom {
        let name = &self.store[def].name;
        let name = self.program().bytes(name.as_bytes());
        self.raise(span, &exports::UNDEFINED, &[name])
    }

    pub fn raise_no_clause(&mut self, def: &Def, args: &[Val]) {
        self.raise_no_match(def.span, &def.name, args);
    }

    /// The pattern of a lambda or a binder does not match.
    pub fn raise_mismatch(&mut self, span: Span, value: &Val) {
        self.raise_no_match(span, "", std::slice::from_ref(value));
    }

    fn raise_no_match(&mut self, span: Span, name: &str, args: &[Val]) {
        let arguments = Val::tuple(args.to_vec());
        let (name, types) = (
            self.program().bytes(name.as_bytes()),
            self.descriptor(&arguments.ty()),
        );
        let arguments = self.word(&arguments);
        self.raise(
            span,
            &exports::NO_CLAUSE,
            &[name, types, arguments, Atom::Small(args.len() as i64)],
        );
    }
}
