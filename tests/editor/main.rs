//! The editor: its face with no window, and the built plugin's real window.
#![cfg(feature = "editor")]

mod face;
#[cfg(target_os = "linux")]
mod pacing;
#[cfg(all(feature = "cli", target_os = "linux", target_env = "gnu"))]
mod window;
