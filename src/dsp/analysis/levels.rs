//! The input's level now and a little earlier, which tells of a stop before the lag has played it.

use fearless_simd::Simd;

use crate::dsp::clock::Clock;
use crate::dsp::delay_line::{DelayLine, ending};
use crate::dsp::vector::{LANES, least, peak};

/// A level is the energy of this long. Shorter finds a stop sooner, and wavers more within a low note's period.
const WINDOW_MS: f32 = 8.0;
/// A fall is counted from the lowest level in this long, so that a low note's own troughs are none.
const TROUGH_MS: f32 = 37.0;
/// No trough is deeper than this share. What is, is the silence before a short note.
const DEEPEST_TROUGH: f32 = 0.02;
/// How long a window's smear lasts.
const SMEAR_MS: f32 = 70.0;
/// How far back the levels are kept: that, and the longest lag.
const KEPT_MS: f32 = 100.0;
/// The playing pauses when the level has been under this share of its peak for as long as it is kept.
const PAUSE_SHARE: f32 = 1e-5;
/// The time in which that peak is forgotten.
const PEAK_MS: f32 = 2000.0;
/// An attack has risen for at most this long when it is found. A string is damped within this time before it.
const RISE_MS: f32 = 2.0;
const DAMPING_MS: f32 = 20.0;
/// Keeps silence from being divided by.
const SILENCE: f32 = 1e-25;

pub struct Levels {
    clock: Clock,
    /// A value for each tick.
    powers: DelayLine,
    levels: DelayLine,
    trough: usize,
    peak: f32,
}

impl Levels {
    pub fn new(clock: Clock) -> Self {
        let levels = DelayLine::new(1, clock.ticks(KEPT_MS).next_multiple_of(LANES));
        let trough = clock.ticks(TROUGH_MS).next_multiple_of(LANES);
        Self { clock, powers: DelayLine::new(1, clock.ticks(WINDOW_MS)), levels, trough, peak: 0.0 }
    }

    pub fn reset(&mut self) {
        self.powers.clear();
        self.levels.clear();
        self.peak = 0.0;
    }

    #[inline(always)]
    pub fn tick(&mut self, power: f32) {
        self.powers.push(&[[power]], 1);
        let level = self.powers.channel(0).iter().sum::<f32>() + SILENCE;
        self.levels.push(&[[level]], 1);
        self.peak = level.max(self.peak * (1.0 - self.clock.tick_ms * PEAK_MS.recip()));
    }

    /// The present power as a share of the least that it had up to `lag` samples ago, if that is under `share`.
    /// A sound with a `smear` is taken to hold at least that share of the power from well before.
    #[inline(always)]
    pub fn fall<S: Simd>(&self, simd: S, lag: f32, smear: f32, share: f32) -> Option<f32> {
        let levels = self.levels.channel(0);
        let back = ((lag as u32 / self.clock.tick as u32) as usize).min(levels.len() - self.trough);
        let (now, then) = (levels[levels.len() - 1], ending(levels, back, self.trough));
        let (heard, smeared) =
            (then[self.trough - 1], smear * ending(levels, self.clock.ticks(SMEAR_MS), 1)[0]);
        if now >= share * heard.max(smeared) {
            return None;
        }
        Some(now / least(simd, then).max(DEEPEST_TROUGH * heard).max(smeared).max(SILENCE))
            .filter(|&fall| fall < share)
    }

    /// The share of its level that the sound had kept over the moments before an attack that is rising now.
    pub fn held(&self) -> f32 {
        let level = |ms| ending(self.levels.channel(0), self.clock.ticks(ms), 1)[0];
        (level(RISE_MS) / level(RISE_MS + DAMPING_MS).max(SILENCE)).min(1.0)
    }

    #[inline(always)]
    pub fn pausing<S: Simd>(&self, simd: S) -> bool {
        peak(simd, self.levels.channel(0)) <= PAUSE_SHARE * self.peak + SILENCE
    }
}
