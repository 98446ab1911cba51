//! Stops are tight, but no gate is heard: whatever else the level does, the output's follows it.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use heeltoe::Settings;

use crate::rig::{
    assert_at_most, extremes, level_db, milliseconds, name, play, ratio, shaped, stretch, usual_settings,
};
use crate::shifter::frames;
use crate::signals::{self, OPEN_CHORDS, Pluck, render};

const NOTES: [u8; 3] = [40, 52, 67];
const LONGEST_LAG_MS: u16 = 20;

/// The whole periods of `note` that last 8 ms or just more, over which its level does not waver.
fn whole_periods(note: u8, settings: &Settings) -> f64 {
    let period = 1.0 / (signals::partials(note).next().unwrap() * ratio(settings));
    period * (0.008 / period).ceil()
}

/// The furthest that the output's level lies outside those that the perfect one had within a lag before.
fn stray_db(output: &[f32], perfect: &[f32], span: f64, during_ms: Range<u16>) -> f64 {
    let levels =
        |audio, ms| milliseconds(ms).map(|time| level_db(stretch(audio, time, span))).collect::<Vec<_>>();
    let wanted = levels(perfect, during_ms.start - LONGEST_LAG_MS..during_ms.end);
    let stray = |(heard, wanted): (f64, &[f64])| {
        let (least, most) = extremes(wanted.iter().copied());
        (heard - heard.clamp(least, most)).abs()
    };
    extremes(
        levels(output, during_ms).into_iter().zip(wanted.windows(usize::from(LONGEST_LAG_MS) + 1)).map(stray),
    )
    .1
}

/// How far each note strays in each engine and shift, when `take` plays it at a ratio.
fn strays(during_ms: Range<u16>, take: impl Fn(u8, f64) -> Vec<f32>) -> Vec<(String, f64)> {
    let mut cases = Vec::new();
    for note in NOTES {
        let input = take(note, 1.0);
        for settings in usual_settings() {
            let (output, perfect) = (play(settings, &input), take(note, ratio(&settings)));
            let stray = stray_db(&output, &perfect, whole_periods(note, &settings), during_ms.clone());
            cases.push((format!("note {note} in {}", name(&settings)), stray));
        }
    }
    cases
}

fn held_under(gain_at: impl Fn(f64) -> f64) -> impl Fn(u8, f64) -> Vec<f32> {
    move |note, ratio| shaped(&render(&[Pluck::new(note, 0.0, 1.0)], ratio), &gain_at)
}

#[test]
fn a_note_dies_away_by_80_db_as_it_was_played() {
    let dying = |note, ratio| render(&[Pluck { decay: 0.12, ..Pluck::new(note, 0.0, 1.2) }], ratio);
    assert_at_most(1.0, strays(50..1100, dying));
}

#[test]
fn a_chord_dies_away_as_it_was_played() {
    let chord: Vec<_> =
        OPEN_CHORDS[0].iter().map(|&note| Pluck { decay: 0.3, ..Pluck::new(note, 0.0, 2.0) }).collect();
    let input = render(&chord, 1.0);
    // A retuned chord beats at other times, so the levels are taken over several beats.
    let stray = |settings| (name(&settings), stray_db(&play(settings, &input), &input, 0.2, 50..1700));
    assert_at_most(1.0, usual_settings().map(stray));
}

#[test]
fn a_volume_swell_keeps_its_shape() {
    let swell = |time: f64| (PI * (time / 0.9).min(1.0)).sin().powi(2);
    // From 30 dB under its top and back.
    assert_at_most(1.0, strays(50..830, held_under(swell)));
}

#[test]
fn a_tremolo_keeps_its_shape() {
    let cases = [(4.0, 0.8), (9.0, 0.5)].into_iter().flat_map(|(hz, depth)| {
        let cases = strays(100..900, held_under(|time| 1.0 + depth * (TAU * hz * time).cos()));
        cases.into_iter().map(move |(case, stray)| (format!("{hz} Hz on {case}"), stray))
    });
    assert_at_most(2.0, cases);
}

#[test]
fn a_staccato_note_is_whole_until_it_is_stopped_and_then_gone() {
    let (starts, held) = ([0.1, 0.3, 0.5], 0.07);
    let (mut losses, mut tails) = (Vec::new(), Vec::new());
    for note in NOTES {
        let plucks = starts.map(|start| Pluck { damping: 0.004, ..Pluck::new(note, start, held) });
        let input = render(&plucks, 1.0);
        for settings in usual_settings() {
            let (output, perfect) = (play(settings, &input), render(&plucks, ratio(&settings)));
            let span = whole_periods(note, &settings);
            for start in starts {
                let case = format!("note {note} at {start} s in {}", name(&settings));
                let change = |time, seconds| {
                    level_db(stretch(&output, time, seconds)) - level_db(stretch(&perfect, time, seconds))
                };
                losses.push((
                    case.clone(),
                    change(start, held).abs().max(change(start + held - span, span).abs()),
                ));
                let tail = level_db(stretch(&output, start + held + 0.035, 0.05));
                tails.push((case, tail - level_db(stretch(&output, start, held))));
            }
        }
    }
    assert_at_most(1.0, losses);
    assert_at_most(-40.0, tails);
}

#[test]
fn a_stopped_chord_does_not_come_back() {
    let mut ghosts = Vec::new();
    for chord in OPEN_CHORDS {
        let plucks: Vec<_> =
            chord.iter().map(|&note| Pluck { damping: 0.004, ..Pluck::new(note, 0.05, 0.35) }).collect();
        let mut input = render(&plucks, 1.0);
        input.resize(frames(0.6), 0.0);
        for settings in usual_settings() {
            let output = play(settings, &input);
            let ghost = level_db(stretch(&output, 0.44, 0.08)) - level_db(stretch(&output, 0.3, 0.1));
            ghosts.push((format!("{chord:?} in {}", name(&settings)), ghost));
        }
    }
    assert_at_most(-60.0, ghosts);
}
