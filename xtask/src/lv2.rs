//! Builds the LV2 bundle, whose library has no other feature and so no window.

use std::fs;
use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use cargo_metadata::Message;

use crate::tools::{PACKAGE, bundled_folder, cargo, flag_value, remove, run};

pub const BUNDLE: &str = "Heeltoe.lv2";

/// Of cargo's `flags` it follows those that choose the target, the profile and the use of the network.
pub fn bundle(flags: &[&str]) -> Result<()> {
    let offline = || flags.iter().filter(|flag| ["--locked", "--offline", "--frozen"].contains(flag));
    let mut build =
        cargo(["build", "--package", PACKAGE, "--lib", "--no-default-features", "--features=lv2"]);
    build.arg("--message-format=json-render-diagnostics").args(offline());
    build.args(flags.iter().filter(|&&flag| flag == "--release"));
    for flag in ["--target", "--profile"] {
        build.args(flag_value(flags, flag).map(|value| format!("{flag}={value}")));
    }
    let output = build.stderr(Stdio::inherit()).output().context("cannot start cargo")?;
    ensure!(output.status.success(), "cannot build the LV2 plugin");
    let files = Message::parse_stream(&output.stdout[..]).flatten().flat_map(|message| match message {
        Message::CompilerArtifact(built) if built.target.name == PACKAGE => built.filenames,
        _ => Vec::new(),
    });
    let library = files.into_iter().find(|file| file.extension() == Some("so"));
    let library = library.context("the LV2 plugin is for Linux")?;

    let bundle = bundled_folder()?.join(BUNDLE);
    remove(&bundle)?;
    fs::create_dir_all(&bundle)?;
    fs::copy(library, bundle.join("heeltoe.so"))?;
    // This runs here whatever the target, so it needs no standard library built for it, as cross.sh's builds do.
    let mut describe = cargo(["run", "--quiet", "--release", "--package", "turtle"]);
    run(describe.args(offline()).arg("--").arg(&bundle).env_remove("CARGO_UNSTABLE_BUILD_STD"))?;
    eprintln!("Created an LV2 bundle at '{}'", bundle.display());
    Ok(())
}
