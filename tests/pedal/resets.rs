//! What outlasts a reset, a bounce or a bypass, and what does not.

use heeltoe::{MidiMap, Mode};

use crate::rig::{Rig, settings};
use crate::signal::*;

const FIFTH_UP: [u8; 3] = [0xc0, 2, 0];
const CLEAN_GUITAR: [u8; 3] = [0xc0, 27, 0];
const BEND_DOWN: [u8; 3] = [0xe0, 0, 0];

#[test]
fn a_panic_lets_go_of_engage_and_the_bend_and_leaves_the_pedal_and_the_program() {
    for number in [120, 121, 123] {
        let mut rig = Rig::new(|settings| settings.pedal_percent = 50.0);
        assert_eq!(rig.send(&[FIFTH_UP, cc(11, 0), cc(64, 127), BEND_DOWN]), 5.0);
        assert_eq!(rig.send(&[cc(number, 0)]), 0.0, "CC {number}");
        assert_eq!(rig.send(&[cc(11, 127), cc(number, 0)]), 7.0, "CC {number}");
    }
}

#[test]
fn a_panic_or_a_reset_leaves_an_engage_that_no_foot_holds() {
    let mut latched = Rig::mapped(|map| map.engage_latches = true);
    latched.send(&[cc(64, 127)]);
    for rig in [&mut latched, &mut Rig::new(|settings| settings.engage = true)] {
        assert_eq!(rig.send(&[cc(121, 0)]), 12.0);
        rig.0.reset();
        assert_eq!(rig.send(&[]), 12.0);
    }
    assert_eq!(latched.send(&[cc(64, 127)]), 0.0, "the press after a lost release was missed");
}

#[test]
fn a_panic_on_another_channel_is_not_heard() {
    assert_eq!(Rig::mapped(|map| map.channel = Some(1)).send(&[cc(64, 127), [0xb1, 121, 0]]), 12.0);
}

#[test]
fn a_momentary_engage_whose_release_was_lost_ends_at_a_reset() {
    let mut rig = Rig::new(|_| ());
    assert_eq!(rig.send(&[cc(64, 127)]), 12.0);
    rig.0.reset();
    assert_eq!(first_difference(&rig.play(ms(50), &[]), &note(ms(50))), None);
}

#[test]
fn every_bounce_starts_from_the_program_with_no_foot_on_the_pedal() {
    let song = [(0, cc(43, 99)), (ms(100), cc(11, 127)), (ms(200), [0xc0, 49, 0]), (ms(250), cc(64, 127))];
    let expected = Rig::new(|settings| settings.mode = Mode::FifthUp).play(ms(300), &song);

    let mut rig = Rig::new(|_| ());
    rig.send(&[FIFTH_UP, cc(11, 127)]);
    rig.0.set_offline(true);
    for _ in 0..2 {
        assert_eq!(first_difference(&rig.play(ms(300), &song), &expected), None);
        rig.0.reset();
    }
    rig.play(ms(300), &song);
    rig.0.set_offline(false);
    assert_eq!(rig.send(&[]), 7.0, "the player's foot is still at the toe");
}

#[test]
fn a_setting_takes_over_from_midi_in_a_bounce_too() {
    let mut rig = Rig::new(|_| ());
    rig.0.set_offline(true);
    assert_eq!(rig.send(&[cc(11, 127)]), 12.0);
    rig.0.set_settings(&settings(|to| to.pedal_percent = 25.0));
    assert_eq!(rig.send(&[]), 3.0);
}

#[test]
fn midi_does_not_bring_back_an_effect_that_the_host_has_bypassed() {
    let mut rig = Rig::new(|settings| settings.bypass = true);
    let output = rig.play(ms(100), &[(0, FIFTH_UP), (1, cc(11, 127)), (2, cc(80, 0)), (3, cc(81, 3))]);
    assert_eq!(first_difference(&output, &note(ms(100))), None);
    rig.0.set_settings(&settings(|_| ()));
    assert_sounds(&rig.play(ms(600), &[])[ms(300)..], 5.0);
}

#[test]
fn with_programs_off_another_devices_program_changes_nothing() {
    let mut rig = Rig::mapped(|map| map.programs = false);
    assert_eq!(rig.send(&[CLEAN_GUITAR, cc(81, 27), cc(11, 127)]), 12.0);
    assert_eq!(rig.0.settings(), settings(|to| to.pedal_percent = 100.0));
}

#[test]
fn the_map_names_the_programs_that_would_bypass() {
    let mut map = MidiMap::default();
    let named: Vec<u8> = (0..=255).filter_map(|byte| map.bypassing_program([0xc5, byte, 0])).collect();
    assert_eq!(named, (22..=42).chain(64..=84).collect::<Vec<_>>());
    assert_eq!([cc(81, 27), cc(80, 127)].map(|bytes| map.bypassing_program(bytes)), [Some(28), None]);
    map.channel = Some(2);
    assert_eq!(map.bypassing_program(CLEAN_GUITAR), None);
    (map.channel, map.programs) = (None, false);
    assert_eq!(map.bypassing_program(CLEAN_GUITAR), None);
}
