//! What was not picked is no attack, since an attack makes the sound jump.

use std::f64::consts::{PI, TAU};

use heeltoe::Engine;

use crate::rig::{assert_at_most, level_db, mixed, processor, shaped, shifted, through};
use crate::shifter::{BLOCK, RATE, frames};
use crate::signals::{OPEN_CHORDS, Pluck, held, render};

/// By now a sound's own start is over. Any later, false attacks could begin unseen: close ones count as one.
const SETTLED: f64 = 0.04;
const SECONDS: f64 = 2.0;

/// The attacks in a sound after its start. A pick at its end must count, so that a deaf detector does not pass.
fn attacks(sound: &[f32]) -> f64 {
    let mut processor = processor(shifted(Engine::Poly, -2.0), RATE, 1);
    let mut count = |audio: &[f32]| {
        let before = processor.snapshot().attacks;
        through(&mut processor, audio, BLOCK);
        processor.snapshot().attacks - before
    };
    count(&sound[..frames(SETTLED)]);
    let fired = count(&sound[frames(SETTLED)..frames(SECONDS - 0.1)]);
    let pick = render(&[Pluck { gain: 2.0, ..Pluck::new(57, 0.05, 0.05) }], 1.0);
    assert!(count(&mixed(&sound[frames(SECONDS - 0.1)..], &pick)) > 0, "a pick was missed");
    fired.into()
}

/// Asks for each sample by the time in seconds, and brings the whole to a level in dB.
fn sound(db: f64, sample_at: impl FnMut(f64) -> f64) -> Vec<f32> {
    let times = (0..frames(SECONDS)).map(|frame| frame as f64 / RATE as f64);
    let audio: Vec<_> = times.map(sample_at).map(|sample| sample as f32).collect();
    let gain = 10f64.powf((db - level_db(&audio)) / 20.0);
    shaped(&audio, |_| gain)
}

/// The noise alone, and with a note that dies away into it.
fn alone_and_under_a_note(kind: String, noise: &[f32]) -> [(String, f64); 2] {
    let note = render(&[Pluck { decay: 0.25, ..Pluck::new(45, 0.0, SECONDS) }], 1.0);
    [(format!("{kind} under a note"), attacks(&mixed(noise, &note))), (kind, attacks(noise))]
}

#[test]
fn hum_fires_no_attacks() {
    let mut cases = Vec::new();
    for hz in [50.0, 60.0] {
        let hum =
            sound(-50.0, |time| (1..8).map(f64::from).map(|n| (TAU * n * hz * time).sin() / (n * n)).sum());
        // A single coil hears a rectifier as a spike in each period.
        let buzz = sound(-55.0, |time| (-(hz * time).fract() * 60.0).exp() * (TAU * 40.0 * hz * time).sin());
        cases.extend(alone_and_under_a_note(format!("hum at {hz} Hz"), &hum));
        cases.extend(alone_and_under_a_note(format!("buzz at {hz} Hz"), &buzz));
    }
    assert_at_most(0.0, cases);
}

#[test]
fn hiss_fires_no_attacks() {
    let mut cases = Vec::new();
    for (kind, db, step) in [("white", -70.0, 1.0), ("loud", -40.0, 1.0), ("dark", -55.0, 0.1)] {
        let (mut random, mut smooth) = (fastrand::Rng::with_seed(1), 0.0);
        let hiss = sound(db, |_| {
            smooth += step * (random.f64() - 0.5 - smooth);
            smooth
        });
        cases.extend(alone_and_under_a_note(format!("{kind} hiss"), &hiss));
    }
    assert_at_most(0.0, cases);
}

#[test]
fn fret_noise_fires_no_attacks() {
    // A finger slides over a wound string twice a second, and whistles as high as it is fast.
    let (mut random, mut cycles) = (fastrand::Rng::with_seed(2), 0.0);
    let squeaks = sound(-50.0, |time| {
        let speed = (PI * ((time % 0.5 - 0.3) / 0.15).clamp(0.0, 1.0)).sin();
        cycles += 1800.0 * speed / RATE as f64;
        let whistle: f64 = (1..4).map(f64::from).map(|n| (TAU * n * cycles).sin() / n).sum();
        speed * speed * (whistle + random.f64() - 0.5)
    });
    // The low E string touches a fret in each period, until it swings too little.
    let rattle = sound(-45.0, |time| {
        (1.0 - time).max(0.0) * (-(82.41 * time).fract() * 12.0).exp() * (random.f64() - 0.5)
    });
    let cases = [
        ("squeaks under a note", &squeaks, &[59][..]),
        ("squeaks under a chord", &squeaks, OPEN_CHORDS[1]),
        ("a rattle", &rattle, &[40]),
    ];
    assert_at_most(
        0.0,
        cases.map(|(kind, noise, notes)| (kind.into(), attacks(&mixed(noise, &render(&held(notes), 1.0))))),
    );
}

#[test]
fn beating_strings_fire_no_attacks() {
    let mut cases = Vec::new();
    for (note, cents) in [(40, 20.0), (45, 100.0), (52, 8.0), (59, 30.0), (64, 5.0), (64, 100.0), (76, 15.0)]
    {
        // The second starts a little later, as it would, and so in other phases.
        let [one, other] = [(0.0, 0.0), (0.01, cents)].map(|(start, cents): (f64, f64)| {
            render(&[Pluck::new(note, start, SECONDS)], (cents / 1200.0).exp2())
        });
        cases.push((format!("note {note} twice, {cents} cents apart"), attacks(&mixed(&one, &other))));
    }
    cases.extend(OPEN_CHORDS.map(|chord| (format!("{chord:?}"), attacks(&render(&held(chord), 1.0)))));
    assert_at_most(0.0, cases);
}
