//! Takes the lowest note out of the input, as a frequency and the level and phase of each harmonic.

use std::f32::consts::TAU;

use fearless_simd::{f32x16, prelude::*};
use realfft::num_complex::Complex32;

use super::lowest::Low;
use super::periods::LOWEST_HZ;
use crate::dsp::clock::{COARSE_PER_TICK, Clock};
use crate::dsp::delay_line::{DelayLine, ending};
use crate::dsp::vector::flush;

pub const HARMONICS: usize = 16;
/// Each harmonic's amplitude, with its phase where the fundamental's is 0.
pub type Cycle = [Complex32; HARMONICS];

/// The window for a note alone, in periods: the shortest with a null at every other harmonic.
const ALONE_PERIODS: f32 = 2.0;
/// In a chord it grows to this, which shuts out a string a minor third up. Longer is slow to follow.
const CHORD_PERIODS: f32 = 18.0;
const LONGEST_MS: f32 = 125.0;
/// Measurements in a window's length, and the bounds of the time between two.
const HOPS_PER_WINDOW: usize = 12;
const HOP_MS: [f32; 2] = [1.3, 6.0];
/// In a chord the harmonics may be other strings' notes, and get this gain. More would let those be heard.
const CHORD_HARMONICS: f32 = 0.07;
/// A note alone keeps its harmonics, up to this many times the power that a sawtooth's have.
const ROUNDNESS: f32 = 3.0;
/// How quickly the harmonics open for a note alone, and close when another joins it.
const OPENING_MS: f32 = 12.0;
const CLOSING_MS: f32 = 8.0;
/// Harmonics fade out between these shares of the coarse rate, where the coarse copy ends.
const TOP: [f32; 2] = [0.2, 0.3];
/// Each of the two lags that smooth the levels. Shorter thumps.
const SMOOTHING_MS: f32 = 2.0;
/// The share of each measured error that the frequency takes, and how far it may stray from the finder's.
const FOLLOWING: f32 = 0.4;
const STRAY: f32 = 0.04;
/// Another channel leads the phase once its fundamental has this many times the power.
const LEAD_CHANGE: f32 = 2.0;

pub struct Harmonics {
    clock: Clock,
    /// In radians a coarse sample.
    speed: f32,
    /// The fundamental's phase at the newest coarse sample.
    phase: f32,
    /// The last window's length in coarse samples, or none after a new start, and the ticks since.
    window: Option<usize>,
    since: usize,
    leader: usize,
    openness: f32,
    /// For each channel: the last measurement, then that smoothed once, then twice.
    measured: Vec<Cycle>,
    smoothed: Vec<Cycle>,
    cycles: Vec<Cycle>,
}

impl Harmonics {
    pub fn new(clock: Clock, channels: usize) -> Self {
        let silence = vec![[Complex32::ZERO; HARMONICS]; channels];
        Self {
            clock,
            speed: 0.0,
            phase: 0.0,
            window: None,
            since: 0,
            leader: 0,
            openness: 0.0,
            measured: silence.clone(),
            smoothed: silence.clone(),
            cycles: silence,
        }
    }

    pub fn reset(&mut self) {
        for cycles in [&mut self.measured, &mut self.smoothed, &mut self.cycles] {
            cycles.fill([Complex32::ZERO; HARMONICS]);
        }
        (self.speed, self.phase, self.window, self.leader, self.openness) = (0.0, 0.0, None, 0, 0.0);
    }

    /// One for each channel.
    pub fn cycles(&self) -> &[Cycle] {
        &self.cycles
    }

    /// The fundamental's frequency, in radians a sample.
    pub fn speed(&self) -> f32 {
        self.speed / self.clock.decimation as f32
    }

    /// The fundamental's phase at the newest coarse sample.
    pub fn phase(&self) -> f32 {
        self.phase
    }

    #[inline(always)]
    pub fn tick<S: Simd>(&mut self, simd: S, coarse: &DelayLine, note: Option<Low>) {
        self.phase = (self.phase + self.speed * COARSE_PER_TICK as f32) % TAU;
        self.since = self.since.saturating_add(1);
        let step = |ms: f32| 1.0 / self.clock.ticks(ms) as f32;
        let (opening, closing, smoothing) = (step(OPENING_MS), step(CLOSING_MS), step(SMOOTHING_MS));
        let alone = note.is_some_and(|note| note.alone);
        self.openness = (self.openness + if alone { opening } else { -closing }).clamp(0.0, 1.0);
        match note {
            Some(note) => self.follow(simd, coarse, note),
            None if self.window.take().is_some() => self.measured.fill([Complex32::ZERO; HARMONICS]),
            None => {}
        }
        for ((measured, smoothed), cycle) in
            self.measured.iter().zip(&mut self.smoothed).zip(&mut self.cycles)
        {
            approach(smoothed, measured, smoothing);
            approach(cycle, smoothed, smoothing);
        }
    }

