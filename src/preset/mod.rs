//! Named settings: the factory's, and the player's own as TOML files.
//!
//! A preset holds every setting but `bypass` and `engage`, which belong to the foot. They load as off.

mod factory;
#[cfg(feature = "presets")]
mod format;
#[cfg(feature = "presets")]
mod library;

pub use factory::factory;
#[cfg(feature = "presets")]
pub use library::{Library, PresetError};
