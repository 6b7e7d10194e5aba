//! What must hold for any input. The ordinary tests include these modules too.

pub mod arguments;
pub mod front_end;
