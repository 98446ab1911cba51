//! Shelving filters an octave apart, which give each zone of the spectrum a gain with next to no delay.

use std::f32::consts::{PI, SQRT_2};

use crate::dsp::clock::Clock;
use crate::dsp::listener::{BANDS, BANDS_PER_OCTAVE, Powers, band_hz};
use crate::dsp::vector::flush;

pub const SHELVES: usize = 5;
/// All under the first shelf, the octaves from 500 Hz to 4 kHz, and all above those.
pub const ZONES: usize = SHELVES + 1;
/// The envelope's band at whose lower edge, 354 Hz, the first shelf stands.
const FIRST_BAND: usize = 9;
/// A shelf stays under this share of the sample rate.
const HIGHEST: f32 = 0.4;

/// The fourth root of each zone's gain. In that form a shelf is tuned with no power or logarithm.
pub type Roots = [f32; ZONES];
pub const FLAT: Roots = [1.0; ZONES];

/// For each shelf a state-variable filter's three coefficients and three weights; then the gain under them all.
const COEFFICIENTS: usize = 6 * SHELVES + 2;

pub struct Shelves {
    tick: usize,
    tangents: [f32; SHELVES],
    /// Each band's frequency over each shelf's, to the fourth power.
    quartics: [Powers; SHELVES],
    coefficients: [f32; COEFFICIENTS],
    /// What they change by in a frame.
    slopes: [f32; COEFFICIENTS],
    states: Vec<[[f32; 2]; SHELVES]>,
}

impl Shelves {
    pub fn new(clock: Clock, channels: usize) -> Self {
        let corner_hz = |shelf: usize| band_hz((FIRST_BAND + BANDS_PER_OCTAVE * shelf) as f32);
        let quartic = |shelf: usize, band: usize| (band_hz(band as f32 + 0.5) / corner_hz(shelf)).powi(4);
        Self {
            tick: clock.tick,
            tangents: std::array::from_fn(|shelf| {
                (PI * (corner_hz(shelf) / clock.rate_hz).min(HIGHEST)).tan()
            }),
            quartics: std::array::from_fn(|shelf| std::array::from_fn(|band| quartic(shelf, band))),
            coefficients: [0.0; COEFFICIENTS],
            slopes: [0.0; COEFFICIENTS],
            states: vec![[[0.0; 2]; SHELVES]; channels],
        }
    }

    /// Starts flat.
    pub fn restart(&mut self) {
        (self.coefficients, self.slopes) = (self.coefficients_for(&FLAT), [0.0; COEFFICIENTS]);
        self.states.fill([[0.0; 2]; SHELVES]);
    }

    /// The power in each zone, if `powers` went through the shelves at `roots`.
    #[inline(always)]
    pub fn passing(&self, powers: &Powers, roots: &Roots) -> [f32; ZONES] {
        let mut passed = powers.map(|power| power * roots[0].powi(8));
        for (quartics, pair) in self.quartics.iter().zip(roots.windows(2)) {
            let gain = (pair[1] / pair[0]).powi(4);
            for (power, quartic) in passed.iter_mut().zip(quartics) {
                *power *= gain * (1.0 + gain * quartic) / (gain + quartic);
            }
        }
        zones(&passed)
    }

    /// Moves to `roots` over the next tick.
    #[inline(always)]
    pub fn tick(&mut self, roots: &Roots) {
        let (target, per_frame) = (self.coefficients_for(roots), 1.0 / self.tick as f32);
        self.slopes =
            std::array::from_fn(|index| flush((target[index] - self.coefficients[index]) * per_frame));
        for state in self.states.as_flattened_mut().as_flattened_mut() {
            *state = flush(*state);
        }
    }

    /// Comes before each frame's samples.
    #[inline(always)]
    pub fn advance(&mut self) {
        for (coefficient, slope) in self.coefficients.iter_mut().zip(self.slopes) {
            *coefficient += slope;
        }
    }

    #[inline(always)]
    pub fn filter(&mut self, channel: usize, mut sample: f32) -> f32 {
        let (shelves, rest) = self.coefficients.as_chunks::<6>();
        for (&[a1, a2, a3, direct, band_weight, low_weight], state) in
            shelves.iter().zip(&mut self.states[channel])
        {
            let ahead = sample - state[1];
            let (band, low) = (a1 * state[0] + a2 * ahead, state[1] + a2 * state[0] + a3 * ahead);
            *state = [2.0 * band - state[0], 2.0 * low - state[1]];
            sample = direct * sample + band_weight * band + low_weight * low;
        }
        sample * rest[0]
    }

    #[inline(always)]
    fn coefficients_for(&self, roots: &Roots) -> [f32; COEFFICIENTS] {
        let mut coefficients = [0.0; COEFFICIENTS];
        let (shelves, rest) = coefficients.as_chunks_mut::<6>();
        for ((shelf, tangent), pair) in shelves.iter_mut().zip(self.tangents).zip(roots.windows(2)) {
            let root = pair[1] / pair[0];
            let (corner, half) = (tangent * root, root * root);
            let (a1, gain) = (1.0 / (1.0 + corner * (corner + SQRT_2)), half * half);
            *shelf = [a1, corner * a1, corner * corner * a1, gain, SQRT_2 * (half - gain), 1.0 - gain];
        }
        rest[0] = roots[0].powi(4);
        coefficients
    }
}

/// The power in each zone.
#[inline(always)]
pub fn zones(powers: &Powers) -> [f32; ZONES] {
    let edge = |zone: usize| match zone {
        0 => 0,
        ZONES => BANDS,
        _ => FIRST_BAND + BANDS_PER_OCTAVE * (zone - 1),
    };
    std::array::from_fn(|zone| powers[edge(zone)..edge(zone + 1)].iter().sum())
}
