//! In Poly, a string that rings does not notice another being picked.

use std::f64::consts::TAU;

use heeltoe::Engine;

use crate::rig::{assert_at_most, mixed, name, partial_at, processor, ratio, shaped, shifted, sines};
use crate::shifter::RATE;
use crate::signals::{Pluck, render};

const LIMIT_DB: f64 = -20.0;

/// Notes from the low strings, with a wide notch at `hz` so that nothing of theirs is taken for the bystander.
fn picked_around(hz: f64) -> Vec<f32> {
    let pluck = |(note, index): (u8, u8)| Pluck {
        gain: 1.5,
        decay: 1.0,
        damping: 0.008,
        ..Pluck::new(note, 0.5 + 0.4103 * f64::from(index), 0.28)
    };
    let mut picked =
        render(&[40, 50, 45, 55, 43, 59].into_iter().zip(0..).map(pluck).collect::<Vec<_>>(), 1.0);
    let (step, width) = (2.0 * (0.5 * TAU * hz / RATE as f64).sin(), 0.7);
    for _ in 0..4 {
        let (mut low, mut band) = (0.0, 0.0);
        for sample in &mut picked {
            low += step * band;
            let notched = f64::from(*sample) - width * band;
            band += step * (notched - low);
            *sample = notched as f32;
        }
    }
    picked
}

/// How much the partial at `hz` changes in 50 ms, in level or in phase, against its own power.
fn unrest_db(audio: &[f32], hz: f64) -> f64 {
    let course: Vec<_> = (40..290).map(|step| partial_at(audio, hz, 0.01 * f64::from(step), 0.04)).collect();
    let change: f64 = course.iter().zip(&course[5..]).map(|(then, now)| (now - then).norm_sqr()).sum();
    10.0 * (change / course[5..].iter().map(|partial| partial.norm_sqr()).sum::<f64>()).log10()
}

/// `channels` takes the picked notes and the ringing string, and puts the string in the last channel.
fn unrests(channels: impl Fn(&[f32], &[f32]) -> Vec<Vec<f32>>) -> Vec<(String, f64)> {
    let mut cases = Vec::new();
    for hz in [523.3, 659.3] {
        let picked = picked_around(hz);
        let input = channels(&picked, &shaped(&sines(&[hz], 4.0, RATE)[..picked.len()], |_| 0.1));
        assert!(unrest_db(input.last().unwrap(), hz) < LIMIT_DB - 15.0, "the input itself is not steady");
        for settings in [-12.0, -2.0, 7.0, 12.0].map(|shift| shifted(Engine::Poly, shift)) {
            let mut audio = input.clone();
            processor(settings, RATE, audio.len()).process(&mut audio, &[]);
            let unrest = unrest_db(audio.last().unwrap(), hz * ratio(&settings));
            cases.push((format!("{hz} Hz in {}", name(&settings)), unrest));
        }
    }
    cases
}

#[test]
fn a_ringing_string_does_not_notice_picks_in_its_own_channel() {
    assert_at_most(LIMIT_DB, unrests(|picked, ringing| vec![mixed(picked, ringing)]));
}

#[test]
fn a_ringing_string_does_not_notice_picks_in_the_other_channel() {
    assert_at_most(LIMIT_DB, unrests(|picked, ringing| vec![picked.to_vec(), ringing.to_vec()]));
}
