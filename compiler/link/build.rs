//! Builds the runtime as a static library, for `discoc build` to link into executables.
//!
//! Cargo cannot depend on a static library, so this writes a tiny package into `OUT_DIR` and
//! runs Cargo on it. Two variables change that:
//!
//! - `DISCOC_NO_RUNTIME_ARCHIVE` skips the build; `discoc build` then reports a `link` error.
//! - `DISCOC_RUNTIME_TARGET_DIR` names a target folder for it, to share between profiles.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The crates that an executable can contain. Each has a build script that gives its folder.
const CRATES: [&str; 5] = ["diagnostics", "runtime", "tester", "start", "oeis"];

/// Dependencies that compute with numbers. The others are optimised for size.
const HOT_CRATES: [&str; 5] = [
    "num-bigint",
    "num-integer",
    "num-modular",
    "num-prime",
    "num-rational",
];

/// The ways into the tester's command line and the OEIS client, which most programs do not need.
const EXTRA_SYMBOLS: [&str; 3] = [
    "disco_start_tests",
    "disco_LOOKUP_SEQUENCE",
    "disco_EXTEND_SEQUENCE",
];

fn main() {
    println!("cargo::rerun-if-env-changed=DISCOC_NO_RUNTIME_ARCHIVE");
    let out = PathBuf::from(variable("OUT_DIR"));
    println!("cargo::rustc-env=EXTRA_SYMBOLS={}", EXTRA_SYMBOLS.join(" "));
    let (plain, full) = (out.join("plain.o"), out.join("full.o"));
    if env::var_os("DISCOC_NO_RUNTIME_ARCHIVE").is_some() {
        return fs::write(plain, [])
            .and(fs::write(full, []))
            .expect("OUT_DIR is writable");
    }
    let shim = out.join("shim");
    write_shim(&shim).expect("OUT_DIR is writable");
    let archives = build(&shim);
    prelink(&archives.join("libfull.a"), &[], &full);
    prelink(&archives.join("libplain.a"), &EXTRA_SYMBOLS, &plain);
}

/// The symbols that generated code may use, from the index at the start of an archive.
fn exported_symbols(archive: &[u8]) -> Vec<String> {
    const HEADERS: usize = 68;
    let (count, rest) = archive[HEADERS..]
        .split_first_chunk()
        .expect("an archive has an index");
    let count = u32::from_be_bytes(*count) as usize;
    let names = rest[4 * count..].split(|&byte| byte == 0).take(count);
    let exported = names.filter(|name| name.starts_with(b"disco_"));
    exported
        .map(|name| String::from_utf8_lossy(name).into_owned())
        .collect()
}

/// Cuts an archive down to one object with what its symbols need, which links much faster.
fn prelink(archive: &Path, unwanted: &[&str], object: &Path) {
    let mut symbols = exported_symbols(&fs::read(archive).expect("Cargo built the archive"));
    symbols.retain(|symbol| !unwanted.contains(&symbol.as_str()));
    let status = Command::new("cc")
        .args(["-r", "-nostdlib", "-Wl,--gc-sections,-S", "-o"])
        .args([object, archive])
        .args(symbols.iter().map(|symbol| format!("-Wl,-u,{symbol}")))
        .status();
    if !status.is_ok_and(|status| status.success()) {
        // A linker goes by a file's contents, so the archive itself will do.
        fs::copy(archive, object).expect("OUT_DIR is writable");
    }
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("Cargo sets {name}"))
}

fn write_shim(shim: &Path) -> std::io::Result<()> {
    let mut crates = String::new();
    for name in CRATES {
        let root = variable(&format!("DEP_DISCOC_{}_ROOT", name.to_uppercase()));
        println!("cargo::rerun-if-changed={root}/src");
        println!("cargo::rerun-if-changed={root}/Cargo.toml");
        let path = root.replace('\\', "\\\\").replace('"', "\\\"");
        let _ = writeln!(crates, "discoc-{name} = {{ path = \"{path}\" }}");
    }
    let hot = HOT_CRATES
        .into_iter()
        .chain(["discoc-runtime", "discoc-tester"]);
    let overrides = hot.map(|name| format!("[profile.release.package.{name}]\nopt-level = 3\n"));
    let overrides: String = overrides.collect();
    // Once packaged, the crates name each other by version alone; the patch finds them again.
    let manifest = format!(
        r#"[package]
name = "discoc-archive"
version = "0.0.0"
edition = "2024"
[[example]]
name = "plain"
path = "plain.rs"
crate-type = ["staticlib"]
[[example]]
name = "full"
path = "full.rs"
crate-type = ["staticlib"]
[workspace]
[dependencies]
{crates}[patch.crates-io]
{crates}[profile.release]
lto = true
panic = "abort"
[profile.release.package."*"]
opt-level = "s"
{overrides}"#
    );
    fs::create_dir_all(shim)?;
    fs::write(shim.join("Cargo.toml"), manifest)?;
    // A package can have two libraries only as examples. One library would not do, since the linker
    // cannot drop the short strings of the OEIS client from a pool that they share with the rest.
    fs::write(shim.join("plain.rs"), "use discoc_start as _;\n")?;
    fs::write(
        shim.join("full.rs"),
        "use {discoc_oeis as _, discoc_start as _};\n",
    )?;
    let home = PathBuf::from(variable("CARGO_MANIFEST_DIR"));
    let mut locks = home.ancestors().map(|folder| folder.join("Cargo.lock"));
    if let Some(lock) = locks.find(|lock| lock.exists()) {
        println!("cargo::rerun-if-changed={}", lock.display());
        fs::write(shim.join("Cargo.lock"), fs::read(lock)?)?;
    }
    Ok(())
}

/// Builds the shim, and gives the folder of its archives.
fn build(shim: &Path) -> PathBuf {
    let target = variable("TARGET");
    let shared = env::var_os("DISCOC_RUNTIME_TARGET_DIR");
    let folder = shared.map_or_else(|| shim.join("target"), PathBuf::from);
    let status = Command::new(variable("CARGO"))
        .args([
            "build",
            "--examples",
            "--release",
            "--offline",
            "--target",
            &target,
        ])
        .current_dir(shim)
        .env("CARGO_TARGET_DIR", &folder)
        .env("CARGO_BUILD_BUILD_DIR", &folder)
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        .env_remove("RUSTFLAGS")
        .env_remove("CARGO_ENCODED_RUSTFLAGS")
        .status()
        .expect("Cargo can be started");
    assert!(status.success(), "the runtime did not build");
    folder.join(target).join("release/examples")
}
