//! What the tasks share.

use std::env::consts::{ARCH, OS};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cargo_metadata::MetadataCommand;

pub const PACKAGE: &str = "heeltoe";

pub fn cargo(args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
    let mut command = Command::new("cargo");
    command.args(args);
    command
}

pub fn run(command: &mut Command) -> Result<()> {
    let program = command.get_program().display().to_string();
    let status = command.status().with_context(|| format!("cannot start {program}"))?;
    ensure!(status.success(), "{program} failed ({status})");
    Ok(())
}

/// The value of `--flag VALUE` or `--flag=VALUE`.
pub fn flag_value<'a>(args: &[&'a str], flag: &str) -> Option<&'a str> {
    let apart = args.windows(2).find(|pair| pair[0] == flag).map(|pair| pair[1]);
    apart.or_else(|| args.iter().find_map(|arg| arg.strip_prefix(flag)?.strip_prefix('=')))
}

pub fn version() -> Result<String> {
    let metadata = MetadataCommand::new().no_deps().exec()?;
    let package = metadata.packages.iter().find(|package| package.name == PACKAGE);
    Ok(package.context("the workspace lacks its package")?.version.to_string())
}

pub fn target_folder() -> Result<PathBuf> {
    Ok(MetadataCommand::new().no_deps().exec()?.target_directory.into())
}

pub fn bundled_folder() -> Result<PathBuf> {
    Ok(target_folder()?.join("bundled"))
}

/// Such as `linux-x86_64` or `macos-universal`. None stands for this machine.
pub fn platform(target: Option<&str>) -> String {
    let Some((processor, rest)) = target.and_then(|target| target.split_once('-')) else {
        return format!("{OS}-{ARCH}");
    };
    let systems = [("windows", "windows"), ("darwin", "macos"), ("linux", "linux")];
    let system = systems.into_iter().find(|(word, _)| rest.contains(word)).map_or(rest, |(_, name)| name);
    format!("{system}-{processor}")
}

/// A plugin is one file on some systems and a folder on others.
pub fn remove(path: &Path) -> Result<()> {
    let removed = match path.symlink_metadata() {
        Ok(metadata) if metadata.is_dir() => std::fs::remove_dir_all(path),
        Ok(_) => std::fs::remove_file(path),
        Err(_) => Ok(()),
    };
    removed.with_context(|| format!("cannot remove {}", path.display()))
}
