//! The input's recent power in eight bands, which are filtered side by side in the lanes of a vector.

use std::f32::consts::TAU;
use std::ops::Range;

use fearless_simd::{f32x8, prelude::*};

use crate::dsp::clock::Clock;
use crate::dsp::delay_line::{DelayLine, ending};
use crate::dsp::vector::{LANES, flush, load};

/// The lanes of the whole signal and of its treble. The rest are narrow bands.
pub const FULL: usize = 0;
pub const BRIGHT: usize = 1;
/// The treble starts here. A pick shows in it even over a louder ringing string.
const BRIGHT_HZ: f32 = 700.0;
const EDGES_HZ: [f32; 7] = [400.0, 700.0, 1200.0, 2000.0, 3200.0, 5000.0, 9000.0];
/// Each of a band's two filters is this much wider than the band. Narrower ones answer later.
const WIDENING: f32 = 1.2;
/// How far back the powers are kept.
const KEPT_MS: f32 = 50.0;

pub type Powers = [f32; LANES];

pub struct Bands {
    clock: Clock,
    /// A biquad's weights for its last three inputs and its last two outputs. Each lane is filtered twice.
    weights: [[f32; LANES]; 5],
    states: Vec<[[f32; LANES]; 4]>,
    /// A tick's lanes after the last one's.
    powers: DelayLine,
}

impl Bands {
    pub fn new(clock: Clock, channels: usize) -> Self {
        let keep = 1.0 - clock.low_pass_step(BRIGHT_HZ);
        let narrow = EDGES_HZ.windows(2).map(|edges| {
            let centre = (edges[0] * edges[1]).sqrt();
            let angle = TAU * centre / clock.rate_hz;
            let width = 0.5 * angle.sin() * WIDENING * (edges[1] - edges[0]) / centre;
            let weights = [width, 0.0, -width, 2.0 * angle.cos(), width - 1.0];
            if centre < 0.45 * clock.rate_hz {
                weights.map(|weight| weight / (1.0 + width))
            } else {
                [0.0; 5]
            }
        });
        let filters: Vec<_> =
            [[1.0, 0.0, 0.0, 0.0, 0.0], [keep, -keep, 0.0, keep, 0.0]].into_iter().chain(narrow).collect();
        Self {
            clock,
            weights: std::array::from_fn(|weight| std::array::from_fn(|lane| filters[lane][weight])),
            states: vec![[[0.0; LANES]; 4]; channels],
            powers: DelayLine::new(1, LANES * (clock.ticks(KEPT_MS) + 2)),
        }
    }

    pub fn reset(&mut self) {
        self.states.fill([[0.0; LANES]; 4]);
        self.powers.clear();
    }

    /// Takes in the tick that has just ended, and returns its whole power.
    #[inline(always)]
    pub fn tick<S: Simd>(&mut self, simd: S, line: &DelayLine) -> f32 {
        let [now, last, second_last, fed_back, second_fed_back] = &self.weights;
        let (now, last, second_last) = (load(simd, now), load(simd, last), load(simd, second_last));
        let (fed_back, second_fed_back) = (load(simd, fed_back), load(simd, second_fed_back));
        let mut sum = f32x8::splat(simd, 0.0);
        for (stored, past) in self.states.iter_mut().zip(line.channels()) {
            let mut states = [sum; 4];
            for (state, stored) in states.iter_mut().zip(&*stored) {
                *state = load(simd, stored);
            }
            for &sample in ending(past, 0, self.clock.tick) {
                let mut signal = f32x8::splat(simd, sample);
                for first in [0, 2] {
                    let input = signal;
                    signal = now.mul_add(input, states[first]);
                    states[first] = fed_back.mul_add(signal, last.mul_add(input, states[first + 1]));
                    states[first + 1] = second_fed_back.mul_add(signal, second_last * input);
                }
                sum = signal.mul_add(signal, sum);
            }
            for (stored, state) in stored.iter_mut().zip(states) {
                state.store_slice(stored);
                *stored = stored.map(flush);
            }
        }
        let mut powers = [0.0; LANES];
        (sum * (1.0 / (self.clock.tick * self.states.len()) as f32)).store_slice(&mut powers);
        self.powers.push(&[powers], LANES);
        powers[FULL]
    }

    /// Raises each of `greatest` to the greatest power that its band had, `ticks_ago`.
    #[inline(always)]
    pub fn greatest<S: Simd>(&self, simd: S, ticks_ago: Range<usize>, greatest: Powers) -> Powers {
        let stretch = ending(self.powers.channel(0), LANES * ticks_ago.start, LANES * ticks_ago.len());
        let (fours, rest) = stretch.as_chunks::<{ 4 * LANES }>();
        let (mut lanes, mut powers) = (load(simd, &greatest), [0.0; LANES]);
        for four in fours {
            let (older, newer) = four.split_at(2 * LANES);
            let older = load(simd, older).max(load(simd, &older[LANES..]));
            lanes = lanes.max(older.max(load(simd, newer).max(load(simd, &newer[LANES..]))));
        }
        for tick in rest.chunks_exact(LANES) {
            lanes = lanes.max(load(simd, tick));
        }
        lanes.store_slice(&mut powers);
        powers
    }
}
