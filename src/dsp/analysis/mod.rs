//! What all engines know about the input: its past, its attacks and its pitch.
//!
//! Channels are analysed apart and their energies summed, so that opposite channels do not cancel.

#[cfg(test)]
pub mod tests;
mod tracker;
mod transients;

use fearless_simd::Simd;

use super::clock::{COARSE_PER_TICK, Clock};
use super::delay_line::{DelayLine, ending};
use super::interpolator::{Interpolator, low_pass};
use super::vector::{dot, flush};
use super::{CHUNK, Chunk, Engine};
pub use tracker::LOWEST_HZ;
use tracker::Tracker;
use transients::Transients;

/// The largest grain and a margin. Nothing reads further back.
const LINE_MS: f32 = 220.0;
/// Room for what does not shrink with the rate: the widest kernel, a chunk and the longest transform.
const LINE_MARGIN: usize = 2048;
/// The coarse copy's -6 dB point, as a share of its rate, and its filter's length in coarse samples.
const COARSE_CUTOFF: f32 = 0.25;
const COARSE_FILTER_LENGTH: usize = 8;
/// The warm copy's corner. Lower tunes the fundamental better, and splices the rest worse.
const WARM_HZ: f32 = 750.0;
/// The ratio under which it is lowered, and the most that it is lowered by.
const WARMING_RATIO: f32 = 0.7;
const MOST_WARMTH: f32 = 8.0;
/// A note with a longer period is a bass note, heard by its upper partials and so spliced on those.
const BASS_PERIOD_MS: f32 = 16.0;

pub struct Analysis {
    pub clock: Clock,
    pub line: DelayLine,
    pub interpolator: Interpolator,
    /// The input at the coarse rate, up to the last tick.
    pub coarse: DelayLine,
    /// The input through a gentle low-pass, up to the last tick.
    pub warm: DelayLine,
    /// What that low-pass leaves out.
    pub bright: DelayLine,
    pub transients: Transients,
    pub tracker: Tracker,
    coarse_filter: Vec<f32>,
    coarse_frames: Vec<[f32; COARSE_PER_TICK]>,
    warm_step: f32,
    warmth: f32,
    warm_states: Vec<f32>,
    frames: Vec<Chunk>,
}

impl Analysis {
    pub fn new(clock: Clock, channels: usize) -> Self {
        let cutoff = f64::from(COARSE_CUTOFF) / clock.decimation as f64;
        let length = clock.samples(LINE_MS) as usize + LINE_MARGIN;
        Self {
            clock,
            line: DelayLine::new(channels, length),
            interpolator: Interpolator::new(),
            coarse: DelayLine::new(channels, clock.coarse(LINE_MS) + LINE_MARGIN),
            warm: DelayLine::new(channels, length),
            bright: DelayLine::new(channels, length),
            transients: Transients::new(clock, channels),
            tracker: Tracker::new(clock),
            coarse_filter: low_pass(COARSE_FILTER_LENGTH * clock.decimation, cutoff, 0.5),
            coarse_frames: vec![[0.0; COARSE_PER_TICK]; channels],
            warm_step: clock.low_pass_step(WARM_HZ),
            warmth: 1.0,
            warm_states: vec![0.0; channels],
            frames: vec![[0.0; CHUNK]; channels],
        }
    }

    pub fn reset(&mut self) {
        self.line.clear();
        self.coarse.clear();
        self.warm.clear();
        self.bright.clear();
        self.warm_states.fill(0.0);
        self.transients.reset();
        self.tracker.reset();
    }

    /// The newest coarse sample lies half a sample before the one this far from the end of the line.
    pub fn coarse_lag(&self) -> usize {
        self.coarse_filter.len() / 2
    }

    /// The coarse copy's gain at `radians` a sample.
    pub fn coarse_gain(&self, radians: f32) -> f32 {
        let centre = self.coarse_lag() as f32 - 0.5;
        let taps = self.coarse_filter.iter().enumerate();
        taps.map(|(tap, weight)| weight * (radians * (tap as f32 - centre)).cos()).sum()
    }

    #[inline(always)]
    pub fn push(&mut self, input: &[Chunk], frames: usize) {
        for (flushed, input) in self.frames.iter_mut().zip(input) {
            for (flushed, &sample) in flushed.iter_mut().zip(&input[..frames]) {
                *flushed = flush(sample);
            }
        }
        self.line.push(&self.frames, frames);
    }

    pub fn hears_bass(&self) -> bool {
        self.tracker.pitch().period > self.clock.samples(BASS_PERIOD_MS)
    }

    /// Far down, a splice's error in tuning is multiplied, so the warm copy gets warmer.
    /// Not for a bass note, whose bright copy would get duller with it.
    pub fn suit(&mut self, _engine: Engine, ratio: f32) {
        self.warmth =
            if self.hears_bass() { 1.0 } else { (WARMING_RATIO / ratio).powi(2).clamp(1.0, MOST_WARMTH) };
    }

    /// Takes in the tick that has just ended.
    #[inline(always)]
    pub fn tick<S: Simd>(&mut self, simd: S) {
        for (frames, past) in self.coarse_frames.iter_mut().zip(self.line.channels()) {
            for (steps_back, frame) in frames.iter_mut().rev().enumerate() {
                let window = ending(past, steps_back * self.clock.decimation, self.coarse_filter.len());
                *frame = flush(dot(simd, window, &self.coarse_filter));
            }
        }
        self.coarse.push(&self.coarse_frames, COARSE_PER_TICK);
        self.split_tone();
        self.transients.tick(simd, &self.line);
        self.tracker.tick(simd, &self.coarse, self.transients.age());
    }

    #[inline(always)]
    fn split_tone(&mut self) {
        let (step, keep) = (self.warm_step / self.warmth, 1.0 - self.warm_step / self.warmth);
        let mut back = self.clock.tick;
        while back > 0 {
            let count = back.min(CHUNK);
            back -= count;
            let channels = self.warm_states.iter_mut().zip(&mut self.frames).zip(self.line.channels());
            for ((state, frames), past) in channels {
                let mut warm = *state;
                for (frame, sample) in frames.iter_mut().zip(ending(past, back, count)) {
                    warm = keep * warm + step * sample;
                    *frame = warm;
                }
                *state = flush(warm);
            }
            self.warm.push(&self.frames, count);
            for (frames, past) in self.frames.iter_mut().zip(self.line.channels()) {
                for (frame, sample) in frames.iter_mut().zip(ending(past, back, count)) {
                    *frame = sample - *frame;
                }
            }
            self.bright.push(&self.frames, count);
        }
    }
}
