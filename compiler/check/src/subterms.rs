//! The terms directly inside a term of the syntax tree, apart from those in patterns.

use discoc_syntax::ast::{
    Binder, Binding, Branch, Element, Guard, Link, Qualifier, Term, TermKind,
};

macro_rules! children {
    ($name:ident, $($mutable:tt)?) => {
        pub fn $name(Term { kind, .. }: &$($mutable)? Term) -> Vec<&$($mutable)? Term> {
            use TermKind::*;
            let mut found: Vec<&$($mutable)? Term> = vec![];
            match kind {
                Literal(_) | Name(_) | Primitive(_) | Operator(_) | Wildcard => {}
                Enumerate(_) | Count(_) => {}
                Paren(a) | Unary(_, a) | Bracketed(_, a) | Ascribe(a, _) | Lambda(_, a) => found.push(a),
                Apply(a, b) | Product(a, b) | Binary(_, _, a, b) => {
                    found.push(a);
                    found.push(b);
                }
                Tuple(parts) => found.extend(parts),
                Chain(first, links) => {
                    found.push(first);
                    for Link { right, .. } in links {
                        found.push(right);
                    }
                }
                Quantified(_, binders, body) => {
                    for Binder { domain, .. } in binders {
                        found.extend(domain);
                    }
                    found.push(body);
                }
                Let(bindings, body) => {
                    for Binding { value, .. } in bindings {
                        found.push(value);
                    }
                    found.push(body);
                }
                Case(branches) => {
                    for Branch { body, guards } in branches {
                        found.push(body);
                        for Guard::If(term) | Guard::Is(term, _) | Guard::Let(Binding { value: term, .. }) in guards {
                            found.push(term);
                        }
                    }
                }
                Container(_, elements, end) => {
                    for Element { value, count } in elements {
                        found.push(value);
                        if let Some(count) = count {
                            found.push(count);
                        }
                    }
                    if let Some(end) = end {
                        found.push(end);
                    }
                }
                Comprehension(_, head, qualifiers) => {
                    found.push(head);
                    for Qualifier::Generator(_, term) | Qualifier::Filter(term) in qualifiers {
                        found.push(term);
                    }
                }
            }
            found
        }
    };
}

children!(children,);
children!(children_mut, mut);
