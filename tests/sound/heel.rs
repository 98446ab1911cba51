//! The pedal rocks to the toe and back while a note rings, and the engine has to find its way back to the input.

use std::f64::consts::TAU;

use heeltoe::{Mode, Settings};

use crate::rig::{CLEAN_ENGINES, assert_at_most, extremes, mixed, partial_at, play_moving, shaped, sines};
use crate::shifter::{RATE, frames};
use crate::signals::{Pluck, partials, render};

/// When the pedal leaves the heel and when it is back, and how soon after that the pitch has settled.
const AWAY: f64 = 0.2;
const BACK: f64 = 0.6;
const SETTLED: f64 = BACK + 0.04;

/// What each clean engine makes of `input`, an octave up and an octave down.
fn rocked(input: &[f32]) -> impl Iterator<Item = (String, Vec<f32>)> {
    let cases = CLEAN_ENGINES
        .into_iter()
        .flat_map(|engine| [Mode::OctaveUp, Mode::OctaveDown].map(|mode| (engine, mode)));
    cases.map(|(engine, mode)| {
        let output = play_moving(input, |time| {
            let travel = (f64::from(time) - AWAY) / (BACK - AWAY);
            let mut settings = Settings::default();
            (settings.engine, settings.mode) = (engine, mode);
            settings.pedal_percent = (100.0 - 200.0 * (travel - 0.5).abs()).max(0.0) as f32;
            settings
        });
        (format!("{engine:?} in {mode:?}"), output)
    })
}

/// Every 10 ms of the two seconds in which the engine may be on its way.
fn way_home() -> impl Iterator<Item = f64> {
    (0..200).map(|step| SETTLED + 0.01 * f64::from(step))
}

/// The seconds from `event` until the output is the input for good.
fn home_after(event: f64, input: &[f32]) -> impl Iterator<Item = (String, f64)> {
    rocked(input).map(move |(case, output)| {
        let last = output.iter().zip(input).rposition(|(heard, played)| heard != played);
        let home = last.expect("the pedal did nothing") as f64 / RATE as f64;
        assert!(home > BACK, "{case} was home before the pedal");
        (case, home - event)
    })
}

#[test]
fn the_fundamental_stays_whole() {
    let mut dips = Vec::new();
    for note in [40, 45, 50, 55, 59, 64, 76] {
        let (input, hz) = (render(&[Pluck::new(note, 0.0, 2.7)], 1.0), partials(note).next().unwrap());
        let level = |audio: &[f32], time| partial_at(audio, hz, time, 4.0 / hz).norm();
        for (case, output) in rocked(&input) {
            let dip = |time| 20.0 * (level(&input, time) / level(&output, time)).log10();
            dips.push((format!("note {note}, {case}"), extremes(way_home().map(dip)).1));
        }
    }
    assert_at_most(3.0, dips);
}

#[test]
fn the_note_stays_within_8_cents() {
    let mut errors = Vec::new();
    for hz in [110.0, 207.7, 311.1, 440.0] {
        for (case, output) in rocked(&sines(&[hz], 2.8, RATE)) {
            let partial = |time| partial_at(&output, hz, time, 4.0 / hz);
            let cents = |time| {
                1200.0 * (1.0 + (partial(time + 0.01) / partial(time)).arg() / (TAU * hz * 0.01)).log2().abs()
            };
            errors.push((format!("{hz} Hz, {case}"), extremes(way_home().map(cents)).1));
        }
    }
    assert_at_most(8.0, errors);
}

#[test]
fn a_held_note_or_chord_is_the_input_again_within_2_s() {
    for notes in [&[40][..], &[64], &[45, 52, 57, 60]] {
        let plucks: Vec<_> = notes.iter().map(|&note| Pluck::new(note, 0.0, 3.0)).collect();
        assert_at_most(2.0, home_after(BACK, &render(&plucks, 1.0)[..frames(3.0)]));
    }
}

#[test]
fn the_next_pick_is_the_input_within_5_ms() {
    let pick = BACK + 0.1;
    for (last, next) in [(40, 43), (57, 57), (67, 52)] {
        let damped = Pluck { damping: 0.004, ..Pluck::new(last, 0.0, pick - 0.015) };
        let input = render(&[damped, Pluck { gain: 0.7, ..Pluck::new(next, pick, 0.4) }], 1.0);
        assert_at_most(0.005, home_after(pick, &input[..frames(pick + 0.4)]));
    }
}

#[test]
fn a_pause_is_the_input_within_a_quarter_of_a_second() {
    let stop = BACK + 0.1;
    let mut note = render(&[Pluck { damping: 0.004, ..Pluck::new(45, 0.0, stop) }], 1.0);
    note.resize(frames(1.3), 0.0);
    // Silence would be the input whatever the engine did.
    let hum = shaped(&sines(&[50.0, 150.0], 1.3, RATE), |_| 3e-4);
    assert_at_most(0.25, home_after(stop, &mixed(&note, &hum)));
}
