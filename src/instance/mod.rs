//! What the host, the audio thread and the editor of one plugin instance share, and how a project saves it.

mod host_param;
mod overrides;
mod params;
mod shared_midi;
mod sliders;
mod state;

pub use crate::control::BypassCause;
pub use host_param::HostParam;
pub use params::HeeltoeParams;
pub use shared_midi::SharedMidi;
pub use state::{SET_BY_MIDI, repair_params};
