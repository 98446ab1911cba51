//! Packs what a player needs into one zip file.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use walkdir::WalkDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::tools::{self, PACKAGE, cargo, platform, target_folder, version};
use crate::{bundle, licences};

const UNIVERSAL: &str = "universal-apple-darwin";
const DOCUMENTS: [&str; 4] = ["README.md", "docs", "LICENSE-MIT", "LICENSE-APACHE"];

/// None stands for this machine.
pub fn run(target: Option<&str>) -> Result<()> {
    let (bundled, targets) = match target {
        Some(UNIVERSAL) => {
            (bundle::release("bundle-universal", &[])?, vec!["x86_64-apple-darwin", "aarch64-apple-darwin"])
        }
        Some(target) => (bundle::release("bundle", &["--target", target])?, vec![target]),
        None => (bundle::release("bundle", &[])?, vec![]),
    };
    let platform = platform(target);
    // Built apart from the plugins, which must load where the sound card's libraries are missing.
    let features =
        if platform.starts_with("linux") && !has_sound_card_headers(target) { "default" } else { "live" };
    let program = format!("{PACKAGE}{}", if platform.starts_with("windows") { ".exe" } else { "" });
    let built = build_program(&program, &targets, features)?;

    let name = format!("{PACKAGE}-{}-{platform}", version()?);
    let folder = target_folder()?.join("dist");
    fs::create_dir_all(&folder)?;
    let (draft, finished) = (folder.join("draft"), folder.join(format!("{name}.zip")));
    let mut archive = Archive { zip: ZipWriter::new(File::create(&draft)?), root: name };
    archive.add("INSTALL.txt", include_bytes!("../INSTALL.txt"), false)?;
    archive.add("THIRD-PARTY-LICENSES.txt", licences::notices(&targets, features)?.as_bytes(), false)?;
    archive.add(&program, &fs::read(built)?, true)?;
    bundle::plugins(target).iter().try_for_each(|plugin| archive.add_tree(&bundled, plugin, true))?;
    DOCUMENTS.iter().try_for_each(|document| archive.add_tree(Path::new("."), document, false))?;
    archive.zip.finish()?;
    fs::rename(draft, &finished)?;

    println!("Wrote {}", finished.display());
    if features != "live" {
        println!(
            "It lacks `heeltoe live`, which builds only natively, with the development files of ALSA and JACK."
        );
    }
    Ok(())
}

/// This machine's are no use to another processor.
fn has_sound_card_headers(target: Option<&str>) -> bool {
    let found = Command::new("pkg-config").args(["--exists", "alsa", "jack"]).status();
    platform(target) == platform(None) && found.is_ok_and(|status| status.success())
}

fn build_program(program: &str, targets: &[&str], features: &str) -> Result<PathBuf> {
    let mut build = cargo(["build", "--release", "--bin", PACKAGE, "--features", features]);
    tools::run(build.args(targets.iter().map(|target| format!("--target={target}"))))?;
    let folder = target_folder()?;
    let built = |target: &&str| folder.join(target).join("release").join(program);
    match targets {
        [] => Ok(built(&"")),
        [target] => Ok(built(target)),
        several => {
            let joined = folder.join(format!("{program}-universal"));
            tools::run(
                Command::new("lipo")
                    .args(["-create", "-output"])
                    .arg(&joined)
                    .args(several.iter().map(built)),
            )?;
            tools::run(Command::new("codesign").args(["--force", "--sign", "-"]).arg(&joined))?;
            Ok(joined)
        }
    }
}

struct Archive {
    zip: ZipWriter<File>,
    /// The one folder that it unpacks to.
    root: String,
}

impl Archive {
    fn add(&mut self, name: &str, content: &[u8], executable: bool) -> Result<()> {
        let options = SimpleFileOptions::default().unix_permissions(if executable { 0o755 } else { 0o644 });
        self.zip.start_file(format!("{}/{name}", self.root), options)?;
        Ok(self.zip.write_all(content)?)
    }

    /// Adds the file or folder `name` in `parent`.
    fn add_tree(&mut self, parent: &Path, name: &str, executable: bool) -> Result<()> {
        for entry in WalkDir::new(parent.join(name)).sort_by_file_name() {
            let entry = entry.with_context(|| format!("cannot pack {name}"))?;
            if !entry.file_type().is_dir() {
                let name = entry.path().strip_prefix(parent)?.to_string_lossy().replace('\\', "/");
                self.add(&name, &fs::read(entry.path())?, executable)?;
            }
        }
        Ok(())
    }
}
