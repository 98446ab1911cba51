//! A day's playing without a reset: `cargo test --test soak -- --ignored --nocapture`.
//! Not `--release`, in which a count that overflows would pass unseen.

use heeltoe::{Engine, MidiEvent, Processor, Settings, VoiceMode};

use crate::signal::*;

const BLOCK: usize = 256;
/// A day is 2^32 frames at 49.7 kHz, so one hour more takes every 32-bit count past its end.
const HOURS: usize = 25;
/// Plucks, a rest, the held test note, and a rock of the pedal, a second each.
const PHRASE_SECONDS: usize = 4;

#[derive(Debug)]
struct Reading {
    cents: f32,
    mean_lag_ms: f32,
    level: f32,
}

struct Player {
    processor: Processor,
    phrase: Vec<f32>,
    output: Vec<f32>,
}

impl Player {
    fn new(settings: &Settings) -> Self {
        let mut processor = Processor::new(RATE, 1).unwrap();
        processor.set_settings(settings);
        let pluck = |frame: usize| {
            let (hz, seconds) =
                ([82.4, 196.0, 146.8, 659.3][frame / ms(250)], (frame % ms(250)) as f32 / RATE);
            let partial = |number: f32| (std::f32::consts::TAU * hz * number * seconds).sin() / number;
            0.3 * (-9.0 * seconds).exp() * (1..9).map(|number| partial(number as f32)).sum::<f32>()
        };
        let phrase: Vec<f32> =
            (0..ms(1000)).map(pluck).chain([0.0; ms(1000)]).chain(note(ms(2000))).collect();
        Self { processor, output: phrase.clone(), phrase }
    }

    /// Plays the phrase, and returns the mean lag over the held note.
    fn play(&mut self) -> f32 {
        self.output.copy_from_slice(&self.phrase);
        let (mut lag_ms, mut blocks) = (0.0, 0.0);
        for (index, block) in self.output.chunks_mut(BLOCK).enumerate() {
            let frame = index * BLOCK;
            let rock = frame.checked_sub(ms(3000)).map(|since| {
                let value = 127usize.saturating_sub(since.abs_diff(ms(400)) * 127 / ms(400));
                MidiEvent { frame: 0, bytes: cc(11, value as u8) }
            });
            self.processor.process(&mut [block], rock.as_slice());
            if (ms(2300)..ms(3000)).contains(&frame) {
                (lag_ms, blocks) = (lag_ms + self.processor.snapshot().lag_ms, blocks + 1.0);
            }
        }
        lag_ms / blocks
    }

    fn measure(&mut self) -> Reading {
        let mean_lag_ms = self.play();
        let held = &self.output[ms(2300)..ms(3000)];
        let level = (held.iter().map(|sample| sample * sample).sum::<f32>() / held.len() as f32).sqrt();
        Reading { cents: 1200.0 * (frequency(held) * RATE / NOTE_HZ).log2() + 500.0, mean_lag_ms, level }
    }
}

fn shifted(engine: Engine) -> Settings {
    let mut settings = Settings::default();
    (settings.engine, settings.shift_semitones) = (engine, -5.0);
    settings
}

/// An In Key voice and a Lowest Note voice, each alone and with Tone. Both are on the test note's octave.
fn voices() -> [Settings; 2] {
    [VoiceMode::InKey, VoiceMode::LowestNote].map(|mode| {
        let mut settings = shifted(Engine::Solad);
        (settings.voice1_level_db, settings.tone_percent) = (-60.0, 100.0);
        (settings.voices[0].mode, settings.voices[0].steps) = (mode, -7);
        settings
    })
}

fn ends_as_it_began(settings: Settings, seconds: usize) {
    let (mut player, engine) = (Player::new(&settings), settings.engine);
    let first = player.measure();
    for phrase in 0..seconds / PHRASE_SECONDS {
        player.play();
        let bounded = player.output.iter().fold(true, |bounded, sample| bounded & (sample.abs() < 2.0));
        assert!(bounded, "{engine:?}, phrase {phrase}");
    }
    let last = player.measure();
    println!("{engine:?} over {seconds} s: began {first:?}, ended {last:?}");
    // Grain's warble is at another point of its cycle each time, which moves the zero crossings.
    let cents = if engine == Engine::Grain { 10.0 } else { 0.1 };
    assert!((last.cents - first.cents).abs() < cents);
    assert!((last.mean_lag_ms - first.mean_lag_ms).abs() < 0.25);
    assert!((last.level / first.level - 1.0).abs() < 0.02);
}

#[test]
fn half_a_minute_ends_with_the_tuning_and_lag_it_began_with() {
    Engine::ALL.map(shifted).into_iter().chain(voices()).for_each(|settings| ends_as_it_began(settings, 30));
}

#[test]
#[ignore = "takes minutes"]
fn a_day_of_solad_ends_with_the_tuning_and_lag_it_began_with() {
    ends_as_it_began(shifted(Engine::Solad), HOURS * 3600);
}

#[test]
#[ignore = "takes minutes"]
fn a_day_of_grain_ends_with_the_tuning_and_lag_it_began_with() {
    ends_as_it_began(shifted(Engine::Grain), HOURS * 3600);
}

#[test]
#[ignore = "takes minutes"]
fn a_day_of_poly_ends_with_the_tuning_and_lag_it_began_with() {
    ends_as_it_began(shifted(Engine::Poly), HOURS * 3600);
}

#[test]
#[ignore = "takes minutes"]
fn a_day_of_harmony_and_bass_ends_with_the_tuning_it_began_with() {
    voices().into_iter().for_each(|settings| ends_as_it_began(settings, HOURS * 3600));
}
