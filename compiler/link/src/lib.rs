//! Links the object files of discoc with its embedded runtime, and writes outputs safely.
//!
//! The runtime has a section for each function, so the linker leaves out what a program does not
//! reach. Linking is most of the time that `discoc build` takes, so the usual program gets a copy
//! that lacks the largest parts to begin with.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Stdio};

use discoc_diagnostics::{Diagnostic, Kind};
use discoc_start::console::reason;

/// The whole runtime. It is empty if the build script was told to skip it.
static FULL_RUNTIME: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/full.o"));

/// The runtime without the symbols that `EXTRA_SYMBOLS` lists.
static PLAIN_RUNTIME: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/plain.o"));

/// What kind of file an output is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Data,
    Executable,
}

/// Links an object file with the runtime, and gives the bytes of the executable.
pub fn link(object: &[u8]) -> Result<Vec<u8>, Diagnostic> {
    if FULL_RUNTIME.is_empty() {
        let message = "this discoc was built without the runtime that executables need.";
        return Err(Diagnostic::error(Kind::Link, message)
            .help("build discoc again without DISCOC_NO_RUNTIME_ARCHIVE, or use `discoc run`."));
    }
    let scratch_failed = |error: io::Error| {
        let folder = std::env::temp_dir();
        let message = format!(
            "cannot use the temporary folder `{}`: {}.",
            folder.display(),
            reason(&error)
        );
        Diagnostic::error(Kind::Io, message).help("set TMPDIR to a folder that you can write to.")
    };
    let scratch = tempfile::tempdir().map_err(scratch_failed)?;
    let [program, runtime, executable] =
        ["program.o", "runtime.o", "program"].map(|name| scratch.path().join(name));
    fs::write(&program, object).map_err(scratch_failed)?;
    fs::write(&runtime, runtime_for(object)).map_err(scratch_failed)?;
    let cc = |choice: &[&str]| {
        Command::new("cc")
            .args(choice)
            .args([&program, &runtime])
            .args(["-lm", "-lpthread", "-ldl", "-Wl,--gc-sections,-S", "-o"])
            .arg(&executable)
            .stdin(Stdio::null())
            .output()
    };
    // Gold takes half the time of the default linker, where there is one.
    let quick = is_on_path("ld.gold").then(|| cc(&["-fuse-ld=gold"]));
    let linked = match quick {
        Some(Ok(linked)) if linked.status.success() => linked,
        _ => cc(&[]).map_err(|error| no_linker(&error))?,
    };
    if !linked.status.success() {
        let complaint = String::from_utf8_lossy(&linked.stderr);
        return Err(
            Diagnostic::error(Kind::Link, "`cc` could not link the program.").help(format!(
                "it ended with {}, and said:\n{}",
                linked.status,
                complaint.trim_end()
            )),
        );
    }
    fs::read(executable).map_err(|_| Diagnostic::error(Kind::Link, "`cc` wrote no executable."))
}

/// The smaller runtime, unless the object may refer to a symbol that it lacks.
fn runtime_for(object: &[u8]) -> &'static [u8] {
    let mut extras = env!("EXTRA_SYMBOLS").split(' ');
    let mentions = |symbol: &str| {
        object
            .split(|&byte| byte == 0)
            .any(|name| name.ends_with(symbol.as_bytes()))
    };
    if extras.any(mentions) {
        FULL_RUNTIME
    } else {
        PLAIN_RUNTIME
    }
}

fn is_on_path(program: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).any(|folder| folder.join(program).is_file())
}

fn no_linker(error: &io::Error) -> Diagnostic {
    let message = match error.kind() {
        io::ErrorKind::NotFound => {
            "`discoc build` needs the C compiler `cc` to link, and it is not on the PATH."
                .to_owned()
        }
        _ => format!("cannot start the C compiler `cc`: {}.", reason(error)),
    };
    Diagnostic::error(Kind::Link, message)
        .help("install one (on Debian or Ubuntu, `apt install gcc`), or use `discoc run`, which needs none.")
}

/// Writes a file whole or not at all.
pub fn write(path: &Path, contents: &[u8], mode: Mode) -> Result<(), Diagnostic> {
    replace(path, contents, mode).map_err(|error| {
        let message = format!("cannot write `{}`: {}.", path.display(), reason(&error));
        let diagnostic = Diagnostic::error(Kind::Io, message);
        diagnostic.help("choose another name with `-o`.")
    })
}

fn replace(path: &Path, contents: &[u8], mode: Mode) -> io::Result<()> {
    // Renaming over a device or a pipe, such as `/dev/null`, would destroy it.
    if path.metadata().is_ok_and(|existing| !existing.is_file()) {
        return fs::write(path, contents);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    let folder = folder.unwrap_or(Path::new("."));
    folder.metadata()?;
    let permissions = Permissions::from_mode(match mode {
        Mode::Data => 0o666,
        Mode::Executable => 0o777,
    });
    let mut file = tempfile::Builder::new()
        .permissions(permissions)
        .tempfile_in(folder)?;
    file.as_file_mut().write_all(contents)?;
    file.into_temp_path()
        .persist(path)
        .map_err(|failure| failure.error)
}
