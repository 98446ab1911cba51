//! Copies the plugins to where hosts look for the user's own.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use walkdir::WalkDir;

use crate::bundle;
use crate::tools::remove;

pub fn run() -> Result<()> {
    let bundled = bundle::release("bundle", &[])?;
    for plugin in bundle::plugins(None) {
        let installed = folder_for(plugin)?.join(plugin);
        replace(&bundled.join(plugin), &installed)
            .with_context(|| format!("cannot install {} (is a host using it?)", installed.display()))?;
        println!("Installed {}", installed.display());
    }
    if cfg!(windows) {
        println!(
            r"If your host does not look there, copy them to C:\Program Files\Common Files\CLAP and VST3."
        );
    }
    println!("Rescan the plugins in your host to find Heeltoe.");
    Ok(())
}

fn folder_for(plugin: &str) -> Result<PathBuf> {
    let format = plugin.rsplit('.').next().unwrap_or_default();
    let home = || env::home_dir().context("cannot find your home folder");
    let common = match env::consts::OS {
        "windows" => Path::new(&env::var_os("LOCALAPPDATA").context("LOCALAPPDATA is not set")?)
            .join(r"Programs\Common"),
        "macos" => home()?.join("Library/Audio/Plug-Ins"),
        _ => return Ok(home()?.join(format!(".{format}"))),
    };
    Ok(common.join(format.to_uppercase()))
}

/// Copies beside the old plugin and then swaps. Writing into a library that a host has loaded would crash
/// the host, and a copy that failed half way would leave no plugin.
fn replace(source: &Path, destination: &Path) -> Result<()> {
    let draft = destination.with_added_extension("new");
    remove(&draft)?;
    for entry in WalkDir::new(source) {
        let entry = entry?;
        if !entry.file_type().is_dir() {
            let copy: PathBuf = draft.iter().chain(entry.path().strip_prefix(source)?).collect();
            fs::create_dir_all(copy.parent().context("a plugin folder cannot be the root")?)?;
            fs::copy(entry.path(), copy)?;
        }
    }
    remove(destination)?;
    Ok(fs::rename(draft, destination)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn installing_again_leaves_only_the_new_plugin_and_a_failure_keeps_the_old() {
        let root = tempfile::tempdir().unwrap();
        let path = |name: &str| root.path().join(name);
        for (version, file) in [("1", "old"), ("2", "new")] {
            fs::create_dir_all(path(version).join("Contents")).unwrap();
            fs::write(path(version).join("Contents").join(file), version).unwrap();
            replace(&path(version), &path("vst3/A.vst3")).unwrap();
            replace(&path(version).join("Contents").join(file), &path("clap/A.clap")).unwrap();
        }
        assert!(replace(&path("missing"), &path("clap/A.clap")).is_err());
        assert_eq!(fs::read(path("clap/A.clap")).unwrap(), b"2");
        assert_eq!(fs::read(path("vst3/A.vst3/Contents/new")).unwrap(), b"2");
        assert!(!path("vst3/A.vst3/Contents/old").exists());
    }
}
