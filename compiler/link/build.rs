//! Builds the runtime as a static library, for `discoc build` to link into executables.
//!
//! Cargo cannot depend on a static library, so this writes a one-line crate into `OUT_DIR` and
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
const HOT_CRATES: [&str; 4] = ["num-bigint", "num-integer", "num-prime", "num-rational"];

fn main() {
    println!("cargo::rerun-if-env-changed=DISCOC_NO_RUNTIME_ARCHIVE");
    let out = PathBuf::from(variable("OUT_DIR"));
    let archive = out.join("runtime.a");
    if env::var_os("DISCOC_NO_RUNTIME_ARCHIVE").is_some() {
        fs::write(archive, []).expect("OUT_DIR is writable");
    } else {
        let shim = out.join("shim");
        write_shim(&shim).expect("OUT_DIR is writable");
        fs::copy(build(&shim), archive).expect("Cargo built the archive");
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
    let hot = HOT_CRATES.into_iter().chain(["discoc-runtime", "discoc-tester"]);
    let overrides = hot.map(|name| format!("[profile.release.package.{name}]\nopt-level = 3\n"));
    let overrides: String = overrides.collect();
    // Once packaged, the crates name each other by version alone; the patch finds them again.
    let manifest = format!(
        r#"[package]
name = "discoc-archive"
version = "0.0.0"
edition = "2024"
[lib]
path = "lib.rs"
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
    fs::write(shim.join("lib.rs"), "use {discoc_oeis as _, discoc_start as _};\n")?;
    let home = PathBuf::from(variable("CARGO_MANIFEST_DIR"));
    let mut locks = home.ancestors().map(|folder| folder.join("Cargo.lock"));
    if let Some(lock) = locks.find(|lock| lock.exists()) {
        println!("cargo::rerun-if-changed={}", lock.display());
        fs::write(shim.join("Cargo.lock"), fs::read(lock)?)?;
    }
    Ok(())
}

/// Builds the shim, and gives the path of its archive.
fn build(shim: &Path) -> PathBuf {
    let target = variable("TARGET");
    let shared = env::var_os("DISCOC_RUNTIME_TARGET_DIR");
    let folder = shared.map_or_else(|| shim.join("target"), PathBuf::from);
    let status = Command::new(variable("CARGO"))
        .args(["build", "--release", "--offline", "--target", &target])
        .current_dir(shim)
        .env("CARGO_TARGET_DIR", &folder)
        .env("CARGO_BUILD_BUILD_DIR", &folder)
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        .env_remove("RUSTFLAGS")
        .env_remove("CARGO_ENCODED_RUSTFLAGS")
        .status()
        .expect("Cargo can be started");
    assert!(status.success(), "the runtime did not build");
    folder.join(target).join("release/libdiscoc_archive.a")
}
