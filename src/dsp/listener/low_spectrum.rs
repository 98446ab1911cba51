//! The spectrum of the strings' fundamentals, and the lowest partial in it.
//!
//! A window short enough to be in time cannot part a chord's low strings: they merge into one hump. But the
//! hump's lower slope belongs to the lowest string, and turns in phase at that string's frequency.

use std::f32::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use crate::dsp::delay_line::{DelayLine, ending};

/// The range of a chord's lowest note: from under a seventh string's B, and over mains hum at 50 Hz.
const RANGE_HZ: Range<f32> = 58.0..1100.0;
/// The stretch of a partial's lower slope that is read, in the window's bins under the partial.
pub const SLOPE_BINS: Range<f32> = 0.5..1.4;
/// Where on that slope a level is read. Further down is clearer of the next string, and nearer to rumble.
const LEVEL_BINS: f32 = 0.8;
/// Neighbours on a partial's slope agree on its frequency, within this share of their distance. A thump's do not.
const AGREEMENT: f32 = 0.5;

pub struct LowSpectrum {
    rate_hz: f32,
    transform: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    length: usize,
    signal: Vec<f32>,
    /// Now, and a sample ago.
    spectra: [Vec<Complex32>; 2],
    scratch: Vec<Complex32>,
    /// Each bin's power, turned by the angle that it advances in a sample.
    turns: Vec<Complex32>,
    powers: Vec<f32>,
}

impl LowSpectrum {
    /// For a signal at `rate_hz`, and windows of up to `size` samples.
    pub fn new(rate_hz: f32, size: usize) -> Self {
        let transform = RealFftPlanner::new().plan_fft_forward(size);
        Self {
            rate_hz,
            window: transform.make_input_vec(),
            length: 0,
            signal: transform.make_input_vec(),
            spectra: [transform.make_output_vec(), transform.make_output_vec()],
            scratch: transform.make_scratch_vec(),
            turns: transform.make_output_vec(),
            powers: vec![0.0; size / 2 + 1],
            transform,
        }
    }

    /// Looks at the newest `length` samples. A steady partial has the same power at every length.
    pub fn analyse(&mut self, line: &DelayLine, length: usize) {
        self.shape_window(length.min(self.window.len()));
        self.turns.fill(Complex32::ZERO);
        self.powers.fill(0.0);
        for past in line.channels() {
            for (back, spectrum) in self.spectra.iter_mut().enumerate() {
                let frame = ending(past, back, self.length);
                for ((signal, sample), weight) in self.signal.iter_mut().zip(frame).zip(&self.window) {
                    *signal = sample * weight;
                }
                self.signal[frame.len()..].fill(0.0);
                let done = self.transform.process_with_scratch(&mut self.signal, spectrum, &mut self.scratch);
                debug_assert!(done.is_ok());
            }
            let bins = self.spectra[0].iter().zip(&self.spectra[1]);
            for ((turn, power), (now, before)) in self.turns.iter_mut().zip(&mut self.powers).zip(bins) {
                *turn += now * before.conj();
                *power += now.norm_sqr();
            }
        }
    }

    fn shape_window(&mut self, length: usize) {
        if std::mem::replace(&mut self.length, length) != length {
            let turn = Complex32::cis(TAU / length as f32);
            let mut phasor = turn.sqrt();
            for weight in &mut self.window[..length] {
                (*weight, phasor) = ((1.0 - phasor.re) * 2.0 / length as f32, phasor * turn);
            }
        }
    }

    pub fn powers(&self) -> &[f32] {
        &self.powers
    }

    pub fn strongest(&self) -> f32 {
        let first = (RANGE_HZ.start / self.bin_hz()) as usize;
        self.powers.iter().skip(first).fold(0.0, |most, &power| power.max(most))
    }

    /// What `powers`, which are on this spectrum's bins, hold on the lower slope of a partial at `hz`.
    pub fn on_slope(&self, powers: &[f32], hz: f32) -> f32 {
        let place = (hz - LEVEL_BINS * self.resolution_hz()).max(0.75 * hz) / self.bin_hz();
        let pair = powers.get(place as usize..).and_then(|rest| rest.first_chunk());
        pair.map_or(0.0, |[below, above]| below + place.fract() * (above - below))
    }

    /// The power at `hz`.
    pub fn at(&self, hz: f32) -> f32 {
        self.powers.get((hz / self.bin_hz() + 0.5) as usize).copied().unwrap_or(0.0)
    }

    /// The frequency of the lowest partial that has the power `least`, and whose frequency and power `count`.
    pub fn lowest_partial(&self, least: f32, count: impl Fn(f32, f32) -> bool) -> Option<f32> {
        let (bin_hz, resolution_hz) = (self.bin_hz(), self.resolution_hz());
        let heard_hz = |bin: usize| self.turns[bin].arg() / TAU * self.rate_hz;
        let faintest = least * slope_power(SLOPE_BINS.end);
        (2..self.powers.len() - 1).filter(|&bin| self.powers[bin] > faintest).find_map(|bin| {
            let hz = heard_hz(bin);
            let distance = (hz - bin as f32 * bin_hz) / resolution_hz;
            (SLOPE_BINS.contains(&distance)
                && RANGE_HZ.contains(&hz)
                && self.powers[bin] > least * slope_power(distance)
                && (heard_hz(bin + 1) - hz).abs() < AGREEMENT * bin_hz
                && count(hz, self.powers[bin] / slope_power(distance)))
            .then_some(hz)
        })
    }

    /// The width of one of the window's bins.
    pub fn resolution_hz(&self) -> f32 {
        self.rate_hz / self.length.max(1) as f32
    }

    fn bin_hz(&self) -> f32 {
        self.rate_hz / self.signal.len() as f32
    }
}

/// About the share of a partial's power that a Hann window shows `bins` away, up to one and a half.
fn slope_power(bins: f32) -> f32 {
    (-1.45 * bins * bins).exp()
}
