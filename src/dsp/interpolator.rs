//! Band-limited reading between samples, with a cutoff that follows the playback ratio.

use std::f64::consts::PI;

use fearless_simd::{f32x8, prelude::*};

use super::vector::{LANES, load};
use super::{CHUNK, Chunk};

/// Taps at ratios up to 1. More would sharpen the cutoff, and delay every attack further.
const BASE_TAPS: usize = 24;
/// The -6 dB point in cycles an output sample, placed so that the stop band starts at Nyquist.
pub const CUTOFF: f64 = 0.42;
/// Kaiser's shape parameter for a stop band at -75 dB.
const KAISER_BETA: f64 = 7.3;
/// Stored positions between two samples at ratio 1. Others are interpolated.
const BASE_PHASES: f64 = 32.0;
const SEMITONES_PER_KERNEL: usize = 2;
const HIGHEST_SEMITONES: usize = 36;

/// A windowed sinc for one range of ratios.
pub struct Kernel {
    highest_ratio: f32,
    taps: usize,
    phases: f32,
    /// For each phase and vector of taps: the weights, then their slope towards the next phase.
    table: Vec<[[f32; LANES]; 2]>,
}

impl Kernel {
    fn new(ratio: f64, cutoff: f64) -> Self {
        let taps = ((BASE_TAPS as f64 * ratio).round() as usize).next_multiple_of(LANES);
        let phases = (BASE_PHASES / ratio).ceil();
        let rows: Vec<_> = (0..=phases as usize + 1)
            .map(|phase| low_pass(taps, cutoff / ratio, phase as f64 / phases))
            .collect();
        let table = rows
            .windows(2)
            .flat_map(|pair| pair[0].chunks(LANES).zip(pair[1].chunks(LANES)))
            .map(|(row, next)| [std::array::from_fn(|i| row[i]), std::array::from_fn(|i| next[i] - row[i])])
            .collect();
        // Half a semitone of grace keeps a detuned voice on the kernel of its interval.
        Self { highest_ratio: 1.03 * ratio as f32, taps, phases: phases as f32, table }
    }

    /// How many samples after the read position it needs: the least lag it can read at.
    pub fn reach(&self) -> usize {
        self.taps / 2
    }

    /// Fills `output`, up to a chunk, with the signal at `positions` in `samples`.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, samples: &[f32], positions: &Positions, output: &mut [f32]) {
        // Every shift down takes the shortest kernel, whose loop unrolls once its length is a constant.
        if self.taps == BASE_TAPS {
            self.read_with(simd, BASE_TAPS, samples, positions, output);
        } else {
            self.read_with(simd, self.taps, samples, positions, output);
        }
    }

    #[inline(always)]
    fn read_with<S: Simd>(&self, simd: S, taps: usize, samples: &[f32], at: &Positions, output: &mut [f32]) {
        let vectors = taps / LANES;
        for ((output, &index), fraction) in output.iter_mut().zip(&at.indices).zip(&at.fractions) {
            let position = fraction * self.phases;
            let phase = position as i32;
            let between = f32x8::splat(simd, position - phase as f32);
            let row = &self.table[phase as usize * vectors..][..vectors];
            let samples = &samples[index as usize + 1 - taps / 2..][..taps];
            let mut sum = f32x8::splat(simd, 0.0);
            for ([weights, slopes], samples) in row.iter().zip(samples.chunks_exact(LANES)) {
                let weights = load(simd, slopes).mul_add(between, load(simd, weights));
                sum = weights.mul_add(load(simd, samples), sum);
            }
            *output = sum.reduce_sum();
        }
    }
}

/// Where each frame of a chunk is read: a fraction (0 to 1) of a sample past an index.
pub struct Positions {
    indices: [u32; CHUNK],
    fractions: Chunk,
}

impl Positions {
    pub const ZERO: Self = Self { indices: [0; CHUNK], fractions: [0.0; CHUNK] };

    /// Each of `times` is read `place` samples past `origin`.
    #[inline(always)]
    pub fn new(origin: i32, times: &[f32], mut place: impl FnMut(f32) -> f32) -> Self {
        let mut positions = Self::ZERO;
        for ((index, fraction), &time) in positions.iter_mut().zip(times) {
            let place = place(time);
            let whole = place.floor();
            (*index, *fraction) = ((origin + whole as i32) as u32, place - whole);
        }
        positions
    }

    #[inline(always)]
    pub fn iter_mut(&mut self) -> impl Iterator<Item = (&mut u32, &mut f32)> {
        self.indices.iter_mut().zip(&mut self.fractions)
    }
}

/// A kernel for every ratio.
pub struct Interpolator {
    kernels: Vec<Kernel>,
    /// Reads a signal of the coarse rate, which must be empty from 0.41 of that rate up.
    pub coarse: Kernel,
}

impl Interpolator {
    pub fn new() -> Self {
        let semitones = (0..=HIGHEST_SEMITONES).step_by(SEMITONES_PER_KERNEL);
        let kernels = semitones.map(|shift| Kernel::new((shift as f64 / 12.0).exp2(), CUTOFF)).collect();
        Self { kernels, coarse: Kernel::new(1.0, 0.5) }
    }

    /// The kernel for `ratio`, or the nearest one that can read at `lag`.
    pub fn choose(&self, ratio: f32, lag: f32) -> usize {
        let outgrown = |pair: &&[Kernel]| ratio > pair[0].highest_ratio && pair[1].reach() as f32 <= lag;
        self.kernels.windows(2).take_while(outgrown).count()
    }

    #[inline(always)]
    pub fn kernel(&self, choice: usize) -> &Kernel {
        &self.kernels[choice]
    }

    /// The least lag at which `ratio` can be read without aliasing.
    pub fn reach(&self, ratio: f32) -> usize {
        self.kernel(self.choose(ratio, f32::MAX)).reach()
    }
}

/// A low-pass of unit gain, centred `fraction` of a sample past tap `taps / 2 - 1`.
pub fn low_pass(taps: usize, cutoff: f64, fraction: f64) -> Vec<f32> {
    let half = taps as f64 / 2.0;
    let weight = |tap: usize| {
        let distance = tap as f64 + 1.0 - half - fraction;
        let angle = 2.0 * PI * cutoff * distance;
        let sinc = if angle == 0.0 { 1.0 } else { angle.sin() / angle };
        sinc * bessel_i0(KAISER_BETA * (1.0 - (distance / half).powi(2)).max(0.0).sqrt())
    };
    let weights: Vec<_> = (0..taps).map(weight).collect();
    let sum: f64 = weights.iter().sum();
    weights.iter().map(|weight| (weight / sum) as f32).collect()
}

fn bessel_i0(x: f64) -> f64 {
    (1..=16).rev().fold(1.0, |sum, k| 1.0 + sum * (0.5 * x / f64::from(k)).powi(2))
}
