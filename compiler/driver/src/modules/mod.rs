//! Loading modules: each after its imports, and each once.

mod find;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use discoc_check::{Import, Input, ModuleId, Scope};
use discoc_diagnostics::{Diagnostic, FileId, Kind, Span};
use discoc_syntax::{MAX_SOURCE_BYTES, Parsed, ast};
use rustc_hash::FxHashMap;

use find::{Found, Identity};

use crate::{Compiler, Files, Output, Stop, unreadable};

/// What every module imports, unless it says `using NoStdLib`.
const AUTOMATIC: [&str; 2] = ["list", "container"];

/// The longest chain of imports.
const MAX_IMPORT_DEPTH: usize = 1000;

pub(crate) struct Modules {
    files: Rc<dyn Files>,
    /// A text that hides any file of its name.
    text: Option<(PathBuf, String)>,
    /// The standard modules checked so far. They never change, so they outlive a `:load`.
    library: FxHashMap<&'static str, ModuleId>,
    pub loaded: Loaded,
}

/// The modules that importing again does not load again, in the order of loading.
#[derive(Clone, Default)]
pub(crate) struct Loaded(Vec<LoadedModule>);

#[derive(Clone)]
struct LoadedModule {
    identity: Identity,
    id: ModuleId,
    uses_primitives: bool,
}

/// How much loading does besides checking.
#[derive(Clone, Copy)]
pub(crate) struct Manner {
    /// Whether it prints `Loading NAME.disco...`.
    announce: bool,
    /// Whether it evaluates each module's constants.
    evaluate: bool,
}

impl Manner {
    pub const CHECK: Manner = Manner {
        announce: false,
        evaluate: false,
    };
    pub const PROMPT: Manner = Manner {
        announce: true,
        evaluate: true,
    };
}

impl Modules {
    pub fn new(files: Rc<dyn Files>) -> Modules {
        Modules {
            files,
            text: None,
            library: FxHashMap::default(),
            loaded: Loaded::default(),
        }
    }

    pub fn files(&self) -> Rc<dyn Files> {
        Rc::clone(&self.files)
    }

    /// Makes `path` read as `text`, in place of any earlier such text.
    pub fn provide(&mut self, path: &Path, text: &str) {
        self.text = Some((path.to_owned(), text.to_owned()));
    }
}

impl Loaded {
    pub fn ids(&self) -> impl Iterator<Item = ModuleId> {
        self.0.iter().map(|module| module.id)
    }

    pub fn uses_primitives(&self, id: ModuleId) -> bool {
        self.0
            .iter()
            .any(|module| module.id == id && module.uses_primitives)
    }

    /// Whether one of them was read from the file with this canonical path.
    pub fn has_file(&self, path: &Path) -> bool {
        self.get(&Identity::File(path.to_owned())).is_some()
    }

    fn get(&self, identity: &Identity) -> Option<ModuleId> {
        let module = self.0.iter().find(|module| module.identity == *identity);
        module.map(|module| module.id)
    }
}

impl Compiler {
    /// Loads a file whose folder is then searched for its imports, direct or not.
    pub fn load_root(
        &mut self,
        path: &Path,
        manner: Manner,
        output: &mut dyn Output,
    ) -> Result<ModuleId, Stop> {
        let found = self.modules.find_root(path);
        let found = found.map_err(|diagnostic| self.fail(&diagnostic, output))?;
        let root = path.parent().unwrap_or(Path::new(""));
        Loader {
            compiler: self,
            output,
            root,
            chain: vec![],
        }
        .load(found, None, manner)
    }

    /// Loads the imports of an input at the prompt, and checks it.
    pub fn check_input(
        &mut self,
        parsed: Parsed,
        scope: &Scope,
        output: &mut dyn Output,
    ) -> Result<ModuleId, Stop> {
        let mut loader = Loader {
            compiler: self,
            output,
            root: Path::new(""),
            chain: vec![],
        };
        loader.check("the input", parsed, Some(scope), Manner::PROMPT)
    }

    /// Loads the modules that need no `import`.
    pub fn automatic_imports(&mut self, output: &mut dyn Output) -> Result<Vec<Import>, Stop> {
        Loader {
            compiler: self,
            output,
            root: Path::new(""),
            chain: vec![],
        }
        .automatic_imports()
    }
}

/// One chain of imports, followed depth first.
struct Loader<'a> {
    compiler: &'a mut Compiler,
    output: &'a mut dyn Output,
    root: &'a Path,
    /// The modules under way, outermost first.
    chain: Vec<Found>,
}

