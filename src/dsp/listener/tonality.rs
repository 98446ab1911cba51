//! Keys and scales.

use crate::parameters::{Key, Scale};

/// A key, a scale and the A that they are tuned to.
///
/// A degree counts the scale's notes from the tonic, through all octaves. A semitone counts from there too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tonality {
    pub key: Key,
    pub scale: Scale,
    pub reference_hz: f32,
}

impl Tonality {
    /// The semitones of `hz` over the tonic.
    pub(super) fn pitch(&self, hz: f32) -> f32 {
        12.0 * (hz / self.reference_hz).log2() + (Key::A as i32 - self.key as i32) as f32
    }

    pub(super) fn semitone(&self, degree: i32) -> i32 {
        let count = self.notes().len() as i32;
        12 * degree.div_euclid(count) + self.notes()[degree.rem_euclid(count) as usize]
    }

    /// The degree at or under `semitone`.
    pub(super) fn degree_under(&self, semitone: i32) -> i32 {
        let within = self.notes().iter().filter(|&&note| note <= semitone.rem_euclid(12)).count();
        semitone.div_euclid(12) * self.notes().len() as i32 + within as i32 - 1
    }

    /// The nearest degree, and of two the lower.
    pub(super) fn degree_near(&self, semitone: i32) -> i32 {
        let under = self.degree_under(semitone);
        under + i32::from(self.semitone(under + 1) - semitone < semitone - self.semitone(under))
    }

    /// The semitones from `degree` to the note `steps` along the scale.
    pub(super) fn interval(&self, degree: i32, steps: i32) -> f32 {
        (self.semitone(degree + steps) - self.semitone(degree)) as f32
    }

    fn notes(&self) -> &'static [i32] {
        match self.scale {
            Scale::Major => &[0, 2, 4, 5, 7, 9, 11],
            Scale::Minor => &[0, 2, 3, 5, 7, 8, 10],
            Scale::HarmonicMinor => &[0, 2, 3, 5, 7, 8, 11],
            Scale::MelodicMinor => &[0, 2, 3, 5, 7, 9, 11],
            Scale::Dorian => &[0, 2, 3, 5, 7, 9, 10],
            Scale::Phrygian => &[0, 1, 3, 5, 7, 8, 10],
            Scale::Lydian => &[0, 2, 4, 6, 7, 9, 11],
            Scale::Mixolydian => &[0, 2, 4, 5, 7, 9, 10],
            Scale::Locrian => &[0, 1, 3, 5, 6, 8, 10],
            Scale::PhrygianDominant => &[0, 1, 4, 5, 7, 8, 10],
            Scale::MajorPentatonic => &[0, 2, 4, 7, 9],
            Scale::MinorPentatonic => &[0, 3, 5, 7, 10],
        }
    }
}

impl Default for Tonality {
    fn default() -> Self {
        Self { key: Key::C, scale: Scale::Major, reference_hz: 440.0 }
    }
}
