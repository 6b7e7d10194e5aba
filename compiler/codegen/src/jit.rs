//! The back end that compiles into this process.

use std::sync::{Arc, Mutex, PoisonError};

use cranelift_jit::{JITBuilder, JITModule};
use discoc_ir::{Program, Unit};
use discoc_runtime::Code;
use rustc_hash::FxHashMap;

use crate::arena::{Arena, code_at};
use crate::emit::emit;
use crate::symbols::Symbols;
use crate::target::{Destination, isa};
use crate::{Error, Options};

/// The code of one session. Dropping it unmaps the code and its constants, so no [`Code`] or
/// value that came from it may be used afterwards.
pub struct Jit {
    options: Options,
    /// Made by the first load, so that a session which runs nothing pays nothing.
    loaded: Option<Loaded>,
}

struct Loaded {
    module: JITModule,
    symbols: Symbols,
    imports: Arc<Mutex<FxHashMap<&'static str, usize>>>,
}

impl Jit {
    pub fn new(options: Options) -> Jit {
        Jit {
            options,
            loaded: None,
        }
    }

    /// Compiles a unit, which may refer to those loaded before it. Gives one `Code` for each entry.
    pub fn load(&mut self, program: &Program, unit: &Unit) -> Result<Vec<Code>, Error> {
        let Loaded {
            module,
            symbols,
            imports,
        } = match &mut self.loaded {
            Some(loaded) => loaded,
            empty => empty.insert(Loaded::new()?),
        };
        let emitted = emit(module, symbols, program, unit, self.options);
        imports
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .extend(symbols.new_imports.drain(..));
        // Even after a failure, earlier code on the last page must be made executable again.
        let finalized = module.finalize_definitions();
        emitted?;
        finalized?;
        let entries = unit
            .entries
            .iter()
            .map(|entry| module.get_finalized_function(symbols.functions[entry]));
        Ok(entries.map(code_at).collect())
    }
}

impl Loaded {
    fn new() -> Result<Loaded, Error> {
        let imports: Arc<Mutex<FxHashMap<&str, usize>>> = Arc::default();
        let known = Arc::clone(&imports);
        let mut builder = JITBuilder::with_isa(
            isa(Destination::Memory)?,
            cranelift_module::default_libcall_names(),
        );
        builder.memory_provider(Box::new(
            Arena::new().map_err(|error| Error(error.to_string()))?,
        ));
        builder.symbol_lookup_fn(Box::new(move |name| {
            Some(*known.lock().ok()?.get(name)? as *const u8)
        }));
        let mut module = JITModule::new(builder);
        Ok(Loaded {
            symbols: Symbols::new(&mut module)?,
            module,
            imports,
        })
    }
}