impl Loader<'_> {
    fn load(
        &mut self,
        found: Found,
        import: Option<Span>,
        manner: Manner,
    ) -> Result<ModuleId, Stop> {
        if let Some(id) = self.compiler.modules.loaded.get(&found.identity) {
            return Ok(id);
        }
        if let Some(error) = self.refuse(&found) {
            return Err(self.fail(
                import
                    .into_iter()
                    .fold(error, |error, span| error.label(span, "")),
            ));
        }
        if manner.announce {
            self.output
                .text(&format!("Loading {}.disco...\n", found.name))?;
        }
        self.chain.push(found.clone());
        let outcome = self.read_and_check(&found, manner);
        self.chain.pop();
        let (id, uses_primitives) = outcome?;
        if manner.evaluate {
            self.compiler.evaluate_constants(id, self.output)?;
        }
        let module = LoadedModule {
            identity: found.identity,
            id,
            uses_primitives,
        };
        self.compiler.modules.loaded.0.push(module);
        Ok(id)
    }

    /// The error if the chain cannot go on to this module.
    fn refuse(&self, found: &Found) -> Option<Diagnostic> {
        if self.chain.len() >= MAX_IMPORT_DEPTH {
            let message = format!("imports are nested more than {MAX_IMPORT_DEPTH} deep.");
            return Some(Diagnostic::error(Kind::Limit, message));
        }
        let start = self
            .chain
            .iter()
            .position(|module| module.identity == found.identity)?;
        let names: Vec<_> = self.chain[start..]
            .iter()
            .chain([found])
            .map(|module| &*module.name)
            .collect();
        if let [name, _] = names[..] {
            let error = Diagnostic::error(Kind::ImportCycle, format!("`{name}` imports itself."));
            return Some(
                error.help("remove this import: a file can always use its own definitions."),
            );
        }
        let message = format!(
            "these modules import each other in a circle: {}.",
            names.join(" → ")
        );
        let error = Diagnostic::error(Kind::ImportCycle, message);
        Some(error.help("move what they share into a new file that imports none of them."))
    }

    fn read_and_check(&mut self, found: &Found, manner: Manner) -> Result<(ModuleId, bool), Stop> {
        let file = match found.identity {
            Identity::Library(name, _) if self.compiler.modules.library.contains_key(name) => {
                return Ok((self.load_again(name, manner)?, false));
            }
            Identity::Library(name, text) => self
                .compiler
                .sources
                .add(format!("<library>/{name}.disco"), text),
            Identity::File(_) => self.read(&found.path)?,
        };
        let text = &self.compiler.sources.file(file).text;
        let stage = format_args!("parsed {}", found.name);
        let parsed = self
            .compiler
            .options
            .stage(stage, || discoc_syntax::parse_module(file, text));
        let uses_primitives = parsed
            .module
            .extensions
            .contains(&ast::Extension::Primitives);
        let id = self.check(&found.name, parsed, None, manner)?;
        if let Identity::Library(name, _) = found.identity {
            self.compiler.modules.library.insert(name, id);
        }
        Ok((id, uses_primitives))
    }

    /// Goes through the imports of a standard module that is already checked.
    fn load_again(&mut self, name: &str, manner: Manner) -> Result<ModuleId, Stop> {
        let id = self.compiler.modules.library[name];
        for import in self.compiler.store[id].imports.clone() {
            let found = Found::library(&self.compiler.store[import.module].name);
            let found = found.expect("standard modules import only each other");
            self.load(
                found,
                None,
                if import.automatic {
                    Manner::CHECK
                } else {
                    manner
                },
            )?;
        }
        Ok(id)
    }

    fn read(&mut self, path: &Path) -> Result<FileId, Stop> {
        let name = path.to_string_lossy();
        let bytes = self.compiler.modules.read(path, MAX_SOURCE_BYTES + 1);
        let decoded = bytes
            .map_err(|error| unreadable(path, &error))
            .and_then(|bytes| discoc_syntax::decode(&name, &bytes));
        let decoded = decoded.map_err(|error| self.fail(error))?;
        self.compiler
            .report(decoded.warning.as_slice(), self.output)?;
        Ok(self.compiler.sources.add(name, decoded.text))
    }

    fn check(
        &mut self,
        name: &str,
        parsed: Parsed,
        scope: Option<&Scope>,
        manner: Manner,
    ) -> Result<ModuleId, Stop> {
        let imports = if parsed.has_errors() {
            // It cannot load, so its imports serve only to find its other mistakes.
            let loaded = self.compiler.modules.loaded.clone();
            let imports = self.imports(&parsed.module, Manner::CHECK);
            self.compiler.modules.loaded = loaded;
            imports
        } else {
            self.imports(&parsed.module, manner)
        };
        let Parsed {
            module,
            mut diagnostics,
        } = parsed;
        let Compiler {
            options,
            store,
            sources,
            ..
        } = self.compiler;
        let checked = imports.and_then(|imports| {
            let library = matches!(
                self.chain.last(),
                Some(Found {
                    identity: Identity::Library(..),
                    ..
                })
            );
            let input = Input {
                name,
                ast: &module,
                sources,
                imports: &imports,
                prompt: scope,
                library,
            };
            let checked =
                options.stage(format_args!("checked {name}"), || store.check_module(input));
            diagnostics.extend(checked.diagnostics);
            let id = checked.module.ok_or(Stop::Failed)?;
            if options.verify {
                store
                    .verify(id)
                    .unwrap_or_else(|fault| panic!("the typed tree is faulty: {fault}"));
            }
            Ok(id)
        });
        diagnostics.sort_by_key(|diagnostic| diagnostic.span().map(|span| span.start));
        self.compiler.report(&diagnostics, self.output).and(checked)
    }

    fn imports(&mut self, module: &ast::Module, manner: Manner) -> Result<Vec<Import>, Stop> {
        let mut imports = Vec::new();
        for import in &module.imports {
            let found = self
                .compiler
                .modules
                .find_import(import, self.root, self.chain.last());
            let found = found.map_err(|error| self.fail(error))?;
            let library = matches!(found.identity, Identity::Library(..));
            let module = self.load(found, Some(import.span), manner)?;
            imports.push(Import {
                module,
                automatic: false,
                library,
            });
        }
        if !module.extensions.contains(&ast::Extension::NoStdLib) {
            imports.extend(self.automatic_imports()?);
        }
        Ok(imports)
    }

    fn automatic_imports(&mut self) -> Result<Vec<Import>, Stop> {
        let modules = AUTOMATIC.into_iter().filter_map(Found::library);
        modules
            .map(|found| {
                Ok(Import {
                    module: self.load(found, None, Manner::CHECK)?,
                    automatic: true,
                    library: true,
                })
            })
            .collect()
    }

    fn fail(&mut self, error: Diagnostic) -> Stop {
        self.compiler.fail(&error, self.output)
    }
}
