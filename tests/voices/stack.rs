//! Fixed voices, and what all voices share: pitch, level, pan and fades.

use heeltoe::{Engine, Key, Mode, Scale, Settings, VoiceMode};

use crate::ear::{RATE, during, second_voice, through};
use crate::rig::{IN_TUNE_ENGINES, Performance, SINGING, everything, farthest, phrase, stereo};
use crate::signal::{assert_sounds, click_db, first_difference, level_at, ms, note};

fn alone(engine: Engine, semitones: f32) -> Settings {
    let mut settings = Settings::default();
    (settings.engine, settings.shift_semitones) = (engine, semitones);
    settings
}

#[test]
fn a_voice_that_is_off_changes_nothing_however_it_is_set() {
    let input = phrase(RATE);
    for engine in Engine::ALL {
        let mut settings = alone(engine, -5.0);
        let plain = through(&settings, &input);
        (settings.key, settings.scale, settings.reference_hz) = (Key::FSharp, Scale::Locrian, 415.0);
        for voice in &mut settings.voices {
            (voice.interval_semitones, voice.steps, voice.level_db, voice.pan_percent) = (3.0, 5, 6.0, -40.0);
        }
        (settings.voices[1].mode, settings.voices[1].level_db) = (VoiceMode::InKey, -60.0);
        assert_eq!(first_difference(&through(&settings, &input), &plain), None, "{engine:?}");
    }
}

#[test]
fn each_voice_of_a_stack_sounds_as_it_would_alone() {
    let input = phrase(RATE);
    for engine in Engine::ALL {
        let mut settings = alone(engine, -2.0);
        let mut sum = through(&settings, &input);
        for voice in &mut settings.voices {
            voice.mode = VoiceMode::Fixed;
            let one = through(&alone(engine, voice.interval_semitones - 2.0), &input);
            sum.iter_mut().zip(one).for_each(|(sum, sample)| *sum += sample);
        }
        let apart = farthest(&through(&settings, &input), &sum);
        assert!(apart < 1e-6, "{engine:?}: {apart}");
    }
}

#[test]
fn shift_and_the_pedal_carry_every_voice_along() {
    for mode in SINGING {
        let mut settings = second_voice(Engine::Solad, mode);
        (settings.shift_semitones, settings.pedal_percent, settings.voices[0].detune_cents) =
            (-1.0, 50.0, 20.0);
        // The test note is an A, whose third in C major is minor.
        let interval = if mode == VoiceMode::InKey { 3.0 } else { -12.0 };
        let played = Performance::new(&note(ms(500)), |_| settings);
        assert_sounds(during(&played.audio, 0.2..0.5), 5.2 + interval);
        let snapshot = played.at(0.4);
        assert!((snapshot.voice_semitones[1] - 5.2 - interval).abs() < 1e-4, "{snapshot:?}");
        let sung = 12.0 * (snapshot.voice_hz[1] / 220.0).log2();
        assert!((sung - 5.2 - interval).abs() < 0.05, "{snapshot:?}");
        assert_eq!([snapshot.voice_hz[0], snapshot.voice_hz[2], snapshot.voice_hz[3]], [0.0; 3]);
    }
}

#[test]
fn no_voice_goes_past_three_octaves() {
    let mut settings = second_voice(Engine::Solad, VoiceMode::Fixed);
    (settings.shift_semitones, settings.voices[0].interval_semitones) = (24.0, 24.0);
    assert_sounds(during(&through(&settings, &note(ms(400))), 0.2..0.4), 36.0);
}

#[test]
fn a_voice_that_undoes_the_shift_is_the_guitar_itself() {
    let (mut settings, input) = (second_voice(Engine::Poly, VoiceMode::Fixed), phrase(RATE));
    (settings.shift_semitones, settings.voices[0].interval_semitones) = (-7.0, 7.0);
    assert_eq!(first_difference(&through(&settings, &input), &input), None);
}

