//! Copies the input to the coarse rate.

use fearless_simd::Simd;

use crate::dsp::clock::{COARSE_PER_TICK, Clock};
use crate::dsp::delay_line::{DelayLine, ending};
use crate::dsp::interpolator::low_pass;
use crate::dsp::vector::{dot, flush};

pub struct Decimator {
    clock: Clock,
    filter: Vec<f32>,
    frames: Vec<[f32; COARSE_PER_TICK]>,
}

impl Decimator {
    /// The filter is `length` coarse samples long, and 6 dB down at `cutoff` times the coarse rate.
    pub fn new(clock: Clock, channels: usize, length: usize, cutoff: f64) -> Self {
        let filter = low_pass(length * clock.decimation, cutoff / clock.decimation as f64, 0.5);
        Self { clock, filter, frames: vec![[0.0; COARSE_PER_TICK]; channels] }
    }

    /// How many samples the newest coarse one lies behind the input.
    pub fn lag(&self) -> f32 {
        0.5 * (self.filter.len() - 1) as f32
    }

    /// The copy's gain at `radians` a sample.
    pub fn gain(&self, radians: f32) -> f32 {
        let taps = self.filter.iter().enumerate();
        taps.map(|(tap, weight)| weight * (radians * (tap as f32 - self.lag())).cos()).sum()
    }

    /// Appends the tick that ended `ticks_ago` to `coarse`.
    #[inline(always)]
    pub fn tick<S: Simd>(&mut self, simd: S, line: &DelayLine, ticks_ago: usize, coarse: &mut DelayLine) {
        for (frames, past) in self.frames.iter_mut().zip(line.channels()) {
            for (steps_back, frame) in frames.iter_mut().rev().enumerate() {
                let back = ticks_ago * self.clock.tick + steps_back * self.clock.decimation;
                *frame = flush(dot(simd, ending(past, back, self.filter.len()), &self.filter));
            }
        }
        coarse.push(&self.frames, COARSE_PER_TICK);
    }
}
