//! What several of the voices' tests need.

use heeltoe::{Engine, Settings, Snapshot, VoiceMode};

use crate::ear::{BLOCK, RATE, processor};
use crate::guitar::{self, Stroke};

pub const IN_TUNE_ENGINES: [Engine; 2] = [Engine::Solad, Engine::Poly];
pub const SINGING: [VoiceMode; 3] = [VoiceMode::Fixed, VoiceMode::InKey, VoiceMode::LowestNote];

/// The output, and the snapshot after each block.
pub struct Performance {
    pub audio: Vec<f32>,
    snapshots: Vec<Snapshot>,
}

impl Performance {
    /// Asks for the settings before each block, by the time in seconds.
    pub fn new(input: &[f32], settings_at: impl Fn(f64) -> Settings) -> Self {
        let (mut processor, mut audio) = (processor(&settings_at(0.0), RATE, 1), input.to_vec());
        let play = |(index, block): (usize, &mut [f32])| {
            processor.set_settings(&settings_at((index * BLOCK) as f64 / RATE));
            processor.process(&mut [block], &[]);
            processor.snapshot()
        };
        let snapshots = audio.chunks_mut(BLOCK).enumerate().map(play).collect();
        Self { audio, snapshots }
    }

    pub fn of(strokes: &[Stroke], settings: Settings) -> Self {
        Self::new(&guitar::play(strokes, RATE), |_| settings)
    }

    pub fn at(&self, seconds: f64) -> Snapshot {
        self.snapshots[(seconds * RATE) as usize / BLOCK]
    }

    pub fn during(&self, seconds: std::ops::Range<f64>) -> &[Snapshot] {
        &self.snapshots[(seconds.start * RATE) as usize / BLOCK..(seconds.end * RATE) as usize / BLOCK]
    }
}

/// Every kind of voice at once, with Tone.
pub fn everything(engine: Engine) -> Settings {
    let mut settings = Settings::default();
    (settings.engine, settings.shift_semitones, settings.tone_percent) = (engine, -2.0, 100.0);
    for (voice, mode) in settings.voices.iter_mut().zip(SINGING.into_iter().rev()) {
        voice.mode = mode;
    }
    settings
}

/// Two notes and a chord.
pub fn phrase(rate: f64) -> Vec<f32> {
    let notes = [(45, 0.05, 0.25), (64, 0.3, 0.25), (43, 0.6, 0.5), (50, 0.61, 0.49), (59, 0.62, 0.48)];
    guitar::play(&notes.map(|(note, start, seconds)| Stroke::new(note, start, seconds)), rate)
}

pub fn stereo(settings: &Settings, left: &[f32], right: &[f32]) -> [Vec<f32>; 2] {
    let mut audio = [left.to_vec(), right.to_vec()];
    processor(settings, RATE, 2).process(&mut audio, &[]);
    audio
}

/// The largest difference between two signals.
pub fn farthest(one: &[f32], other: &[f32]) -> f32 {
    assert_eq!(one.len(), other.len());
    one.iter().zip(other).map(|(one, other)| (one - other).abs()).fold(0.0, f32::max)
}