    #[inline(always)]
    fn follow<S: Simd>(&mut self, simd: S, coarse: &DelayLine, note: Low) {
        let found = TAU * note.hz.max(LOWEST_HZ) * self.clock.decimation as f32 / self.clock.rate_hz;
        if self.window.is_none() || (self.speed / found - 1.0).abs() > STRAY {
            (self.speed, self.window) = (found, None);
        }
        let period = TAU / self.speed;
        let longest = if note.alone { 0.0 } else { CHORD_PERIODS * period };
        let heard = note.age.saturating_mul(COARSE_PER_TICK).min(self.clock.coarse(LONGEST_MS)) as f32;
        let window = heard.min(longest).max(ALONE_PERIODS * period).round() as usize;
        let [least, most] = HOP_MS.map(|ms| self.clock.ticks(ms));
        let hop = (window / (HOPS_PER_WINDOW * COARSE_PER_TICK)).clamp(least, most);
        if self.window.is_none() || self.since >= hop {
            self.measure(simd, coarse, window);
        }
    }

    #[inline(always)]
    fn measure<S: Simd>(&mut self, simd: S, coarse: &DelayLine, window: usize) {
        let turns = powers(Complex32::cis(self.speed));
        for (measured, past) in self.measured.iter_mut().zip(coarse.channels()) {
            *measured = resonate(simd, ending(past, 0, window), &turns);
        }
        for (channel, measured) in self.measured.iter().enumerate() {
            if measured[0].norm_sqr() > LEAD_CHANGE * self.measured[self.leader][0].norm_sqr() {
                (self.leader, self.window) = (channel, None);
            }
        }
        let phase = self.measured[self.leader][0].arg();
        let (back, speed) = (powers(Complex32::cis(-phase)), self.speed);
        let gains = self.gains();
        for measured in &mut self.measured {
            for ((harmonic, back), gain) in measured.iter_mut().zip(&back).zip(gains) {
                *harmonic *= back * gain;
            }
        }

        // A window tells the phase at its centre, and its centre moves slowly while it grows.
        let elapsed = (self.since.min(window) * COARSE_PER_TICK) as f32;
        let moved = self.window.map_or(0.0, |last| elapsed - 0.5 * (window as f32 - last as f32));
        if moved > 0.3 * elapsed {
            let surprise = (phase - self.phase + 1.5 * TAU).rem_euclid(TAU) - 0.5 * TAU;
            self.speed += FOLLOWING * (surprise / moved).clamp(-STRAY * speed, STRAY * speed);
        }
        self.phase = phase + 0.5 * window as f32 * (self.speed - speed);
        (self.window, self.since) = (Some(window), 0);
    }

    /// A guitar's low harmonics are louder than its fundamental. Left so, a note alone would leap out.
    #[inline(always)]
    fn gains(&self) -> [f32; HARMONICS] {
        let power = |index: usize| self.measured.iter().map(|cycle| cycle[index].norm_sqr()).sum::<f32>();
        let fundamental = power(0);
        std::array::from_fn(|index| {
            let number = (index + 1) as f32;
            let round =
                (ROUNDNESS * fundamental / (number * number * power(index)).max(f32::MIN_POSITIVE)).sqrt();
            let open = CHORD_HARMONICS + (round.min(1.0) - CHORD_HARMONICS).max(0.0) * self.openness;
            let room = (TOP[1] - number * self.speed / TAU) / (TOP[1] - TOP[0]);
            room.clamp(0.0, 1.0) * if index == 0 { 1.0 } else { open }
        })
    }
}

/// `base` to the powers of 1 and up.
#[inline(always)]
fn powers(base: Complex32) -> Cycle {
    let mut power = Complex32::ONE;
    std::array::from_fn(|_| {
        power *= base;
        power
    })
}

/// The amplitude and last phase of the partials that advance by `turns` a sample, under a Hann window, by
/// Goertzel's rule.
#[inline(always)]
fn resonate<S: Simd>(simd: S, samples: &[f32], turns: &Cycle) -> Cycle {
    let twice = f32x16::from_fn(simd, |lane| 2.0 * turns[lane].re);
    let mut rings = [f32x16::splat(simd, 0.0); 2];
    // The window's cosine comes by the same rule, and needs more digits.
    let window_cos = (std::f64::consts::TAU / samples.len() as f64).cos();
    let mut window = [1.0, window_cos];
    for sample in samples {
        rings = [twice.mul_sub(rings[0], rings[1] - sample * (1.0 - window[0]) as f32), rings[0]];
        window = [2.0 * window_cos * window[0] - window[1], window[0]];
    }
    std::array::from_fn(|lane| {
        (rings[0][lane] - turns[lane].conj() * rings[1][lane]) * (2.0 / samples.len() as f32)
    })
}

#[inline(always)]
fn approach(cycle: &mut Cycle, target: &Cycle, step: f32) {
    for (value, target) in cycle.iter_mut().zip(target) {
        let moved = *value + (target - *value) * step;
        *value = Complex32::new(flush(moved.re), flush(moved.im));
    }
}
