//! Faults of real playing that a mean figure hides.

use std::f64::consts::TAU;

use heeltoe::{Engine, Settings};

use crate::attack::peak;
use crate::rig::{
    extremes, level_db, milliseconds, name, partial_at, play, processor, ratio, shifted, sines, stretch,
    through, usual_settings,
};
use crate::shifter::{BLOCK, RATE, frames};
use crate::signals::{self, Pluck, render};
use crate::spectrum::{Analyser, HANN};

/// A soft note that rings throughout, with a sharp pick noise at each of `times`.
fn picks_over_a_ringing_note(times: &[f64]) -> Vec<f32> {
    let mut take: Vec<_> = sines(&[196.0], 1.5, RATE).iter().map(|sample| 0.1 * sample).collect();
    let mut random = fastrand::Rng::with_seed(2);
    for &time in times {
        let partials: Vec<_> = (0..12).map(|_| (1500.0 + 3500.0 * random.f64(), random.f64())).collect();
        for (frame, sample) in take[frames(time)..][..frames(0.03)].iter_mut().enumerate() {
            let age = frame as f64 / RATE as f64;
            let noise: f64 = partials.iter().map(|(hz, phase)| (TAU * (hz * age + phase)).sin()).sum();
            *sample += (0.1 * noise * (-age / 0.002).exp()) as f32;
        }
    }
    take
}

#[test]
fn a_pick_is_heard_at_once_and_only_once() {
    let times = [0.3, 0.5011, 0.7023, 0.9037, 1.1049];
    let input = picks_over_a_ringing_note(&times);
    // Differences leave the low note out.
    let edges = |audio: &[f32]| audio.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>();
    for settings in usual_settings() {
        let output = play(settings, &input);
        for time in times {
            let heard = peak(stretch(&output, time, 0.004)) / peak(stretch(&input, time, 0.004));
            let output = edges(&output);
            let echo = peak(stretch(&output, time + 0.018, 0.1)) / peak(stretch(&output, time, 0.004));
            assert!(heard > 0.6 && echo < 0.2, "{} at {time} s: {heard}, then {echo}", name(&settings));
        }
    }
}

#[test]
fn the_level_holds_from_the_pick_into_the_sustain() {
    for note in [40, 52, 64, 76] {
        let pluck = [Pluck::new(note, 0.1, 0.6)];
        for settings in usual_settings() {
            let (output, perfect) = (play(settings, &render(&pluck, 1.0)), render(&pluck, ratio(&settings)));
            let period = 1.0 / (signals::partials(note).next().unwrap() * ratio(&settings));
            let span = period * (0.008 / period).ceil();
            let change =
                |time| level_db(stretch(&output, time, span)) - level_db(stretch(&perfect, time, span));
            let (low, high) = extremes(milliseconds(125..450).map(change));
            assert!(low > -1.5 && high < 1.5, "note {note} in {}: {low} to {high} dB", name(&settings));
        }
    }
}

/// A level in dB for each millisecond of a D string that rings under four picked notes.
fn ringing_string(settings: Settings, picked_gain: f32) -> Vec<f64> {
    let picked = [71, 76, 69, 74].into_iter().zip(PICKED_MS);
    let pluck = |(note, ms)| Pluck { decay: 0.1, ..Pluck::new(note, ms as f64 / 1000.0, 0.19) };
    let picked = render(&picked.map(pluck).collect::<Vec<_>>(), 1.0);
    let ringing = sines(&[146.8], 2.0, RATE);
    let input: Vec<_> =
        picked.iter().zip(ringing).map(|(one, other)| picked_gain * one + 0.1 * other).collect();
    // Six periods of the string, which leave the picked notes out.
    let analyser = Analyser::new(HANN, frames(6.0 / (146.8 * ratio(&settings))));
    let output = play(settings, &input);
    let level = |time| 20.0 * analyser.around(&output, frames(time))[6].log10();
    milliseconds(0..1200).map(|time| level(time) - level(0.3)).collect()
}

const PICKED_MS: [usize; 4] = [400, 601, 803, 1006];

