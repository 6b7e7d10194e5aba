//! Any bytes, as a source file: decoded, parsed and type-checked.

use discoc_check::{Import, Input, Outcome, Store};
use discoc_diagnostics::{Diagnostic, FileId, SourceMap, Span, render};
use discoc_syntax::ast::{Item, Module};
use discoc_syntax::{decode, highlight, is_unfinished, parse_module, parse_term};

/// A store only grows, so it is replaced after this many inputs.
const INPUTS_PER_STORE: usize = 1000;

/// A checker that has the usual modules loaded.
pub struct FrontEnd {
    store: Store,
    sources: SourceMap,
    imports: Vec<Import>,
    inputs: usize,
}

impl Default for FrontEnd {
    fn default() -> FrontEnd {
        let mut front = FrontEnd {
            store: Store::default(),
            sources: SourceMap::default(),
            imports: Vec::new(),
            inputs: 0,
        };
        for name in ["list", "product", "container", "num"] {
            let text = discoc_stdlib::source(name).expect("a standard module");
            let parsed = parse_module(front.sources.add(name, text), text);
            let outcome = front.check_module(&parsed.module, &front.sources.clone(), true);
            let module = outcome.module.expect("a standard module checks");
            front.imports.push(Import {
                module,
                automatic: true,
                library: true,
            });
        }
        front
    }
}

impl FrontEnd {
    /// Panics if the front end does, or if what it gives is unsound. Tells whether it accepts.
    pub fn try_source(&mut self, bytes: &[u8]) -> bool {
        self.inputs += 1;
        if self.inputs > INPUTS_PER_STORE {
            *self = FrontEnd::default();
        }
        let Ok(decoded) = decode("fuzz.disco", bytes) else {
            return false;
        };
        let text = &decoded.text;
        is_unfinished(text);
        assert!(
            highlight(text)
                .into_iter()
                .all(|(range, _)| text.get(range).is_some())
        );

        let mut sources = self.sources.clone();
        let parsed = parse_module(sources.add("fuzz.disco", text), text);
        let outcome = self.check_module(&parsed.module, &sources, false);
        let diagnostics = || parsed.diagnostics.iter().chain(&outcome.diagnostics);
        diagnostics().for_each(|diagnostic| assert_sound(diagnostic, &sources));
        let Some(module) = outcome.module else {
            assert!(
                diagnostics().any(Diagnostic::is_error),
                "refused without an error"
            );
            return false;
        };
        self.store
            .verify(module)
            .expect("the typed tree is well formed");
        assert_expressions_read_back(&parsed.module);
        self.store.discard(module);
        !parsed.has_errors()
    }

    fn check_module(&mut self, ast: &Module, sources: &SourceMap, library: bool) -> Outcome {
        let imports = &self.imports;
        self.store.check_module(Input {
            name: "fuzz",
            ast,
            sources,
            imports,
            prompt: None,
            library,
        })
    }
}

/// It has a place, all its spans are in their texts, and it can be shown and applied.
fn assert_sound(diagnostic: &Diagnostic, sources: &SourceMap) {
    let is_real = |span: Span| sources.file(span.file).text.get(span.range()).is_some();
    assert!(diagnostic.span().is_some(), "{diagnostic:?}");
    assert!(
        diagnostic.labels.iter().all(|label| is_real(label.span)),
        "{diagnostic:?}"
    );
    for help in &diagnostic.helps {
        assert!(
            help.edits.iter().all(|edit| is_real(edit.span)),
            "{diagnostic:?}"
        );
        if let Some(edit) = help.edits.first() {
            help.apply(&sources.file(edit.span.file).text);
        }
    }
    render(diagnostic, sources, false);
}

fn assert_expressions_read_back(module: &Module) {
    for item in &module.items {
        let Item::Expression(term) = item else {
            continue;
        };
        let printed = term.to_string();
        // A very long decimal is cut short on purpose.
        if !printed.contains("...") {
            let read = parse_term(FileId(0), &printed, 0, true);
            assert!(read.is_ok(), "{printed} does not parse: {read:?}");
        }
    }
}
