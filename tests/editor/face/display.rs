//! The glass follows the snapshot.

use std::f32::consts::TAU;

use super::rig::{FRAMES_PER_SECOND, Rig};
use heeltoe::instance::SET_BY_MIDI;
use heeltoe::{Engine, Processor, Settings, Snapshot};
use nice_plug::prelude::Params;

fn playing(pitch_hz: f32) -> Snapshot {
    with! { pitch_hz, clarity: 0.95, ..Snapshot::default() }
}

fn cents_above(hz: f32, cents: f32) -> f32 {
    hz * (cents / 1200.0).exp2()
}

#[test]
fn the_figures_are_the_snapshots() {
    let mut rig = Rig::new();
    let figures =
        with! { shift_semitones: -12.0, detune_cents: 7.5, grain_ms: 33.0, rate: 0.5, ..playing(0.0) };
    rig.hear(0.1, with! { input_peak: 0.5, output_peak: 0.1, ..figures });
    let names =
        ["Shift now", "Detune now", "Grain Size now", "Rate now", "Input level", "Output level", "Interval"];
    let expected = ["−12 st", "+7.5 ct", "33.0 ms", "0.500×", "−6 dB", "−20 dB", "−12"];
    assert_eq!(names.map(|name| rig.shown(name)), expected);
}

#[test]
fn the_glass_says_when_audio_has_stopped_or_is_bypassed() {
    let mut rig = Rig::new();
    assert_eq!(rig.shown("Interval"), "NO AUDIO");
    rig.hear(0.5, with! { bypass: true, rate: 2.0, lag_ms: 9.0, ..playing(110.0) });
    assert!(rig.shown("Delay").starts_with("0.0 ms, from 0.0 to 0.0"));
    assert_eq!([rig.shown("Interval"), rig.shown("Sounding note")], ["BYPASSED", "A2 0 ct"]);
    rig.wait(2.0);
    assert_eq!([rig.shown("Interval"), rig.shown("Played note")], ["NO AUDIO", "none"]);
}

#[test]
fn the_glass_says_what_bypassed_the_effect() {
    let mut rig = Rig::new();
    rig.click("Bypass");
    assert_eq!(rig.shown("Interval"), "BYPASSED by the switch");
    rig.click("Bypass");
    for (cause, shown) in [("program", "BYPASSED by Program 28"), ("controller", "BYPASSED by CC 28")] {
        let set_by_midi = serde_json::json!({ "bypass": 1.0, "bypassed_by": { cause: 28 } });
        rig.params.deserialize_fields(&[(SET_BY_MIDI.to_owned(), set_by_midi.to_string())].into());
        rig.hear(0.1, with! { bypass: true, ..Snapshot::default() });
        assert_eq!(rig.shown("Interval"), shown);
    }
    rig.click("Bypass");
    rig.hear(0.1, Snapshot::default());
    assert_eq!(rig.shown("Interval"), "0");
}

#[test]
fn a_meter_holds_its_peak_and_keeps_the_clip_light_until_clicked() {
    let mut rig = Rig::new();
    let at = |input_peak| with! { input_peak, ..Snapshot::default() };
    // One block between two frames is enough.
    rig.params.snapshot.publish(&at(2.0));
    rig.hear(1.0, at(0.1));
    assert_eq!([rig.shown("Input level"), rig.shown("Output level")], ["+6 dB, clipped", "−∞ dB"]);
    rig.hear(1.0, at(0.1));
    assert_eq!(rig.shown("Input level"), "−20 dB, clipped");
    rig.click("Input level");
    assert!(!rig.shown("Input level").contains("clipped"));
}

#[test]
fn a_clip_from_before_the_window_opened_is_not_shown() {
    let mut rig = Rig::new();
    rig.close();
    rig.hear(0.1, with! { input_peak: 1.0, attacks: 40, ..Snapshot::default() });
    rig.open();
    rig.hear(0.1, with! { attacks: 40, ..Snapshot::default() });
    assert_eq!(rig.shown("Input level"), "−∞ dB");
    assert!(rig.shown("Delay").ends_with("attacks: 0"));
}

