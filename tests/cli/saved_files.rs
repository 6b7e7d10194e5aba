//! The examples as editors and word processors save them.

use std::fs;

use discoc_syntax::{Class, highlight};

use crate::support::{Folder, examples};

/// Changes the text between tokens, and so neither strings nor comments.
fn respace(text: &str, change: impl Fn(&str) -> String) -> String {
    let (mut changed, mut end) = (String::new(), 0);
    for (range, _) in highlight(text) {
        changed += &change(&text[end..range.start]);
        end = range.end;
        changed += &text[range];
    }
    changed + &text[end..]
}

/// What a word processor makes of minus signs, ranges and quotes.
fn typeset(text: &str) -> String {
    let mut changed = text.to_owned();
    for (range, class) in highlight(text).into_iter().rev() {
        let replacement = match &text[range.clone()] {
            "-" => "−".to_owned(),
            ".." => "…".to_owned(),
            string if class == Class::Text && string.starts_with('"') => {
                format!("“{}”", &string[1..string.len() - 1])
            }
            _ => continue,
        };
        changed.replace_range(range, &replacement);
    }
    changed
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(bytes)
        .collect()
}

fn variants(text: &str) -> [(&'static str, Vec<u8>); 9] {
    let crlf = text.replace('\n', "\r\n");
    [
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE and CRLF", utf16(&crlf, u16::to_le_bytes)),
        ("UTF-16BE", utf16(text, u16::to_be_bytes)),
        ("CRLF", crlf.into()),
        ("CR", text.replace('\n', "\r").into()),
        (
            "tabs",
            respace(text, |gap| gap.replace("  ", "\t").replace(' ', "\t")).into(),
        ),
        (
            "no-break spaces",
            respace(text, |gap| gap.replace(' ', "\u{a0}")).into(),
        ),
        ("no final newline", text.trim_end().into()),
        ("typeset symbols", typeset(text).into()),
    ]
}

#[test]
fn every_way_of_saving_gives_the_same_output() {
    let run = |bytes: &[u8]| {
        Folder::with("saved.disco", bytes)
            .discoc(&["--check", "saved.disco"])
            .run()
    };
    // Every example and every variant takes part, in a third of the pairs.
    for (index, path) in examples().iter().enumerate() {
        let text = fs::read_to_string(path).unwrap();
        let clean = run(text.as_bytes());
        clean.success();
        for (how, bytes) in variants(&text).into_iter().skip(index % 3).step_by(3) {
            assert_eq!(run(&bytes), clean, "{} with {how}", path.display());
        }
    }
}

#[test]
fn a_legacy_code_page_is_read_with_a_warning() {
    let outcome = Folder::with("old.disco", b"-- caf\xe9\r\n|\x93\xe9t\xe9\x94| \x96 1\r\n")
        .discoc(&["run", "old.disco"])
        .run();
    assert_eq!(
        (outcome.success(), outcome.warnings()),
        ("2\n", vec!["encoding"])
    );
}

#[test]
fn a_file_that_is_not_text_is_refused() {
    for bytes in [
        &b"1\0 \0+\0 \x001\0"[..],
        b"{\\rtf1\\ansi 1 + 1}",
        b"\xff\xfe1",
    ] {
        Folder::with("odd.disco", bytes)
            .discoc(&["run", "odd.disco"])
            .run()
            .failure("encoding");
    }
}
