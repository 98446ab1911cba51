//! The pitch that comes out: at every rate, at the ends of the range, and while the shift moves.

use heeltoe::Engine;

use crate::rig::{
    CLEAN_ENGINES, level_db, mixed, name, partial_at, play, play_moving, processor, shaped, shifted, sines,
    stretch, through,
};
use crate::shifter::{BLOCK, RATE, ratio};
use crate::signal::frequency;
use crate::signals::{held, render};
use crate::spectrum::{Analyser, BLACKMAN_HARRIS, summit};
use crate::sustain::Held;

const LOW_E_HZ: f64 = 82.41;

/// The spectrum of the second around `audio`'s middle, so that a bin is a hertz.
fn spectrum(audio: &[f32], rate: usize) -> Vec<f64> {
    Analyser::new(BLACKMAN_HARRIS, rate).around(audio, audio.len() / 2)
}

fn strongest_hz(spectrum: &[f64]) -> f64 {
    summit(&spectrum.iter().map(|magnitude| magnitude.ln()).collect::<Vec<_>>())
}

fn cents(hz: f64, from_hz: f64, semitones: f32) -> f64 {
    1200.0 * (hz / from_hz).log2() - 100.0 * f64::from(semitones)
}

#[test]
fn notes_stay_in_tune_to_the_ends_of_the_range() {
    for hz in [LOW_E_HZ, 329.6, 1318.5] {
        let input = sines(&[hz], 1.5, RATE);
        for engine in CLEAN_ENGINES {
            for shift in [-36.0, -24.0, -0.5, 0.1, 19.0, 24.0] {
                let settings = shifted(engine, shift);
                let error = cents(strongest_hz(&spectrum(&play(settings, &input), RATE)), hz, shift);
                assert!(error.abs() < 1.0, "{hz} Hz in {}: {error} cents", name(&settings));
            }
        }
    }
}

#[test]
fn a_stiff_low_string_stays_in_tune_two_octaves_away() {
    let input = render(&held(&[40]), 1.0);
    for engine in CLEAN_ENGINES {
        for shift in [-24, 24] {
            let error = Held::new(&play(shifted(engine, shift.into()), &input)).error_cents(40, ratio(shift));
            assert!(error < 2.0, "{engine:?} at {shift}: {error} cents");
        }
    }
}

#[test]
fn grain_shifts_a_low_note_to_within_its_warble() {
    let input = sines(&[LOW_E_HZ], 1.5, RATE);
    for (shift, grain_ms) in [(-2.0, 20.0), (-12.0, 100.0), (7.0, 200.0)] {
        let mut settings = shifted(Engine::Grain, shift);
        settings.grain_ms = grain_ms;
        let ratio = f64::from(shift / 12.0).exp2();
        let warble_hz = (1.0 - ratio).abs() * 1000.0 / f64::from(grain_ms);
        let error_hz = strongest_hz(&spectrum(&play(settings, &input), RATE)) - ratio * LOW_E_HZ;
        assert!(error_hz.abs() < warble_hz, "{}: {error_hz} Hz", name(&settings));
    }
}

#[test]
fn low_e_sounds_alike_at_every_rate() {
    let partials: Vec<_> = [1.0, 2.0, 3.0, 5.0, 13.0, 40.0, 61.0].map(|number| number * LOW_E_HZ).into();
    for settings in
        Engine::ALL.into_iter().flat_map(|engine| [-12.0, 7.0].map(|shift| shifted(engine, shift)))
    {
        let heard = |rate: usize| {
            let mut processor = processor(settings, rate, 1);
            let output = through(&mut processor, &sines(&partials, 1.5, rate), BLOCK);
            spectrum(&output, rate)
                .iter()
                .take(10_000)
                .map(|bin| (bin / rate as f64) as f32)
                .collect::<Vec<_>>()
        };
        let usual = heard(RATE);
        for rate in [44_100, 88_200, 96_000, 176_400, 192_000] {
            let change: Vec<_> = heard(rate).iter().zip(&usual).map(|(bin, usual)| bin - usual).collect();
            let change = level_db(&change) - level_db(&usual);
            assert!(change < -30.0, "{} at {rate} Hz: {change} dB", name(&settings));
        }
    }
}

#[test]
fn the_rates_of_odd_files_shift_too() {
    for rate in [8_000, 11_025, 16_000, 22_050, 32_000, 384_000] {
        let input = sines(&[220.0], 1.5, rate);
        for settings in
            CLEAN_ENGINES.into_iter().flat_map(|engine| [-12.0, 12.0].map(|by| shifted(engine, by)))
        {
            let output = through(&mut processor(settings, rate, 1), &input, BLOCK);
            let error = cents(strongest_hz(&spectrum(&output, rate)), 220.0, settings.shift_semitones);
            let change = level_db(&output) - level_db(&input);
            assert!(
                error.abs() < 1.0 && change.abs() < 0.5,
                "{} at {rate}: {error}, {change}",
                name(&settings)
            );
        }
    }
}

#[test]
fn the_sound_follows_a_jump_of_the_shift_within_10_ms() {
    let input = sines(&[1760.0], 0.4, RATE);
    for engine in CLEAN_ENGINES {
        for (from, to) in [(-12.0, 12.0), (12.0, -12.0), (0.0, 7.0), (0.0, -5.0), (-24.0, 0.0), (2.0, 24.0)] {
            let output = play_moving(&input, |time| shifted(engine, if time < 0.2 { from } else { to }));
            let hz = f64::from(frequency(stretch(&output, 0.21, 0.005))) * RATE as f64;
            let error = cents(hz, 1760.0, to);
            assert!(error.abs() < 10.0, "{engine:?} from {from} to {to}: {error} cents");
        }
    }
}

#[test]
fn poly_keeps_a_chords_lowest_string_beside_a_louder_third() {
    for (root_hz, third_hz) in [(98.0, 123.5), (110.0, 138.6), (103.8, 123.5)] {
        let rest = sines(&[third_hz, 164.8, 2.0 * root_hz, 2.0 * third_hz, 3.0 * root_hz], 1.5, RATE);
        let input = mixed(&rest, &shaped(&sines(&[root_hz], 1.5, RATE), |_| 0.1));
        let output = play(shifted(Engine::Poly, -12.0), &input);
        let kept = partial_at(&output, root_hz / 2.0, 0.5, 0.8) / partial_at(&input, root_hz, 0.5, 0.8);
        assert!(kept.norm() > 0.6, "{root_hz} Hz under {third_hz} Hz: {} of it", kept.norm());
    }
}
