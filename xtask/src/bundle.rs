//! Builds the plugins into target/bundled.

use std::path::PathBuf;

use anyhow::Result;

use crate::tools::{PACKAGE, bundled_folder, flag_value, platform, remove};
use crate::{lv2, macos};

const EVERYWHERE: [&str; 2] = ["Heeltoe.clap", "Heeltoe.vst3"];

/// The plugins of a target, or of this machine.
pub fn plugins(target: Option<&str>) -> Vec<&'static str> {
    EVERYWHERE.into_iter().chain(platform(target).starts_with("linux").then_some(lv2::BUNDLE)).collect()
}

/// Takes the framework's own command line: `bundle` or `bundle-universal`, the package, and cargo's flags.
pub fn run(args: &[&str]) -> Result<()> {
    if args[0] == "bundle" && plugins(flag_value(args, "--target")).contains(&lv2::BUNDLE) {
        lv2::bundle(args)?;
    }
    nice_plug_xtask::main_with_args("cargo xtask", args.iter().map(ToString::to_string))?;
    let bundled = bundled_folder()?;
    EVERYWHERE.into_iter().chain(["Heeltoe.app"]).try_for_each(|name| macos::claim(&bundled.join(name)))
}

/// Builds the plugins afresh, with nothing left in them from another target, and returns their folder.
pub fn release(command: &str, flags: &[&str]) -> Result<PathBuf> {
    let bundled = bundled_folder()?;
    EVERYWHERE.iter().try_for_each(|plugin| remove(&bundled.join(plugin)))?;
    run(&[&[command, PACKAGE, "--release", "--lib"], flags].concat())?;
    Ok(bundled)
}
