//! What the voices need to know about the input, beyond what the engines do.
//!
//! Each part is worked out once for all voices, and only while one of them needs it.

mod envelope;
mod follower;
mod harmonics;
mod low_spectrum;
mod lowest;
mod melody;
mod periods;
mod tonality;

use fearless_simd::Simd;

use super::analysis::{Analysis, Attack};
use super::clock::Clock;
use super::vector::vectorized;
pub use envelope::{BANDS, BANDS_PER_OCTAVE, Envelope, Powers, band_hz};
use follower::Follower;
pub use harmonics::{Cycle, HARMONICS, Harmonics};
use lowest::Lowest;
pub use melody::Melody;
pub use tonality::Tonality;

/// A rise that follows another within this time is the same pick.
const SAME_PICK_MS: f32 = 10.0;

/// Which parts are wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Needs {
    pub melody: bool,
    pub lowest: bool,
    pub envelope: bool,
}

impl Needs {
    fn follower(self) -> bool {
        self.melody || self.lowest
    }
}

pub struct Listener {
    running: Needs,
    /// The age of the last attack, a tick ago.
    attack_age: usize,
    follower: Follower,
    lowest: Lowest,
    pub melody: Melody,
    pub harmonics: Harmonics,
    pub envelope: Envelope,
}

impl Listener {
    pub fn new(clock: Clock, channels: usize) -> Self {
        Self {
            running: Needs::default(),
            attack_age: usize::MAX,
            follower: Follower::new(clock, channels),
            lowest: Lowest::new(clock, channels),
            melody: Melody::new(clock),
            harmonics: Harmonics::new(clock, channels),
            envelope: Envelope::new(clock),
        }
    }

    /// Each part starts afresh when it is next needed.
    pub fn reset(&mut self) {
        self.running = Needs::default();
    }

    pub fn lowest_hz(&self) -> Option<f32> {
        self.lowest.note().filter(|_| self.running.lowest).map(|note| note.hz)
    }

    /// Comes after the analysis's tick.
    #[inline(always)]
    pub fn tick<S: Simd>(&mut self, simd: S, analysis: &Analysis, needs: Needs, tonality: Tonality) {
        if needs != self.running {
            self.wake(needs, tonality);
        }
        if needs.follower() {
            let age = analysis.transients.age();
            let last_age = std::mem::replace(&mut self.attack_age, age);
            let attack = age < last_age && last_age as f32 > analysis.clock.samples(SAME_PICK_MS);
            vectorized!(simd, self.follower.tick(simd, &analysis.coarse, attack));
            let note = self.follower.note();
            if needs.melody {
                self.melody.tick(tonality, note, attack, analysis.transients.rising(Attack::Clear));
            }
            if needs.lowest {
                vectorized!(simd, self.lowest.tick(simd, &analysis.coarse, note, attack));
                vectorized!(simd, self.harmonics.tick(simd, &analysis.coarse, self.lowest.note()));
            }
        }
        if needs.envelope {
            vectorized!(simd, self.envelope.tick(&analysis.line));
        }
    }

    fn wake(&mut self, needs: Needs, tonality: Tonality) {
        let was = std::mem::replace(&mut self.running, needs);
        if needs.follower() && !was.follower() {
            self.follower.reset();
            self.attack_age = 0;
        }
        if needs.melody && !was.melody {
            self.melody.restart(tonality);
        }
        if needs.lowest && !was.lowest {
            self.lowest.reset();
            self.harmonics.reset();
        }
        if needs.envelope && !was.envelope {
            self.envelope.reset();
        }
    }
}
