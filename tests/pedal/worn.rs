//! Pedals that flicker, and pedals and hosts that report seldom.

use std::f32::consts::TAU;

use heeltoe::{Engine, Settings};

use crate::rig::{Cue, Rig, settings};
use crate::signal::*;

/// Two values in turn, at uneven times.
fn flicker(values: [u8; 2]) -> Vec<Cue> {
    let (mut random, mut frame) = (fastrand::Rng::with_seed(1), 0);
    let next = |index: usize| {
        frame += random.usize(ms(20)..ms(250));
        (frame, cc(11, values[index % 2]))
    };
    (0..12).map(next).collect()
}

/// The interval at each frame while a host sets what `automate` gives for the start of each block.
fn automated(frames: usize, block: usize, automate: impl Fn(&mut Settings, usize)) -> Vec<f32> {
    let mut rig = Rig::new(|_| ());
    let play = |start| {
        rig.0.set_settings(&settings(|settings| automate(settings, start)));
        rig.trace(block, &[])
    };
    (0..frames).step_by(block).flat_map(play).collect()
}

/// A foot that rests, takes half a second over `semitones`, and rests again.
fn foot(frame: usize, semitones: f32) -> f32 {
    semitones * (frame.saturating_sub(ms(100)) as f32 / ms(500) as f32).min(1.0)
}

#[track_caller]
fn assert_follows_the_foot(trace: &[f32], semitones: f32, gap: usize) {
    let behind = (ms(100) + 3 * gap..ms(600)).map(|frame| foot(frame, semitones) - trace[frame]);
    let (least, most) = behind.fold((f32::MAX, f32::MIN), |(least, most), by| (least.min(by), most.max(by)));
    // Rounding to 7 bits alone makes a tenth of a semitone.
    assert!(most - least < 0.1, "stairs of {} semitones, every {gap} frames", most - least);
    assert!(most < foot(ms(100) + gap, semitones) + 0.06, "it trails by {most}, every {gap} frames");
    assert!(trace.iter().all(|&heard| heard < semitones + 0.001), "it overshot, every {gap} frames");
    assert!((trace[ms(600) + 2 * gap + ms(1)] - semitones).abs() < 0.001, "it landed late");
}

#[test]
fn a_pedal_that_flickers_at_the_heel_leaves_the_guitar_untouched() {
    for engine in Engine::ALL {
        let output = Rig::new(|settings| settings.engine = engine).play(ms(2000), &flicker([1, 0]));
        assert_eq!(first_difference(&output, &note(ms(2000))), None, "{engine:?}");
    }
    let mut backwards = Rig::mapped(|map| (map.pedal_heel, map.pedal_toe) = (110, 10));
    assert!(backwards.trace(ms(1000), &flicker([109, 110])).iter().all(|&semitones| semitones == 0.0));
    let by_the_hosts_own_mapping =
        automated(ms(500), 2048, |to, frame| to.pedal_percent = (frame / 2048 % 2) as f32 * 0.7874);
    assert!(by_the_hosts_own_mapping.iter().all(|&semitones| semitones == 0.0));
}

#[test]
fn a_pedal_that_flickers_at_the_toe_holds_the_interval() {
    let mut rig = Rig::new(|_| ());
    rig.send(&[cc(11, 127)]);
    assert!(rig.trace(ms(1000), &flicker([126, 127])).iter().all(|&semitones| semitones == 12.0));
}

#[test]
fn a_slow_foot_leaves_the_heel_at_its_second_step_and_comes_back_through_both() {
    let mut rig = Rig::new(|_| ());
    let steps = [1, 2, 3, 2, 1, 0].map(|value| (rig.send(&[cc(11, value)]) * 127.0 / 12.0).round());
    assert_eq!(steps, [0.0, 2.0, 3.0, 2.0, 1.0, 0.0]);

    for value in (0..400u16).step_by(16) {
        let semitones = rig.send(&[cc(11, (value >> 7) as u8), cc(43, value as u8 & 127)]);
        assert!((semitones - 12.0 * f32::from(value) / 16383.0).abs() < 1e-4, "14 bits, at {value}");
    }
}

#[test]
fn a_pedal_or_a_wheel_that_reports_seldom_sweeps_smoothly() {
    for gap in [20, 30, 40, 50].map(ms) {
        let reports = || (0..ms(800)).step_by(gap);
        let pedal: Vec<Cue> = reports().map(|at| (at, cc(11, foot(at, 100.0).round() as u8))).collect();
        assert_follows_the_foot(&Rig::new(|_| ()).trace(ms(800), &pedal), 12.0 * 100.0 / 127.0, gap);

        let bend = |value: u16| [0xe0, value as u8 & 127, (value >> 7) as u8];
        let wheel: Vec<Cue> = reports().map(|at| (at, bend(8192 + foot(at, 8191.0) as u16))).collect();
        let mut rig = Rig::new(|settings| settings.bend_range_semitones = 12.0);
        assert_follows_the_foot(&rig.trace(ms(800), &wheel), 12.0, gap);
    }
}

#[test]
fn automation_in_large_blocks_sweeps_smoothly() {
    type Lane = fn(&mut Settings, usize);
    let lanes: [(Lane, f32); 4] = [
        (|to, frame| to.pedal_percent = foot(frame, 100.0), 12.0),
        (|to, frame| to.pedal_percent = foot(frame, 10.0), 1.2),
        (|to, frame| to.shift_semitones = foot(frame, 24.0), 24.0),
        (|to, frame| to.detune_cents = foot(frame, 100.0), 1.0),
    ];
    for block in [1024, 2048] {
        for (lane, semitones) in lanes {
            assert_follows_the_foot(&automated(ms(800), block, lane), semitones, block);
        }
    }
}

#[test]
fn rocking_stays_smooth_where_it_turns_back() {
    let rock = |frame: usize| 0.5 - 0.5 * (TAU * frame as f32 / ms(500) as f32).cos();
    let trace = automated(ms(1500), 2048, |to, frame| to.pedal_percent = 100.0 * rock(frame));
    for (frame, heard) in trace.iter().enumerate().skip(ms(200)) {
        // A straight line between two reports cuts the curve's corner by this much.
        assert!((heard - 12.0 * rock(frame - 2048)).abs() < 0.22, "at frame {frame}");
    }
}

#[test]
fn jumps_stay_quick_in_a_trill_and_straight_after_a_sweep() {
    let trill = automated(ms(400), ms(50), |to, frame| to.shift_semitones = (frame / ms(50) % 2 * 2) as f32);
    assert_eq!([60, 110, 160, 210].map(|time| trill[ms(time)]), [2.0, 0.0, 2.0, 0.0]);

    let stamp: Vec<Cue> =
        (0..).step_by(ms(50)).zip([5, 10, 15, 20, 127].map(|value| cc(11, value))).collect();
    assert_eq!(Rig::new(|_| ()).trace(ms(210), &stamp)[ms(209)], 12.0);
}
