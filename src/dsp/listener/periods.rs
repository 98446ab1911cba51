//! How well the newest few milliseconds repeat at a given period.

use std::f32::consts::TAU;
use std::ops::Range;

use fearless_simd::Simd;
use realfft::num_complex::Complex32;

use crate::dsp::clock::{COARSE_PER_TICK, Clock};
use crate::dsp::delay_line::{DelayLine, ending};
use crate::dsp::vector::{LANES, difference_and_energy, flush, vertex};

/// A little under a bass's low E, and a little over a guitar's 24th fret.
pub const LOWEST_HZ: f32 = 38.0;
const HIGHEST_HZ: f32 = 1500.0;
/// The band in which low notes are compared. Wider lets in the pick's thump, and upper partials, which are sharp.
const LOW_BAND_HZ: [f32; 2] = [70.0, 700.0];
/// The band for notes from `HIGH_NOTE_HZ` up. It leaves out the lower strings, which a pick always stirs.
const HIGH_BAND_HZ: [f32; 2] = [700.0, 1500.0];
const HIGH_NOTE_HZ: f32 = 240.0;
/// The least stretch that is compared. Shorter takes a low note's ripple for a note.
const LEAST_WINDOW_MS: f32 = 5.0;
/// The share of a long period that is compared. Less is quicker, and may miss the pulse in each period.
const WINDOW_PERIODS: f32 = 0.75;
/// The most periods over which a fundamental is measured.
pub const MOST_PERIODS: usize = 4;
/// For that it takes every few samples, and at least so many of a period. Fewer would alias a harmonic on to it.
const MOST_STRIDE: usize = 3;
const FUNDAMENTAL_SAMPLES: usize = 24;
/// The stretch over which other strings are listened for: a low string's period.
const COMPANY_MS: f32 = 11.0;
/// How many lags a dip may have moved by since it was last seen.
const REACH: usize = 4;
/// A power of -90 dB, under which there is no note.
const SILENCE: f32 = 1e-9;

/// A period that fits better than those beside it.
#[derive(Clone, Copy)]
pub struct Dip {
    /// In coarse samples.
    pub period: f32,
    /// The share of the power that does not repeat after it.
    pub unlike: f32,
}

/// The coarse copy through one pole of high-pass and two of low-pass.
struct Band {
    line: DelayLine,
    steps: [f32; 2],
    states: Vec<[f32; 3]>,
    frames: Vec<[f32; COARSE_PER_TICK]>,
}

impl Band {
    fn new(clock: Clock, channels: usize, length: usize, corners_hz: [f32; 2]) -> Self {
        Self {
            line: DelayLine::new(channels, length),
            steps: corners_hz.map(|hz| clock.low_pass_step(hz * clock.decimation as f32)),
            states: vec![[0.0; 3]; channels],
            frames: vec![[0.0; COARSE_PER_TICK]; channels],
        }
    }

    #[inline(always)]
    fn take_in(&mut self, coarse: &DelayLine) {
        let [low_step, high_step] = self.steps;
        for ((frames, states), past) in self.frames.iter_mut().zip(&mut self.states).zip(coarse.channels()) {
            let [mut below, mut first, mut second] = *states;
            for (frame, sample) in frames.iter_mut().zip(ending(past, 0, COARSE_PER_TICK)) {
                below += low_step * (sample - below);
                first += high_step * (sample - below - first);
                second += high_step * (first - second);
                *frame = flush(second);
            }
            *states = [below, first, second].map(flush);
        }
        self.line.push(&self.frames, COARSE_PER_TICK);
    }

    #[inline(always)]
    fn unlike<S: Simd>(&self, simd: S, lag: usize, window: usize) -> Option<f32> {
        let (mut difference, mut energy) = (0.0, 0.0);
        for past in self.line.channels() {
            let sums = difference_and_energy(simd, ending(past, 0, window), ending(past, lag, window));
            (difference, energy) = (difference + sums.0, energy + sums.1);
        }
        (energy > SILENCE * (2 * window * self.frames.len()) as f32).then(|| difference / energy)
    }
}

pub struct Periods {
    /// For low notes and for high ones.
    bands: [Band; 2],
    lags: Range<usize>,
    high_note_lag: usize,
    least_window: usize,
    company_window: usize,
}

