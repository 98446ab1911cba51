//! Converts times to samples, so that the sample rate changes nothing that is heard.

/// Analysis runs near this rate: enough for the partials that place a splice.
const COARSE_RATE_HZ: f32 = 12_000.0;
/// Coarse samples in a tick.
pub const COARSE_PER_TICK: usize = 4;

/// A sample rate, its coarse analysis rate, and its tick.
///
/// Every decision is made at the start of a tick, a third of a millisecond counted in samples
/// since the last reset. That is why the host's block size cannot change the output.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    pub rate_hz: f32,
    /// Samples to one coarse sample.
    pub decimation: usize,
    /// Samples in a tick.
    pub tick: usize,
    pub tick_ms: f32,
    ticks_per_ms: f32,
}

impl Clock {
    pub fn new(rate_hz: f32) -> Self {
        Self::with_decimation(rate_hz, ((rate_hz / COARSE_RATE_HZ).round() as usize).max(1))
    }

    pub fn with_decimation(rate_hz: f32, decimation: usize) -> Self {
        let tick = COARSE_PER_TICK * decimation;
        let tick_ms = 1000.0 * tick as f32 / rate_hz;
        Self { rate_hz, decimation, tick, tick_ms, ticks_per_ms: 1.0 / tick_ms }
    }

    pub fn samples(&self, ms: f32) -> f32 {
        ms * self.rate_hz * 0.001
    }

    pub fn ms(&self, samples: f32) -> f32 {
        samples * 1000.0 / self.rate_hz
    }

    /// The share of the way to its input that a one-pole low-pass at `corner_hz` goes in a sample.
    pub fn low_pass_step(&self, corner_hz: f32) -> f32 {
        1.0 - (-std::f32::consts::TAU * corner_hz / self.rate_hz).exp()
    }

    /// Whole coarse samples in `ms`, at least one.
    pub fn coarse(&self, ms: f32) -> usize {
        ((self.samples(ms) / self.decimation as f32) as usize).max(1)
    }

    /// Whole ticks in `ms`, at least one.
    pub fn ticks(&self, ms: f32) -> usize {
        ((ms * self.ticks_per_ms + 0.5) as i32).max(1) as usize
    }
}
