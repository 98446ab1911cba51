//! The editor's real window. The face's own tests are in `src/editor/tests`.
#![cfg(feature = "presets")]

#[cfg(all(feature = "editor", feature = "cli", target_os = "linux", target_env = "gnu"))]
mod window;
