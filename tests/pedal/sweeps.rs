use std::f32::consts::TAU;

use heeltoe::{Engine, Mode};

use crate::rig::{Cue, Rig, settings};
use crate::signal::*;

/// What a 7-bit pedal sends as a foot takes `foot` positions, 0 to 1, if it looks every `scan` frames.
fn pedal(frames: usize, scan: usize, foot: impl Fn(usize) -> f32) -> Vec<Cue> {
    let mut cues: Vec<Cue> =
        (0..frames).step_by(scan).map(|frame| (frame, cc(11, (127.0 * foot(frame)).round() as u8))).collect();
    cues.dedup_by_key(|(_, bytes)| *bytes);
    cues
}

/// From heel to toe and back every `period` frames.
fn rocking(frames: usize, period: usize) -> Vec<Cue> {
    pedal(frames, ms(1), |frame| 0.5 - 0.5 * (TAU * frame as f32 / period as f32).cos())
}

#[test]
fn a_seven_bit_sweep_has_no_steps_and_trails_the_foot_by_under_15_ms() {
    for (sweep_ms, scan_ms) in [(100, 1), (300, 1), (300, 10), (1000, 1), (2000, 1), (4000, 1), (15_000, 1)] {
        let frames = ms(sweep_ms);
        let foot = |frame| frame as f32 / frames as f32;
        let trace = Rig::new(|_| ()).trace(frames, &pedal(frames, ms(scan_ms), foot));
        let foot_speed = 12.0 / sweep_ms as f32;
        for frame in (frames / 4..frames * 9 / 10).step_by(12) {
            let trail_ms = (12.0 * foot(frame) - trace[frame]) / foot_speed;
            assert!(trail_ms.abs() < 15.0, "a {sweep_ms} ms sweep trails by {trail_ms} ms");
            // A staircase would stand still and then leap.
            let speed = (trace[frame + ms(2)] - trace[frame]) / 2.0 / foot_speed;
            assert!(
                (0.3..1.6).contains(&speed),
                "a {sweep_ms} ms sweep moves at {speed} of the foot's speed"
            );
        }
    }
}

#[test]
fn a_foot_that_stops_half_way_settles_on_its_last_value() {
    let cues = pedal(ms(1000), ms(1), |frame| frame as f32 / ms(4000) as f32);
    let last = 12.0 * f32::from(cues[cues.len() - 1].1[2]) / 127.0;
    let trace = Rig::new(|_| ()).trace(ms(1100), &cues);
    assert!(trace.iter().all(|&semitones| semitones < last + 0.05), "it led by more than half a step");
    assert!((trace[ms(1099)] - last).abs() < 1e-4);
}

#[test]
fn heel_and_toe_land_exactly_within_15_ms_of_the_pedal() {
    for period_ms in [200, 2000, 10_000] {
        let mut rig = Rig::new(|_| ());
        let cues = rocking(ms(period_ms), ms(period_ms));
        let toe = cues.iter().position(|(_, bytes)| bytes[2] == 127).unwrap();
        for (half, rate) in [(&cues[..=toe], 2.0), (&cues[toe + 1..], 1.0)] {
            let frames = half[half.len() - 1].0 + ms(15);
            rig.play_blocks(&vec![0.0; frames], half, 64);
            assert_eq!(rig.0.snapshot().rate, rate);
        }
    }
}

#[test]
fn the_pitch_follows_a_jump_of_any_setting_within_10_ms() {
    let jumps = [
        (settings(|to| to.shift_semitones = -24.0), -24.0),
        (settings(|to| to.detune_cents = 100.0), 1.0),
        (settings(|to| to.pedal_percent = 100.0), 12.0),
        (settings(|to| to.mode = Mode::HarmonyOctaves), -12.0),
    ];
    for (to, semitones) in jumps {
        let mut rig = Rig::new(|_| ());
        rig.send(&[]);
        rig.0.set_settings(&to);
        let trace = rig.trace(ms(10), &[]);
        assert!(trace[0].abs() < 0.1, "it leapt");
        assert_eq!(trace[ms(10) - 1], semitones);
    }
}

