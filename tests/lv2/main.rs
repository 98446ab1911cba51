//! The built LV2 plugin in a small host, and with `--ignored` in Debian's LV2 tools.
#![cfg(all(feature = "lv2", target_os = "linux"))]

mod bundle;
#[cfg(feature = "cli")]
mod debian;
mod description;
#[path = "../host/heap.rs"]
mod heap;
mod host;
mod playing;
#[path = "../pedal/signal.rs"]
mod signal;
