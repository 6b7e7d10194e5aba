//! Cranelift's settings, and the calling conventions.

use cranelift_codegen::ir::{AbiParam, Signature, types};
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};

use crate::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Destination {
    /// This process, so the code may use every feature of this processor.
    Memory,
    /// An executable, which must run on any processor of the architecture.
    Object,
}

pub(crate) fn isa(destination: Destination) -> Result<OwnedTargetIsa, Error> {
    let mut flags = settings::builder();
    flags
        .set("opt_level", "speed")
        .map_err(|error| Error(error.to_string()))?;
    let switches = [
        ("is_pic", destination == Destination::Object),
        // `return_call` needs frame pointers.
        ("preserve_frame_pointers", true),
        ("enable_pinned_reg", true),
        ("unwind_info", false),
        ("enable_verifier", cfg!(debug_assertions)),
    ];
    for (name, on) in switches {
        flags
            .set(name, &on.to_string())
            .map_err(|error| Error(error.to_string()))?;
    }
    let builder = cranelift_native::builder_with_options(destination == Destination::Memory);
    let builder = builder.map_err(|reason| Error(reason.to_string()))?;
    builder
        .finish(settings::Flags::new(flags))
        .map_err(|error| Error(error.to_string()))
}

/// That of generated functions.
pub(crate) const GENERATED: CallConv = CallConv::Tail;
/// That of the runtime's functions.
pub(crate) const RUNTIME: CallConv = CallConv::SystemV;

/// Every parameter and result is one word.
pub(crate) fn signature(call_conv: CallConv, params: usize, results: usize) -> Signature {
    let words = |count| vec![AbiParam::new(types::I64); count];
    Signature {
        params: words(params),
        returns: words(results),
        call_conv,
    }
}
