//! Strings made of decaying partials, so that the frequency of each one is known.

use std::f64::consts::{PI, TAU};

use realfft::num_complex::Complex64;

use crate::shifter::{RATE, frames};

const HIGHEST_PARTIAL_HZ: f64 = 5_000.0;
/// A steel string's partials run sharp: the nth by a factor of sqrt(1 + STIFFNESS n²).
const STIFFNESS: f64 = 2e-5;
/// As a part of the string's length.
const PICK_POSITION: f64 = 0.17;
/// Time constants, in seconds.
const RISE: f64 = 0.0003;
const PICK_NOISE: f64 = 0.003;
const DAMPING: f64 = 0.015;
/// The seconds in which a slur changes the pitch.
const FRETTING: f64 = 0.002;

pub const OPEN_CHORDS: [&[u8]; 4] =
    [&[40, 47, 52, 56, 59, 64], &[45, 52, 57, 60, 64], &[43, 47, 50, 55, 59, 67], &[48, 52, 55, 59, 64]];

pub fn partials(note: u8) -> impl Iterator<Item = f64> {
    let fundamental = 440.0 * ((f64::from(note) - 69.0) / 12.0).exp2();
    let stretched = move |n: f64| fundamental * n * ((1.0 + STIFFNESS * n * n) / (1.0 + STIFFNESS)).sqrt();
    (1..=30).map(f64::from).map(stretched).take_while(|&hz| hz < HIGHEST_PARTIAL_HZ)
}

#[derive(Clone, Copy)]
pub struct Pluck {
    pub note: u8,
    pub start: f64,
    /// Seconds until the hand damps it.
    pub held: f64,
    /// The time constant of its lowest partials, in seconds. Higher ones die sooner.
    pub decay: f64,
    /// The time constant of the hand that damps it.
    pub damping: f64,
    pub gain: f64,
    pub vibrato_semitones: f64,
    /// Hammer-ons and pull-offs: the seconds since the pick, and the frets from the picked note.
    pub slurs: &'static [(f64, i8)],
}

impl Pluck {
    pub fn new(note: u8, start: f64, held: f64) -> Self {
        Self {
            note,
            start,
            held,
            decay: 2.0,
            damping: DAMPING,
            gain: 1.0,
            vibrato_semitones: 0.0,
            slurs: &[],
        }
    }

    /// Semitones from the picked note, `time` after the pick.
    fn bend(&self, time: f64) -> f64 {
        let fretted = self.slurs.iter().fold(0.0, |last, &(when, frets)| {
            last + (f64::from(frets) - last) * ((time - when) / FRETTING).clamp(0.0, 1.0)
        });
        fretted + self.vibrato_semitones * (TAU * 5.5 * time).sin()
    }

    /// `ratio` moves every partial and leaves the timing alone, as a perfect shifter would.
    fn add_to(&self, take: &mut [f32], ratio: f64) {
        let mut random = fastrand::Rng::with_seed(u64::from(self.note) + frames(self.start) as u64);
        let mode = |(hz, n): (f64, u8)| {
            let level = 0.15 * (PI * PICK_POSITION * f64::from(n)).sin() / f64::from(n);
            (hz, Complex64::from_polar(level, random.f64() * TAU), Complex64::ONE)
        };
        let mut modes: Vec<_> = partials(self.note).zip(1..).map(mode).collect();
        // A band of the noise keeps its power as it widens with the ratio.
        let (noise, mut bend) = (0.1 / ratio.sqrt(), f64::NAN);
        let ringing = take.iter_mut().skip(frames(self.start)).take(frames(self.held + 12.0 * self.damping));
        for (frame, sample) in ringing.enumerate() {
            let time = frame as f64 / RATE as f64;
            if std::mem::replace(&mut bend, self.bend(time)) != bend {
                let speed = TAU * ratio * (bend / 12.0).exp2() / RATE as f64;
                for (hz, _, step) in &mut modes {
                    let fade = (-(1.0 + *hz / 1500.0) / (self.decay * RATE as f64)).exp();
                    *step = Complex64::from_polar(fade, speed * *hz);
                }
            }
            let mut sum = noise * (random.f64() - 0.5) * (-time / PICK_NOISE).exp();
            for (_, phasor, step) in &mut modes {
                *phasor *= *step;
                sum += phasor.im;
            }
            let envelope = (1.0 - (-time / RISE).exp()) * ((self.held - time).min(0.0) / self.damping).exp();
            *sample += (self.gain * envelope * sum) as f32;
        }
    }
}

pub fn render(plucks: &[Pluck], ratio: f64) -> Vec<f32> {
    let end = plucks.iter().map(|pluck| pluck.start + pluck.held).fold(0.0, f64::max);
    let mut take = vec![0.0; frames(end + 0.3)];
    plucks.iter().for_each(|pluck| pluck.add_to(&mut take, ratio));
    take
}

pub fn held(notes: &[u8]) -> Vec<Pluck> {
    notes.iter().map(|&note| Pluck::new(note, 0.0, 2.0)).collect()
}

/// Notes from the whole neck, each picked while the last one still sounds.
pub fn picks() -> Vec<Pluck> {
    let notes = [45, 40, 64, 50, 71, 43, 57, 76, 47, 55, 69, 41, 60, 52, 81, 48];
    let pick = |(note, index)| Pluck { decay: 0.22, ..Pluck::new(note, 0.3 + 0.6 * f64::from(index), 0.6) };
    notes.into_iter().zip(0..).map(pick).collect()
}

/// Sixteenths at 110 beats a minute. Every eighth note is held, with vibrato.
pub fn riff() -> Vec<Pluck> {
    let notes =
        [40, 40, 43, 45, 47, 50, 47, 52, 55, 57, 59, 62, 64, 62, 59, 67, 69, 67, 64, 62, 59, 57, 55, 64];
    let mut now = 0.2;
    let play = |(note, index): (u8, usize)| {
        let (held, vibrato_semitones) = if index % 8 == 7 { (0.68, 0.4) } else { (0.136, 0.0) };
        now += held;
        Pluck { vibrato_semitones, ..Pluck::new(note, now - held, held - DAMPING) }
    };
    notes.into_iter().zip(0..).map(play).collect()
}

/// Each chord is strummed down, up and down.
pub fn strums() -> Vec<Pluck> {
    let mut plucks = Vec::new();
    for (chord, bar) in OPEN_CHORDS.into_iter().zip(0..) {
        for (beat, held, upwards) in [(0.0, 0.5, false), (0.5, 0.25, true), (0.75, 0.5, false)] {
            for (string, &note) in chord.iter().enumerate() {
                let turn = if upwards { chord.len() - 1 - string } else { string };
                let start = 0.2 + 1.25 * f64::from(bar) + beat + 0.008 * turn as f64;
                plucks.push(Pluck::new(note, start, held - DAMPING));
            }
        }
    }
    plucks
}
