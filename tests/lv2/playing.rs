use heeltoe::parameters::Parameter;
use heeltoe::{MidiEvent, Processor, Settings};

use crate::bundle::{Bundle, MONO, STEREO};
use crate::host::{Host, MIDI, sequence};
use crate::signal::*;

fn two_notes() -> [Vec<f32>; 2] {
    [note(ms(250)), note(ms(500)).into_iter().step_by(2).collect()]
}

fn processed(settings: &Settings, midi: &[MidiEvent]) -> [Vec<f32>; 2] {
    let (mut processor, mut sides) = (Processor::new(RATE, 2).unwrap(), two_notes());
    processor.set_settings(settings);
    processor.process(&mut sides, midi);
    sides
}

#[track_caller]
fn assert_plays_as(host: &Host, atom: &[u8], expected: &[Vec<f32>; 2], what: &str) {
    let [mut left, mut right] = two_notes();
    host.run(&mut [(&mut left, &["in_left", "out_left"]), (&mut right, &["in_right", "out_right"])], atom);
    assert_eq!(
        [first_difference(&left, &expected[0]), first_difference(&right, &expected[1])],
        [None; 2],
        "{what}"
    );
}

#[test]
fn a_new_instance_passes_the_guitar_with_no_latency() {
    assert_eq!(first_difference(&Host::new(MONO).play(note(ms(100)), &[]), &note(ms(100))), None);
}

#[test]
fn every_port_sets_its_parameter_in_its_own_unit() {
    for turn in 0..3 {
        let (host, mut settings) = (Host::new(STEREO), Settings::default());
        for parameter in Parameter::ALL.into_iter().filter(|&parameter| parameter != Parameter::Bypass) {
            let (least, most) = parameter.range().into_inner();
            let share = [0.4, 0.6, 0.9][(parameter.index() + turn) % 3];
            let value = parameter.clamp(least + share * (most - least));
            parameter.set(&mut settings, value);
            host.set(parameter.id(), value);
        }
        assert_plays_as(&host, &[], &processed(&settings, &[]), &format!("{settings:?}"));
    }
}

#[test]
fn every_factory_preset_sounds_as_it_does_elsewhere() {
    let bundle = Bundle::new();
    let presets = bundle.subjects("presets.ttl");
    for (name, settings) in heeltoe::preset::factory() {
        let is_it = |(uri, facts): &&(String, String)| {
            uri.starts_with(STEREO) && facts.contains(&format!("\"{name}\""))
        };
        let host = Host::new(STEREO);
        for port in bundle.ports("presets.ttl", &presets.iter().find(is_it).expect(name).0) {
            assert!(!["bypass", "engage"].contains(&port.symbol()), "{name} moves a footswitch");
            host.set(port.symbol(), port.number("pset:value").unwrap());
        }
        assert_plays_as(&host, &[], &processed(&settings, &[]), name);
    }
}

#[test]
fn midi_acts_on_its_own_sample() {
    let midi = [(1001, [0xc0, 6, 0]), (1001, cc(11, 127)), (7003, [0xe0, 0, 127])];
    let atom = sequence(&[(1001, MIDI, &midi[0].1[..2]), (1001, MIDI, &midi[1].1), (7003, MIDI, &midi[2].1)]);
    let expected = processed(&Settings::default(), &midi.map(|(frame, bytes)| MidiEvent { frame, bytes }));
    assert_plays_as(&Host::new(STEREO), &atom, &expected, "a program, the pedal and a bend");
}

#[test]
fn a_floorboard_holds_until_the_host_moves_that_control() {
    let host = Host::new(MONO);
    assert_sounds(&host.hear(&[&[0xc0, 6], &cc(11, 127)]), -7.0);
    host.set("shift", 2.0);
    assert_sounds(&host.hear(&[]), -5.0);
    host.set("mode", 3.0);
    assert_sounds(&host.hear(&[]), 7.0);
}

