//! The recent past of every channel.

/// A ring buffer that stores each sample twice, so that any stretch of it is one slice.
pub struct DelayLine {
    samples: Vec<f32>,
    length: usize,
    write: usize,
}

impl DelayLine {
    pub fn new(channels: usize, length: usize) -> Self {
        Self { samples: vec![0.0; 2 * length * channels], length, write: 0 }
    }

    pub fn clear(&mut self) {
        self.fill(0.0);
    }

    /// Makes all of the past `value`.
    pub fn fill(&mut self, value: f32) {
        self.samples.fill(value);
        self.write = 0;
    }

    /// Appends the first `frames` samples of each channel.
    #[inline(always)]
    pub fn push<const N: usize>(&mut self, channels: &[[f32; N]], frames: usize) {
        let before_wrap = self.length - self.write;
        for (ring, new) in self.samples.chunks_exact_mut(2 * self.length).zip(channels) {
            let (first, second) = ring.split_at_mut(self.length);
            for copy in [first, second] {
                // Apart from the wrap, so that a few samples of a constant count are copied without a call.
                if frames <= before_wrap {
                    copy[self.write..][..frames].copy_from_slice(&new[..frames]);
                } else {
                    copy[self.write..].copy_from_slice(&new[..before_wrap]);
                    copy[..frames - before_wrap].copy_from_slice(&new[before_wrap..frames]);
                }
            }
        }
        self.write += frames;
        if self.write >= self.length {
            self.write -= self.length;
        }
    }

    /// One channel's past, oldest first.
    #[inline(always)]
    pub fn channel(&self, index: usize) -> &[f32] {
        &self.samples[2 * self.length * index + self.write..][..self.length]
    }

    /// Each channel's past, oldest first.
    #[inline(always)]
    pub fn channels(&self) -> impl Iterator<Item = &[f32]> {
        self.samples.chunks_exact(2 * self.length).map(|ring| &ring[self.write..][..self.length])
    }

    pub fn length(&self) -> usize {
        self.length
    }
}

/// The `count` samples that end `back` samples before the end of `past`.
#[inline(always)]
pub fn ending(past: &[f32], back: usize, count: usize) -> &[f32] {
    &past[past.len() - back - count..][..count]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_past_stays_in_order_across_the_wrap() {
        let mut line = DelayLine::new(2, 5);
        for start in [1.0, 4.0, 7.0] {
            line.push(&[[start, start + 1.0, start + 2.0], [-start; 3]], 3);
        }
        assert_eq!(line.channel(0), [5.0, 6.0, 7.0, 8.0, 9.0]);
        assert_eq!(ending(line.channel(1), 2, 2), [-4.0, -7.0]);
    }
}
