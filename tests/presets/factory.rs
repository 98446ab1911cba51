//! The presets that ship.

use std::f32::consts::TAU;

use heeltoe::parameters::Parameter;
use heeltoe::preset::factory;
use heeltoe::{Processor, Settings, VoiceMode};

/// What each preset of the first release changes from the defaults.
const RELEASED: [&str; 15] = [
    "Default:",
    "Half Step Down: engine Poly, shift -1.00",
    "Whole Step Down: engine Poly, shift -2.00",
    "C# Standard: engine Poly, shift -3.00",
    "C Standard: engine Poly, shift -4.00",
    "Baritone: engine Poly, shift -5.00",
    "Capo Two: engine Poly, shift +2.00",
    "Octave Bass: shift -12.00",
    "Sub Octave: engine Poly, shift -12.00, mix 50.0, output +3.0",
    "Twelve String: engine Poly, shift +12.00, detune +6.0, mix 35.0, output +2.5",
    "Fifth Harmony: engine Poly, mode Harmony +5/+7, pedal 100.0",
    "Thick Detune: engine Poly, mode Detune Deep, pedal 100.0",
    "Dive Bomb: mode Dive Bomb, rise 1200.0, fall 250.0",
    "Scream: mode 2 Octaves Up, rise 90.0, fall 60.0",
    "Broken Radio: engine Grain, shift +7.00, grain 6.0",
];

#[test]
fn the_released_presets_keep_their_values() {
    let describe = |(name, settings): (&str, Settings)| {
        let changed = Parameter::ALL.into_iter().filter(|one| one.get(&settings) != one.default());
        let changes: Vec<_> =
            changed.map(|one| format!(" {} {}", one.id(), one.format(one.get(&settings)))).collect();
        format!("{name}:{}", changes.join(","))
    };
    assert_eq!(factory().into_iter().take(RELEASED.len()).map(describe).collect::<Vec<_>>(), RELEASED);
}

#[test]
fn a_preset_with_voices_is_heard_and_is_about_as_loud_as_the_dry_guitar() {
    const RATE: f32 = 48_000.0;
    let string = |frame: usize| {
        let phase = TAU * 220.0 * frame as f32 / RATE;
        [1.0, 2.0, 3.0, 4.0, 5.0].map(|n| 0.1 / n * (n * phase + n * n).sin()).iter().sum::<f32>()
    };
    let dry: Vec<f32> = (0..3 * RATE as usize).map(string).collect();
    let power = |samples: &[f32]| samples.iter().map(|sample| sample * sample).sum::<f32>();
    let mut presets = factory();
    presets.retain(|(_, settings)| settings.voices[0].mode != VoiceMode::Off);
    assert!(presets.len() >= 6);
    for (name, settings) in presets {
        let (mut processor, mut sides) = (Processor::new(RATE, 2).unwrap(), [dry.clone(), dry.clone()]);
        processor.set_settings(&settings);
        processor.process(&mut sides, &[]);
        let gain_db = 10.0 * (power(&sides.concat()) / 2.0 / power(&dry)).log10();
        assert!(gain_db.abs() < 3.0, "{name}: {gain_db} dB");
        let shared: f32 = sides[1].iter().zip(&dry).map(|(wet, dry)| wet * dry).sum();
        assert!(shared * shared < 0.9 * power(&sides[1]) * power(&dry), "{name} is the guitar alone");
    }
}

#[test]
fn the_manual_lists_every_preset_with_its_engine() {
    let manual = include_str!("../../docs/presets.md");
    for (name, settings) in factory() {
        assert!(manual.contains(&format!("| {name} | {} |", settings.engine.name())), "{name}");
    }
}
