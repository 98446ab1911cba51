//! The framework's bundler gives a macOS bundle the framework's name, and the version 1.0.0.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use nice_plug_xtask::{CompilationTarget, maybe_codesign};

use crate::tools::version;

/// Gives `bundle` Heeltoe's identifier and version, if it is for macOS.
pub fn claim(bundle: &Path) -> Result<()> {
    let file = bundle.join("Contents/Info.plist");
    if !file.exists() {
        return Ok(());
    }
    // The system finds a loaded bundle by its identifier, and a host may load both formats.
    let format = bundle.extension().unwrap_or_default().display();
    let (identifier, version) = (format!("org.heeltoe.heeltoe.{format}"), version()?);
    let number = version.split(['-', '+']).next().unwrap_or_default();
    let mut list = fs::read_to_string(&file)?;
    for (key, value) in [
        ("CFBundleIdentifier", &*identifier),
        ("CFBundleShortVersionString", number),
        ("CFBundleVersion", number),
    ] {
        list = with_value(&list, key, value).with_context(|| format!("{} has no {key}", file.display()))?;
    }
    fs::write(file, list)?;
    // The signature covers the list.
    maybe_codesign(bundle, CompilationTarget::MacOSUniversal);
    Ok(())
}

fn with_value(list: &str, key: &str, value: &str) -> Option<String> {
    let key = list.find(&format!("<key>{key}</key>"))?;
    let start = key + list[key..].find("<string>")? + "<string>".len();
    let end = start + list[start..].find("</string>")?;
    Some([&list[..start], value, &list[end..]].concat())
}

#[cfg(test)]
mod tests {
    use nice_plug_xtask::{BundleType, maybe_create_macos_bundle_metadata};

    use super::*;

    #[test]
    fn a_bundle_bears_heeltoes_name_and_version() {
        let folder = tempfile::tempdir().unwrap();
        let (bundle, target) = (folder.path().join("Heeltoe.vst3"), CompilationTarget::MacOSUniversal);
        fs::create_dir_all(bundle.join("Contents")).unwrap();
        maybe_create_macos_bundle_metadata("heeltoe", "Heeltoe", &bundle, target, BundleType::Plugin)
            .unwrap();
        claim(&bundle).unwrap();

        let list: String =
            fs::read_to_string(bundle.join("Contents/Info.plist")).unwrap().split_whitespace().collect();
        assert!(
            list.contains("<key>CFBundleIdentifier</key><string>org.heeltoe.heeltoe.vst3</string>"),
            "{list}"
        );
        assert_eq!(list.matches(&format!("<string>{}</string>", version().unwrap())).count(), 2, "{list}");
        assert!(list.contains("<key>CFBundleExecutable</key><string>Heeltoe</string>"), "{list}");
    }
}