#[test]
fn either_bypass_passes_the_guitar_with_no_click_whatever_the_floorboard_sends() {
    for (port, bypassed, working) in [("enabled", 0.0, 1.0), ("bypass", 0.1, 0.0)] {
        let host = Host::new(MONO);
        host.set("shift", 5.0);
        let mut heard = host.hear(&[]);
        host.set(port, bypassed);
        heard.extend(host.play(note(ms(200)), &[]));
        assert!(click_db(&heard) < -60.0, "{port} clicks at {} dB", click_db(&heard));
        assert_eq!(first_difference(&host.hear(&[&[0xc0, 0]]), &note(ms(600))[ms(350)..]), None, "{port}");
        host.set(port, working);
        assert_sounds(&host.hear(&[]), 5.0);
    }
}

#[test]
fn blocks_of_any_length_in_crossed_buffers_sound_the_same() {
    let (host, mut settings) = (Host::new(STEREO), Settings::default());
    settings.shift_semitones = -3.0;
    host.set("shift", -3.0);
    let ([mut one, mut other], mut start) = (two_notes(), 0);
    for length in [0, 1, 255, 256, 257, 0, 5000, ms(250) - 5769] {
        let (one, other) = (&mut one[start..][..length], &mut other[start..][..length]);
        host.run(&mut [(one, &["in_left", "out_right"]), (other, &["in_right", "out_left"])], &[]);
        start += length;
    }
    assert!([other, one] == processed(&settings, &[]));
}

#[test]
fn activating_again_forgets_what_was_ringing() {
    let host = Host::new(MONO);
    host.set("shift", -12.0);
    let first = host.play(note(ms(210)), &[]);
    host.activate();
    assert_eq!(first_difference(&host.play(note(ms(210)), &[]), &first), None);
}

#[test]
fn an_export_does_not_depend_on_where_the_pedal_was_left() {
    let export = |midi: &[&[u8]]| {
        let host = Host::new(MONO);
        host.set("shift", 3.0);
        host.hear(midi);
        host.set("freewheel", 1.0);
        host.activate();
        host.play(note(ms(200)), &[])
    };
    assert_eq!(first_difference(&export(&[&cc(11, 127)]), &export(&[])), None);
}

#[test]
fn a_host_with_no_features_and_no_controls_gets_the_defaults() {
    let host = Host::bare(MONO, RATE.into(), &[std::ptr::null()]).unwrap();
    assert_sounds(&host.hear(&[&cc(11, 127)]), 0.0);
    host.set("shift", 7.0);
    assert_sounds(&host.hear(&[]), 7.0);
}

#[test]
fn an_impossible_sample_rate_is_refused() {
    for rate in [0.0, -48_000.0, 1e9, f64::NAN] {
        assert!(Host::bare(STEREO, rate, &[std::ptr::null()]).is_none(), "{rate}");
    }
}

#[test]
fn wild_control_values_give_sound_and_leave_no_trace() {
    let host = Host::new(MONO);
    for wild in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e30, -1.5] {
        Parameter::ALL.iter().for_each(|parameter| host.set(parameter.id(), wild));
        host.set("bypass", 0.0);
        assert!(host.play(note(ms(50)), &[]).iter().all(|sample| sample.abs() < 32.0), "{wild}");
    }
    Parameter::ALL.iter().for_each(|parameter| host.set(parameter.id(), parameter.default()));
    // A held note takes up to 2 s to go home.
    host.play(note(ms(2000)), &[]);
    assert_sounds(&host.hear(&[]), 0.0);
}

#[test]
fn what_is_not_a_whole_midi_message_moves_nothing() {
    let host = Host::new(MONO);
    let (toe, heel) = (cc(11, 127), cc(11, 0));
    // Out of order and beyond the block, but whole.
    host.play(note(64), &sequence(&[(i64::MAX, MIDI, &heel), (-5, MIDI, &toe)]));

    let strays = sequence(&[
        (0, MIDI + 1, &heel),
        (0, MIDI, &heel[..2]),
        (0, MIDI, &[]),
        (0, MIDI, &[0xf0, 1, 2, 3, 0xf7]),
    ]);
    let [mut overrun, mut other_type, mut empty] = [(); 3].map(|()| sequence(&[(0, MIDI, &heel)]));
    overrun[24..28].fill(0xff);
    other_type[4..8].fill(0);
    empty[..4].fill(0);
    for atom in [strays, overrun, other_type, empty] {
        assert_sounds(&host.play(note(ms(600)), &atom)[ms(350)..], 12.0);
    }
}