#[test]
fn rocking_the_pedal_puts_nothing_above_4_khz() {
    for engine in [Engine::Solad, Engine::Poly] {
        for mode in
            [Mode::TwoOctavesUp, Mode::OctaveUp, Mode::OctaveDown, Mode::DiveBomb, Mode::HarmonyOctaves]
        {
            for period_ms in [250, 2000] {
                let mut rig = Rig::new(|settings| (settings.engine, settings.mode) = (engine, mode));
                rig.play(ms(300), &[]);
                let level = click_db(&rig.play(ms(2000), &rocking(ms(2000), ms(period_ms))));
                assert!(level < -60.0, "{engine:?} in {mode:?}, rocked every {period_ms} ms: {level} dB");
            }
        }
    }
}

#[test]
fn pedal_return_leaves_no_comb_and_no_click() {
    let input = note(ms(2900));
    for engine in Engine::ALL {
        for mode in Mode::ALL.into_iter().take(12) {
            let mut cues = rocking(ms(600), ms(600));
            cues.iter_mut().for_each(|(frame, _)| *frame += ms(200));
            let home = cues[cues.len() - 1].0 + ms(2000);
            let mut rig = Rig::new(|settings| (settings.engine, settings.mode) = (engine, mode));
            let output = rig.play(input.len(), &cues);
            assert!(first_difference(&output, &input).is_some(), "the pedal did nothing");
            assert_eq!(first_difference(&output[home..], &input[home..]), None, "{engine:?} in {mode:?}");
            let level = click_db(&output[ms(700)..]);
            assert!(level < -60.0, "{engine:?} in {mode:?}: {level} dB");
        }
    }
}

#[test]
fn engage_rises_to_the_toe_and_falls_back_to_the_pedal_in_their_times() {
    let mut rig = Rig::new(|settings| {
        (settings.rise_ms, settings.fall_ms, settings.pedal_percent) = (400.0, 100.0, 25.0);
    });
    let trace = rig.trace(ms(700), &[(0, cc(64, 127)), (ms(500), cc(64, 0))]);
    let at = [200, 400, 500, 550, 600, 700].map(|time| trace[ms(time) - 1]);
    assert_eq!(at, [7.5, 12.0, 12.0, 7.5, 3.0, 3.0]);
}

#[test]
fn engage_released_half_way_turns_back_from_there() {
    let trace = Rig::new(|_| ()).trace(ms(200), &[(0, cc(64, 127)), (ms(75), cc(64, 0))]);
    assert_eq!([75, 100, 150].map(|time| trace[ms(time) - 1]), [6.0, 4.0, 0.0]);
}

#[test]
fn engage_set_before_playing_holds_from_the_first_sample() {
    assert_eq!(Rig::new(|settings| settings.engage = true).trace(1, &[]), [12.0]);
}

#[test]
fn a_performance_sounds_the_same_in_blocks_of_any_size() {
    let mut cues = rocking(ms(1000), ms(3000));
    cues.extend([(ms(100) + 7, [0xc0, 10, 0]), (ms(300) + 1, [0xc0, 60, 0]), (ms(450), [0xe0, 5, 90])]);
    cues.extend([
        (ms(500) + 3, cc(64, 127)),
        (ms(700), cc(80, 127)),
        (ms(710), cc(80, 0)),
        (ms(800), cc(64, 0)),
    ]);
    cues.sort_by_key(|&(frame, _)| frame);
    let take =
        |block| Rig::new(|settings| settings.mix_percent = 70.0).play_blocks(&note(ms(1200)), &cues, block);
    let reference = take(64);
    for block in [1, 37, 4096] {
        assert_eq!(first_difference(&take(block), &reference), None, "blocks of {block}");
    }
}