#[test]
fn each_voice_has_its_level_and_mix_and_output_act_on_all() {
    let mut settings = second_voice(Engine::Solad, VoiceMode::Fixed);
    (settings.shift_semitones, settings.voice1_level_db, settings.voices[0].level_db) = (5.0, -12.04, 6.0);
    (settings.mix_percent, settings.output_db) = (50.0, -6.02);
    let output = through(&settings, &note(ms(600)));
    for (semitones, level) in [(0.0, 0.25), (5.0, 0.0625), (-7.0, 0.5)] {
        let heard = level_at(during(&output, 0.2..0.6), semitones);
        assert!((heard / level - 1.0).abs() < 0.03, "{heard} at {semitones}");
    }
}

#[test]
fn a_mode_that_silences_the_first_voice_leaves_the_others() {
    let mut settings = second_voice(Engine::Solad, VoiceMode::Fixed);
    (settings.mode, settings.voice1_level_db) = (Mode::DetuneDeep, 0.0);
    let heard = level_at(during(&through(&settings, &note(ms(600))), 0.2..0.6), -12.12);
    assert!((heard - 1.0).abs() < 0.05, "{heard}");
}

#[test]
fn bypass_passes_the_guitar_untouched() {
    let (mut settings, input) = (everything(Engine::Poly), phrase(RATE));
    (settings.bypass, settings.voice1_pan_percent) = (true, 100.0);
    for side in stereo(&settings, &input, &input) {
        assert_eq!(first_difference(&side, &input), None);
    }
}

#[test]
fn pan_puts_each_voice_on_its_side_and_leaves_mono_alone() {
    let (mut settings, input) = (second_voice(Engine::Solad, VoiceMode::Fixed), note(ms(600)));
    settings.voice1_level_db = 0.0;
    let centred = through(&settings, &input);
    for side in stereo(&settings, &input, &input) {
        assert!(farthest(&side, &centred) < 1e-3);
    }
    (settings.voice1_pan_percent, settings.voices[0].pan_percent) = (-100.0, 50.0);
    assert_eq!(first_difference(&through(&settings, &input), &centred), None);
    let levels = stereo(&settings, &input, &input).map(|side| {
        [0.0, -12.0].map(|semitones| (100.0 * level_at(during(&side, 0.2..0.6), semitones)).round())
    });
    assert_eq!(levels, [[100.0, 71.0], [0.0, 100.0]]);
}

#[test]
fn nothing_about_a_voice_clicks_when_it_changes_in_mid_note() {
    let changes: [fn(&mut Settings); 9] = [
        |settings| settings.voices[0].mode = VoiceMode::Fixed,
        |settings| settings.voices[0].interval_semitones = 7.0,
        |settings| settings.voices[0].mode = VoiceMode::InKey,
        |settings| (settings.voices[0].steps, settings.key) = (-5, Key::E),
        |settings| settings.tone_percent = 100.0,
        |settings| (settings.voices[0].level_db, settings.voice1_level_db) = (-9.0, -60.0),
        |settings| (settings.voices[0].mode, settings.voices[0].level_db) = (VoiceMode::LowestNote, 0.0),
        |settings| (settings.voices[0].interval_semitones, settings.tone_percent) = (-12.0, 0.0),
        |settings| settings.voices[0].mode = VoiceMode::Off,
    ];
    for engine in IN_TUNE_ENGINES {
        let settings_at = |seconds: f64| {
            let mut settings = alone(engine, 0.0);
            changes.iter().take((seconds / 0.203) as usize).for_each(|change| change(&mut settings));
            settings
        };
        let output = Performance::new(&note(ms(2100)), settings_at).audio;
        for change in 1..=changes.len() {
            let at = 0.203 * change as f64;
            let click = click_db(during(&output, at - 0.01..at + 0.19));
            // Under a leap of 19 semitones Tone must swing by tens of decibels at once, or make a burst.
            let limit_db = if change == 8 { -55.0 } else { -65.0 };
            assert!(click < limit_db, "{engine:?}, change {change}: a click at {click} dB");
        }
        assert!(during(&output, 1.9..2.1).iter().all(|&sample| sample == 0.0));
    }
}
