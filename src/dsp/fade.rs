//! Crossfades.

use super::{CHUNK, Chunk};

/// A crossfade's curve.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The share of the fade that each rounded end takes, up to a half. The rest is a straight line.
    /// Straight spreads a phase error most evenly; sharp corners would tick.
    pub corner: f32,
    /// Extra gain in the middle.
    pub swell: f32,
}

impl Shape {
    /// An S-curve that keeps the power steady between two signals with this correlation.
    pub fn smooth(correlation: f32) -> Self {
        Self { corner: 0.5, swell: (2.0 / (1.0 + correlation.clamp(0.0, 1.0))).sqrt() - 1.0 }
    }

    /// Mixes `incoming` into `output`, by each frame's `progress` from 0 to 1.
    #[inline(always)]
    pub fn blend(self, output: &mut Chunk, incoming: &Chunk, progress: &[f32]) {
        let (slope, bend) = (1.0 / (1.0 - self.corner), 0.5 / self.corner);
        for ((output, incoming), &progress) in output.iter_mut().zip(incoming).zip(progress) {
            let from_end = progress.min(1.0 - progress);
            let in_corner = from_end.min(self.corner);
            let minor = slope * (bend * in_corner * in_corner + from_end - in_corner);
            let share = if progress < 0.5 { minor } else { 1.0 - minor };
            let gain = 1.0 + 4.0 * self.swell * share * (1.0 - share);
            *output = gain * ((1.0 - share) * *output + share * incoming);
        }
    }
}

impl Default for Shape {
    fn default() -> Self {
        Self::smooth(1.0)
    }
}

/// A crossfade between two signals that can turn round at any moment.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fader {
    position: f32,
    step: f32,
    shape: Shape,
}

impl Fader {
    /// Heads for one of the signals, at a speed that crosses the whole way in `samples`.
    pub fn head_for(&mut self, second: bool, samples: f32, shape: Shape) {
        if self.position == 0.0 || self.position == 1.0 {
            self.shape = shape;
        }
        self.step = if second { 1.0 } else { -1.0 } / samples.max(1.0);
    }

    pub fn heads_for_second(&self) -> bool {
        self.step > 0.0 || (self.step == 0.0 && self.position == 1.0)
    }

    pub fn plays_first(&self) -> bool {
        self.position < 1.0 || self.step < 0.0
    }

    pub fn plays_second(&self) -> bool {
        self.position > 0.0 || self.step > 0.0
    }

    /// Mixes `second` into `first`, and moves on by `frames`.
    #[inline(always)]
    pub fn mix(&mut self, first: &mut [Chunk], second: &[Chunk], frames: usize) {
        let mut progress = [0.0; CHUNK];
        for progress in &mut progress[..frames] {
            self.position = (self.position + self.step).clamp(0.0, 1.0);
            *progress = self.position;
        }
        for (first, second) in first.iter_mut().zip(second) {
            self.shape.blend(first, second, &progress[..frames]);
        }
    }
}
