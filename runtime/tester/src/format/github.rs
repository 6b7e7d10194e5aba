//! The report as GitHub Actions annotations, which mark the lines at fault.
//!
//! The runner obeys any line that starts with `::`, so users' text appears only escaped, inside
//! an annotation.

use super::File;

pub(crate) fn report(files: &[File], summary: &str, is_empty: bool) -> String {
    let mut text = String::new();
    for file in files {
        if let Some(breakage) = &file.breakage {
            let (path, line) = breakage
                .place
                .as_ref()
                .map_or((&file.path, 1), |(path, line)| (path, *line));
            text += &annotation(
                "error",
                path,
                line,
                &format!("{} does not compile", file.path),
                &breakage.details,
            );
        }
        for entry in &file.entries {
            let report = &entry.report;
            let (level, trouble) = match report.passed {
                false => ("error", "failed"),
                true if report.is_vacuous() => ("warning", "never met its premise"),
                true if report.counts.timed_out => ("warning", "reached the time limit"),
                true => continue,
            };
            let title = format!("A property of {} {trouble}", report.name);
            text += &annotation(level, &file.path, report.line, &title, &entry.text());
        }
    }
    text + if is_empty { "::error::" } else { "" } + &data(summary) + "\n"
}

fn annotation(level: &str, path: &str, line: usize, title: &str, message: &str) -> String {
    let path = path.strip_prefix("./").unwrap_or(path);
    format!(
        "::{level} file={},line={line},title={}::{}\n",
        property(path),
        property(title),
        data(message.trim_end())
    )
}

fn data(text: &str) -> String {
    text.replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
