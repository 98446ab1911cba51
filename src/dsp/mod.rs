//! The shifting itself. Knows nothing of hosts or files, and allocates only in `new`.

mod analysis;
mod clock;
mod delay_line;
mod fade;
mod grain;
mod interpolator;
mod moment;
mod poly;
mod shifter;
mod solad;
mod vector;
mod voice;

pub use shifter::Shifter;

use crate::parameters::Engine;

/// The most frames that one call to [`Shifter::process`] takes.
pub const CHUNK: usize = 64;
/// One channel's samples for one call.
pub type Chunk = [f32; CHUNK];

/// What to do with one chunk. The engine and the grain size may jump: the shifter smooths them.
pub struct Controls<'a> {
    pub engine: Engine,
    pub grain_ms: f32,
    /// The playback rate of each frame, 1/8 to 8, already smoothed. Its length is the frame count.
    /// Exactly 1 brings the lag home, and from then on the output is the input.
    pub ratios: &'a [f32],
}

/// What the shifter hears, for display.
#[derive(Clone, Copy, Debug, Default)]
pub struct Readings {
    /// 0 when there is no note.
    pub pitch_hz: f32,
    pub clarity: f32,
    pub lag_ms: f32,
    pub attacks: u32,
}
