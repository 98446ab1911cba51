//! Finds the first peaks of each pick in a voice's own sound, which may trail the input's.

use crate::dsp::clock::Clock;
use crate::dsp::delay_line::DelayLine;
use crate::dsp::vector::flush;

/// The corners of two bands, each all that lies above. A pick may rise in the top one alone.
const CORNERS_HZ: [f32; 2] = [1200.0, 5000.0];
/// A peak starts to count at the first times the recent greatest, and counts in full at the second.
/// Lower would crackle as a chord beats.
const RISE: [f32; 2] = [1.3, 1.7];
/// The greatest is taken over a low note's period or two, and leaves out the pick's own start.
const MEMORY_MS: f32 = 25.0;
const GAP_MS: f32 = 2.0;
/// How quickly a pick is let through, and for how long. Longer keeps more of the treble that Tone should cut.
const OPENING_MS: f32 = 0.08;
const CLOSING_MS: f32 = 3.0;
/// An amplitude of -100 dB, under which nothing is a pick.
const FLOOR: f32 = 1e-5;

pub struct Picks {
    low_steps: [f32; 2],
    /// For each channel and band, two low-pass states, whose remainder is the band.
    lows: Vec<[[f32; 2]; 2]>,
    /// Each band's peak in this frame, in this tick, and in each recent tick.
    levels: [f32; 2],
    peaks: [f32; 2],
    past_peaks: DelayLine,
    gap: usize,
    /// One over each band's recent greatest peak.
    scales: [f32; 2],
    steps: [f32; 2],
    openness: f32,
}

impl Picks {
    pub fn new(clock: Clock, channels: usize) -> Self {
        Self {
            low_steps: CORNERS_HZ.map(|hz| clock.low_pass_step(hz)),
            lows: vec![[[0.0; 2]; 2]; channels],
            levels: [0.0; 2],
            peaks: [0.0; 2],
            past_peaks: DelayLine::new(2, clock.ticks(MEMORY_MS)),
            gap: clock.ticks(GAP_MS),
            scales: [0.0; 2],
            steps: [OPENING_MS, CLOSING_MS].map(|ms| 1.0 / clock.samples(ms)),
            openness: 0.0,
        }
    }

    pub fn restart(&mut self) {
        self.lows.fill([[0.0; 2]; 2]);
        self.past_peaks.clear();
        (self.peaks, self.openness) = ([0.0; 2], 0.0);
    }

    pub fn openness(&self) -> f32 {
        self.openness
    }

    #[inline(always)]
    pub fn tick(&mut self) {
        self.past_peaks.push(&std::mem::take(&mut self.peaks).map(|peak| [peak]), 1);
        for (scale, past) in self.scales.iter_mut().zip(self.past_peaks.channels()) {
            // Magnitudes sort as their bits do, and an integer maximum may be taken in any order.
            let earlier = past[..past.len().saturating_sub(self.gap)].iter();
            *scale =
                1.0 / f32::from_bits(earlier.fold(FLOOR.to_bits(), |most, peak| most.max(peak.to_bits())));
        }
        for low in self.lows.as_flattened_mut().as_flattened_mut() {
            *low = flush(*low);
        }
    }

    #[inline(always)]
    pub fn hear(&mut self, channel: usize, sample: f32) {
        for (([first, second], step), level) in
            self.lows[channel].iter_mut().zip(self.low_steps).zip(&mut self.levels)
        {
            *first += step * (sample - *first);
            *second += step * (sample - *first - *second);
            *level = level.max((sample - *first - *second).abs());
        }
    }

    /// Comes after each frame's samples. Returns how much of a pick the frame is, from 0 to 1.
    #[inline(always)]
    pub fn advance(&mut self) -> f32 {
        let levels = std::mem::take(&mut self.levels);
        self.peaks = [self.peaks[0].max(levels[0]), self.peaks[1].max(levels[1])];
        let rise = (levels[0] * self.scales[0]).max(levels[1] * self.scales[1]);
        let wanted = ((rise - RISE[0]) * (1.0 / (RISE[1] - RISE[0]))).clamp(0.0, 1.0);
        self.openness = wanted.min(self.openness + self.steps[0]).max(self.openness - self.steps[1]);
        self.openness
    }
}
