//! Plays a take through the processor, and hears levels and pitches in the result.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use heeltoe::{Engine, Processor, Settings, VoiceMode};
use realfft::num_complex::Complex64;

pub const RATE: f64 = 48_000.0;
pub const BLOCK: usize = 64;

/// The second voice by itself, otherwise at its defaults: an octave down, or a third above.
pub fn second_voice(engine: Engine, mode: VoiceMode) -> Settings {
    let mut settings = Settings::default();
    (settings.engine, settings.voice1_level_db, settings.voices[0].mode) = (engine, -60.0, mode);
    settings
}

pub fn processor(settings: &Settings, rate: f64, channels: usize) -> Processor {
    let mut processor = Processor::new(rate as f32, channels).expect("the rate and channels are usual ones");
    processor.set_settings(settings);
    processor
}

pub fn through(settings: &Settings, input: &[f32]) -> Vec<f32> {
    let (mut processor, mut audio) = (processor(settings, RATE, 1), input.to_vec());
    audio.chunks_mut(BLOCK).for_each(|block| processor.process(&mut [block], &[]));
    audio
}

pub fn during(audio: &[f32], seconds: Range<f64>) -> &[f32] {
    &audio[(seconds.start * RATE) as usize..(seconds.end * RATE) as usize]
}

pub fn around(audio: &[f32], centre: f64, seconds: f64) -> &[f32] {
    during(audio, centre - seconds / 2.0..centre + seconds / 2.0)
}

pub fn level_db(audio: &[f32]) -> f64 {
    let energy: f64 = audio.iter().map(|&sample| f64::from(sample).powi(2)).sum();
    10.0 * (energy / audio.len() as f64 + 1e-30).log10()
}

/// The amplitude at `hz`, under a Hann window.
pub fn partial_db(audio: &[f32], hz: f64) -> f64 {
    let (turn, window_turn) = (Complex64::cis(TAU * hz / RATE), Complex64::cis(PI / audio.len() as f64));
    let (mut sum, mut window) = (Complex64::ZERO, Complex64::ONE);
    for &sample in audio {
        (sum, window) = (sum * turn + f64::from(sample) * window.im * window.im, window * window_turn);
    }
    20.0 * (4.0 * sum.norm() / audio.len() as f64 + 1e-15).log10()
}

/// The semitones from `near_hz` to the pitch at the time `centre`, if there is a clear one within two and a half.
/// It compares a period, or 6 ms, with the next.
pub fn pitch_from(audio: &[f32], centre: f64, near_hz: f64) -> Option<f64> {
    let period = RATE / near_hz;
    let window = period.max(0.006 * RATE) as usize;
    let likeness = |lag: usize| {
        let start = (centre * RATE) as usize - (window + lag) / 2;
        let pairs = audio[start..][..window].iter().zip(&audio[start + lag..]);
        let (product, energy) =
            pairs.fold((0.0, 1e-20), |sums, (a, b)| (sums.0 + a * b, sums.1 + a * a + b * b));
        f64::from(2.0 * product / energy)
    };
    let first = (period / 1.16) as usize;
    let curve: Vec<f64> = (first..=(period * 1.16) as usize + 1).map(likeness).collect();
    let (index, &[before, top, after]) =
        curve.array_windows().enumerate().max_by(|a, b| a.1[1].total_cmp(&b.1[1]))?;
    let lag = (first + index + 1) as f64 + 0.5 * (before - after) / (before - 2.0 * top + after);
    (top > 0.7 && top >= before.max(after)).then(|| 12.0 * (period / lag).log2())
}

/// The value that `percent` of `values` do not pass.
pub fn percentile(values: impl IntoIterator<Item = f64>, percent: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[((values.len() as f64 * percent / 100.0).ceil() as usize).clamp(1, values.len()) - 1]
}
