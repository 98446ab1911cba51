//! Plays the lowest note's harmonics at a voice's ratio.
//!
//! An engine would add its lag to the time that the note takes to find, and would be rough on the chord.

use std::f32::consts::{PI, TAU};

use realfft::num_complex::Complex32;

use crate::dsp::Chunk;
use crate::dsp::clock::Clock;
use crate::dsp::listener::{Cycle, HARMONICS, Harmonics};
use crate::dsp::vector::LANES;

/// Harmonics fade out from this share of half the sample rate, so that none aliases.
const TOP: f32 = 0.8;
/// How quickly the note falls into phase with the guitar at unison, where it could otherwise cancel it.
const ALIGNING_MS: f32 = 15.0;

pub struct Bass {
    clock: Clock,
    phase: f32,
    /// Each channel's harmonics at the end of the last tick.
    cycles: Vec<Cycle>,
    /// Each channel's sound in this tick.
    sound: Vec<Vec<f32>>,
}

impl Bass {
    pub fn new(clock: Clock, channels: usize) -> Self {
        Self {
            clock,
            phase: 0.0,
            cycles: vec![[Complex32::ZERO; HARMONICS]; channels],
            sound: vec![vec![0.0; clock.tick.next_multiple_of(LANES)]; channels],
        }
    }

    pub fn restart(&mut self) {
        self.phase = 0.0;
        self.cycles.fill([Complex32::ZERO; HARMONICS]);
    }

    /// Makes the coming tick's sound. `lag` is the samples by which the harmonics' phase trails the input.
    #[inline(always)]
    pub fn tick(&mut self, harmonics: &Harmonics, ratio: f32, lag: f32) {
        let (mut speed, frames) = (ratio * harmonics.speed(), self.clock.tick as f32);
        if ratio == 1.0 {
            let behind = (harmonics.phase() + lag * speed - self.phase + PI).rem_euclid(TAU) - PI;
            speed += behind / self.clock.samples(ALIGNING_MS).max(frames);
        }
        let (start, turn) = (Complex32::cis(self.phase), Complex32::cis(speed));
        for ((sound, last), heard) in self.sound.iter_mut().zip(&mut self.cycles).zip(harmonics.cycles()) {
            let room = |index: usize| (1.0 - (index + 1) as f32 * speed / PI) / (1.0 - TOP);
            let next: Cycle = std::array::from_fn(|index| heard[index] * room(index).clamp(0.0, 1.0));
            let mut phasor = start;
            for (run, sound) in sound.chunks_exact_mut(LANES).enumerate() {
                let (mut cos, mut sin) = ([0.0; LANES], [0.0; LANES]);
                for lane in 0..LANES {
                    (cos[lane], sin[lane], phasor) = (phasor.re, phasor.im, phasor * turn);
                }
                let (from, to) = (wave(last, &cos, &sin), wave(&next, &cos, &sin));
                for (lane, sample) in sound.iter_mut().enumerate() {
                    *sample = from[lane] + (to[lane] - from[lane]) * ((run * LANES + lane) as f32 / frames);
                }
            }
            *last = next;
        }
        self.phase = (self.phase + speed * frames) % TAU;
    }

    /// The tick's `frames` from `into_tick` on.
    #[inline(always)]
    pub fn render(&self, output: &mut [Chunk], into_tick: usize, frames: usize) {
        for (output, sound) in output.iter_mut().zip(&self.sound) {
            output[..frames].copy_from_slice(&sound[into_tick..][..frames]);
        }
    }
}

/// The sum of the harmonics at each of the fundamental's phases, by Horner's rule.
#[inline(always)]
fn wave(cycle: &Cycle, cos: &[f32; LANES], sin: &[f32; LANES]) -> [f32; LANES] {
    let (mut re, mut im) = ([0.0; LANES], [0.0; LANES]);
    for harmonic in cycle.iter().rev() {
        for lane in 0..LANES {
            let (x, y) = (re[lane] + harmonic.re, im[lane] + harmonic.im);
            (re[lane], im[lane]) = (x * cos[lane] - y * sin[lane], x * sin[lane] + y * cos[lane]);
        }
    }
    re
}
