//! Turns the bytes of a file, however an editor saved it, into text.

use discoc_diagnostics::{Diagnostic, Kind};
use encoding_rs::{Encoding, WINDOWS_1252};

use crate::MAX_SOURCE_BYTES;

#[derive(Clone, Debug)]
pub struct Decoded {
    /// With LF line ends and no byte-order mark.
    pub text: String,
    pub warning: Option<Diagnostic>,
}

const SAVE_AS_UTF8: &str = "save it as plain text, choosing the encoding UTF-8.";

/// Reads UTF-8, UTF-16 with a byte-order mark, or (with a warning) Windows-1252.
/// Messages call the file `name`.
pub fn decode(name: &str, bytes: &[u8]) -> Result<Decoded, Diagnostic> {
    check_size(name, bytes.len())?;
    let refuse =
        |why: &str| Diagnostic::error(Kind::Encoding, format!("{name} {why}.")).help(SAVE_AS_UTF8);
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(refuse("is saved as UTF-32, which discoc does not read"));
    }
    if bytes.starts_with(b"{\\rtf")
        || bytes.starts_with(b"%PDF-")
        || bytes.starts_with(b"PK\x03\x04")
    {
        return Err(refuse("is a formatted document, not plain text"));
    }
    let mut warning = None;
    let text = if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        text.ok_or_else(|| refuse(&format!("is marked as {}, but is damaged", encoding.name())))?
    } else if bytes.contains(&0) {
        return Err(refuse(
            "is not text, or is UTF-16 without a byte-order mark",
        ));
    } else {
        match std::str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(error) => {
                let before = &bytes[..error.valid_up_to()];
                let line = before.iter().filter(|&&byte| byte == b'\n').count() + 1;
                let message = format!(
                    "line {line} of {name} is not UTF-8, so it is all read as Windows-1252."
                );
                warning = Some(Diagnostic::warning(Kind::Encoding, message).help(SAVE_AS_UTF8));
                WINDOWS_1252.decode_without_bom_handling(bytes).0
            }
        }
    };
    let text = text
        .trim_start_matches('\u{feff}')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    Ok(Decoded { text, warning })
}

pub fn check_size(name: &str, bytes: usize) -> Result<(), Diagnostic> {
    if bytes <= MAX_SOURCE_BYTES {
        return Ok(());
    }
    let megabytes = MAX_SOURCE_BYTES >> 20;
    let message = format!("{name} is larger than {megabytes} MB, the limit for one source text.");
    Err(Diagnostic::error(Kind::Limit, message).help("split it into modules, and `import` them."))
}