#[test]
fn a_ringing_string_is_steady_under_soft_picks_and_soon_after_hard_ones() {
    for settings in usual_settings().filter(|settings| settings.engine == Engine::Poly) {
        let (soft, hard) = (ringing_string(settings, 0.01), ringing_string(settings, 1.0));
        let after_hard = PICKED_MS.iter().flat_map(|&ms| &hard[ms + 80..ms + 160]);
        let (low, high) = extremes(soft[300..].iter().chain(after_hard).copied());
        assert!(low > -1.0 && high < 1.0, "{}: {low} to {high} dB", name(&settings));
    }
}

#[test]
fn palm_mutes_stay_apart() {
    let starts = [0.1, 0.25, 0.4, 0.55, 0.7];
    let chug = |start| [38, 45].map(|note| Pluck { decay: 0.04, ..Pluck::new(note, start, 0.06) });
    let input = render(starts.map(chug).as_flattened(), 1.0);
    for settings in usual_settings() {
        let output = play(settings, &input);
        for start in starts {
            let chug = level_db(stretch(&output, start, 0.03));
            let (loss, gap) = (
                chug - level_db(stretch(&input, start, 0.03)),
                level_db(stretch(&output, start + 0.12, 0.03)) - chug,
            );
            assert!(loss.abs() < 3.0 && gap < -33.0, "{}: {loss} dB, then {gap} dB", name(&settings));
        }
    }
}

#[test]
fn vibrato_keeps_its_curve_and_does_not_flutter() {
    let (hz, depth, speed) = (440.0, 0.03, TAU * 6.0);
    let sample = |frame| {
        let time = frame as f64 / RATE as f64;
        let phase = TAU * hz * (time - depth / speed * (speed * time).cos());
        (1..=8).map(f64::from).map(|number| 0.3 * (number * phase).sin() / number).sum::<f64>() as f32
    };
    let input: Vec<_> = (0..RATE).map(sample).collect();
    for settings in usual_settings() {
        let (output, hz) = (play(settings, &input), hz * ratio(&settings));
        let bend = |time| {
            (partial_at(&output, hz, time + 0.002, 0.02) / partial_at(&output, hz, time, 0.02)).arg()
                / (TAU * hz * 0.002)
        };
        let bends: Vec<_> = milliseconds(300..700).map(|time| (time + 0.011, bend(time) / depth)).collect();
        let worst_error = |lag: f64| {
            extremes(bends.iter().map(|(time, bend)| (bend - (speed * (time - lag)).sin()).abs())).1
        };
        let error = extremes(milliseconds(0..30).map(worst_error)).0;
        // Holding each pitch for 20 ms would be off by 0.38.
        assert!(error < 0.15, "{}: off by {error} of the depth", name(&settings));

        let fourth = |(time, bend): &(f64, f64)| {
            partial_at(&output, 4.0 * hz * (1.0 + depth * bend), time - 0.01, 0.02)
        };
        let (low, high) = extremes(bends.iter().map(|bend| 20.0 * fourth(bend).norm().log10()));
        assert!(high - low < 2.0, "{}: the fourth partial wavers by {} dB", name(&settings), high - low);
    }
}

#[test]
fn each_pick_is_counted_once_and_drops_the_lag() {
    let plucks = signals::picks();
    let input = render(&plucks, 1.0);
    let mut processor = processor(shifted(Engine::Poly, -12.0), RATE, 1);
    let mut done = 0;
    for (pluck, count) in plucks.iter().zip(1..) {
        let mut play_until = |time| {
            through(&mut processor, &input[std::mem::replace(&mut done, frames(time))..frames(time)], BLOCK);
            processor.snapshot()
        };
        let (picked, ringing) = (play_until(pluck.start + 0.003), play_until(pluck.start + 0.4));
        assert!(picked.lag_ms < 3.0 && (6.0..12.0).contains(&ringing.lag_ms), "{picked:?} {ringing:?}");
        assert_eq!(ringing.attacks, count);
    }
}