#[test]
fn the_tuner_names_the_note_played_and_the_note_that_sounds() {
    let mut rig = Rig::new();
    rig.hear(1.5, with! { rate: cents_above(1.0, 410.0), ..playing(cents_above(82.407, -14.0)) });
    let shown = ["Played note", "Sounding note", "Clarity"].map(|name| rig.shown(name));
    assert_eq!(shown, ["E2 −14 ct", "G#2 −4 ct", "95%"]);
    rig.hear(0.2, playing(440.0));
    assert_eq!(rig.shown("Played note"), "A4 0 ct", "a new note shows at once");
    rig.hear(1.5, with! { clarity: 0.4, ..playing(300.0) });
    assert_eq!(rig.shown("Played note"), "none", "a chord has no note");
}

#[test]
fn the_tuner_stays_within_a_cent_through_jitter_and_octave_slips() {
    let mut rig = Rig::new();
    let mut random = fastrand::Rng::with_seed(3);
    rig.hear(0.3, playing(110.0));
    for frame in 0..150 {
        let error_cents = if frame % 17 == 0 { 1200.0 } else { 8.0 * random.f32() - 4.0 };
        rig.hear(0.0, playing(cents_above(110.0, error_cents)));
        let shown = rig.shown("Played note");
        assert!(["A2 −1 ct", "A2 0 ct", "A2 +1 ct"].contains(&shown.as_str()), "{shown} in frame {frame}");
    }
}

#[test]
fn a_flat_low_e_reads_true_in_every_engine_and_in_bypass() {
    const RATE: f32 = 48_000.0;
    let step = TAU * cents_above(82.407, -10.0) / RATE;
    let string =
        |frame: usize| [1.0, 2.0, 3.0].map(|n| 0.2 / n * (n * step * frame as f32).sin()).iter().sum();
    let mut rig = Rig::new();
    for (engine, bypass) in
        Engine::ALL.map(|engine| (engine, false)).into_iter().chain([(Engine::Poly, true)])
    {
        let mut processor = Processor::new(RATE, 1).unwrap();
        processor.set_settings(&with! { engine, bypass, shift_semitones: -2.0, ..Settings::default() });
        let mut note: Vec<f32> = (0..RATE as usize).map(string).collect();
        for block in note.chunks_mut((RATE / FRAMES_PER_SECOND) as usize) {
            processor.process(&mut [block], &[]);
            rig.hear(0.0, processor.snapshot());
        }
        let sounding = if bypass { "E2 −10 ct" } else { "D2 −10 ct" };
        assert_eq!(
            [rig.shown("Played note"), rig.shown("Sounding note")],
            ["E2 −10 ct", sounding],
            "{engine:?}"
        );
        rig.wait(2.0);
    }
}

#[test]
fn the_plot_shows_the_drop_at_each_pick_and_scrolls_it_away() {
    let mut rig = Rig::new();
    let lagging = |lag_ms, attacks| with! { lag_ms, attacks, ..Snapshot::default() };
    rig.hear(0.5, lagging(8.0, 0));
    for attacks in 1..=3 {
        // The drop is over before the next frame.
        rig.params.snapshot.publish(&lagging(0.5, attacks));
        rig.hear(0.5, lagging(8.0, attacks));
    }
    assert_eq!(rig.shown("Delay"), "8.0 ms, from 0.5 to 8.0, attacks: 3");
    // A reset takes the count back.
    rig.hear(5.0, lagging(3.0, 0));
    assert_eq!(rig.shown("Delay"), "3.0 ms, from 3.0 to 3.0, attacks: 0");
}

#[test]
fn the_treadle_follows_the_audio_and_tells_the_host_nothing() {
    let mut rig = Rig::new();
    rig.hear(0.1, with! { pedal_percent: 62.0, ..Snapshot::default() });
    assert_eq!(rig.shown("Treadle position"), "62%");
    assert!(rig.gestures().is_empty());
}

#[test]
fn absurd_readings_leave_no_mark_once_they_pass() {
    let mut rig = Rig::new();
    for bad in [f32::NAN, f32::INFINITY, -1.0, 1e30, 0.0] {
        let levels = with! { input_peak: bad, output_peak: bad, lag_ms: bad, ..playing(bad) };
        rig.hear(0.1, with! { rate: bad, clarity: bad, pedal_percent: bad, ..levels });
    }
    rig.hear(4.5, with! { input_peak: 0.1, lag_ms: 2.0, ..playing(110.0) });
    let shown = ["Played note", "Clarity", "Input level"].map(|name| rig.shown(name));
    assert_eq!(shown, ["A2 0 ct", "95%", "−20 dB, clipped"]);
    assert!(rig.shown("Delay").starts_with("2.0 ms"));
}