impl Periods {
    pub fn new(clock: Clock, channels: usize) -> Self {
        let lags = clock.coarse(1000.0 / HIGHEST_HZ).max(3)..clock.coarse(1000.0 / LOWEST_HZ);
        let least_window = clock.coarse(LEAST_WINDOW_MS);
        let length = MOST_PERIODS * (lags.end + LANES) + clock.coarse(COMPANY_MS);
        Self {
            bands: [LOW_BAND_HZ, HIGH_BAND_HZ].map(|corners| Band::new(clock, channels, length, corners)),
            lags,
            high_note_lag: clock.coarse(1000.0 / HIGH_NOTE_HZ),
            least_window,
            company_window: clock.coarse(COMPANY_MS).next_multiple_of(LANES),
        }
    }

    pub fn reset(&mut self) {
        for band in &mut self.bands {
            band.line.clear();
            band.states.fill([0.0; 3]);
        }
    }

    /// Takes in the tick that has just ended.
    #[inline(always)]
    pub fn take_in(&mut self, coarse: &DelayLine) {
        for band in &mut self.bands {
            band.take_in(coarse);
        }
    }

    /// The periods of all notes, in coarse samples.
    pub fn lags(&self) -> Range<usize> {
        self.lags.clone()
    }

    /// How far apart a search may try lags near `lag`. The low band's dips are wide.
    pub fn stride(&self, lag: usize) -> usize {
        if lag > self.high_note_lag { 2 } else { 1 }
    }

    /// The coarse samples that are compared at `lag`.
    pub fn window(&self, lag: usize) -> usize {
        ((WINDOW_PERIODS * lag as f32) as usize).max(self.least_window).next_multiple_of(LANES)
    }

    /// 0 if the input repeats after `lag`, about 1 if it is unrelated to that, and none in silence.
    #[inline(always)]
    pub fn unlike<S: Simd>(&self, simd: S, lag: usize) -> Option<f32> {
        self.unlike_as_for(simd, lag, lag)
    }

    /// The bottom of the dip that `period` lies in, if that is near.
    #[inline(always)]
    pub fn dip_near<S: Simd>(&self, simd: S, period: f32) -> Option<Dip> {
        let start = period.round() as usize;
        let mut lag = start;
        while self.lags.contains(&lag) && lag.abs_diff(start) < REACH {
            let before = self.unlike_as_for(simd, lag - 1, start)?;
            let at = self.unlike_as_for(simd, lag, start)?;
            let after = self.unlike_as_for(simd, lag + 1, start)?;
            if at <= before && at <= after {
                let (offset, unlike) = vertex(before, at, after);
                return Some(Dip { period: lag as f32 + offset, unlike: unlike.max(0.0) });
            }
            lag = if before < after { lag - 1 } else { lag + 1 };
        }
        None
    }

    /// The share of the low band's power that does not repeat after `period`.
    #[inline(always)]
    pub fn company<S: Simd>(&self, simd: S, period: f32) -> f32 {
        let lag = period.round() as usize;
        let window = self.company_window.max(self.window(lag));
        let at = |lag: usize| self.bands[0].unlike(simd, lag, window).unwrap_or(1.0);
        vertex(at(lag - 1), at(lag), at(lag + 1)).1.max(0.0)
    }

    /// The fundamental's share of the power, under a triangle of an even number of `periods`, which no other
    /// harmonic passes.
    pub fn fundamental_share(&self, period: f32, periods: usize) -> f32 {
        let stride = (period as usize / FUNDAMENTAL_SAMPLES).clamp(1, MOST_STRIDE);
        let (half, turn) = (period * (periods / 2) as f32, Complex32::cis(TAU * stride as f32 / period));
        let (mut fundamental, mut power) = (0.0, 0.0);
        for past in self.bands[0].line.channels() {
            let (mut sum, mut place) = (Complex32::ZERO, 1.0 - half);
            for sample in ending(past, 0, (2.0 * half) as usize).iter().step_by(stride) {
                let weighted = sample * (half - place.abs());
                (sum, power, place) =
                    (sum * turn + weighted, power + weighted * sample, place + stride as f32);
            }
            fundamental += sum.norm_sqr();
        }
        2.0 * fundamental * stride as f32 / (power * half * half).max(f32::MIN_POSITIVE)
    }

    /// In the band and window of the lag `like`, so that neighbours can be compared.
    #[inline(always)]
    fn unlike_as_for<S: Simd>(&self, simd: S, lag: usize, like: usize) -> Option<f32> {
        self.bands[usize::from(like <= self.high_note_lag)].unlike(simd, lag, self.window(like))
    }
}
