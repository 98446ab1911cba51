//! Learning, calibration and the last message.

use egui::PointerButton::Secondary;

use super::rig::Rig;
use heeltoe::MidiTarget::{self, Bypass, Detune, Engage, Mix, Pedal, Shift};

#[test]
fn each_control_learns_and_clears_its_controller_on_its_own_tag() {
    let mut rig = Rig::new();
    let on_the_face = [Pedal, Engage, Bypass, Shift, Detune, Mix];
    for (number, target) in (20..).zip(on_the_face) {
        let tag = format!("{} MIDI assignment", target.name());
        rig.click(&tag);
        rig.click("Learn MIDI");
        assert_eq!(rig.shown(&tag), "MOVE IT");
        rig.midi([0xb0, number, 5]);
        assert_eq!(rig.params.midi.map().controller(target), Some(number));
        assert_eq!(rig.shown(&tag), format!("CC {number}"));

        rig.click_with(Secondary, target.name());
        rig.click(&format!("Clear CC {number}"));
        assert_eq!(rig.params.midi.map().controller(target), None);
    }
    assert!(rig.gestures().is_empty());
}

#[test]
fn closing_the_window_stops_learning() {
    let mut rig = Rig::new();
    rig.click("MIDI");
    rig.click("Learn Mix");
    assert_eq!(rig.params.midi.learning(), Some(MidiTarget::Mix));
    rig.close();
    rig.midi([0xb0, 11, 5]);
    assert_eq!(rig.params.midi.map().controller(MidiTarget::Pedal), Some(11));
}

#[test]
fn the_header_answers_whether_the_pedal_is_connected() {
    let mut rig = Rig::new();
    assert_eq!(rig.shown("MIDI"), "nothing received yet");
    rig.midi([0xb2, 11, 90]);
    assert_eq!(rig.shown("MIDI"), "CC 11 = 90, channel 3");

    rig.click("MIDI");
    rig.click("Next channel");
    assert_eq!(rig.params.midi.map().channel, Some(1));
    assert!(rig.shown("MIDI status").contains("only channel 1"));
    rig.click("Previous channel");
    assert_eq!(rig.params.midi.map().channel, None);
}

#[test]
fn the_midi_page_sets_the_switch_and_the_program_controller() {
    let mut rig = Rig::new();
    rig.click("MIDI");
    rig.click("Latching");
    rig.click("Clear Program");
    let map = rig.params.midi.map();
    assert_eq!((map.engage_latches, map.controller(MidiTarget::Program)), (true, None));
    rig.click("Done");
    assert!(rig.is_lit("Octave Up"));
}

#[test]
fn a_short_or_backwards_pedal_is_calibrated_with_two_clicks() {
    let mut rig = Rig::new();
    let ends = |rig: &Rig| (rig.params.midi.map().pedal_heel, rig.params.midi.map().pedal_toe);
    rig.click("MIDI");
    rig.click("Set heel");
    assert_eq!(ends(&rig), (0, 127), "with no pedal there is nothing to set");
    for (heel, toe) in [(127, 0), (9, 115), (115, 9)] {
        rig.midi([0xb0, 11, heel]);
        rig.click("Set heel");
        rig.midi([0xb0, 11, toe]);
        rig.click("Set toe");
        assert_eq!(ends(&rig), (heel, toe));
    }
    assert_eq!(rig.shown("Calibration"), "heel 115, toe 9, now 9");
    rig.click("Full range");
    assert_eq!(ends(&rig), (0, 127));
}

#[test]
fn program_changes_are_switched_off_and_on_again() {
    let mut rig = Rig::new();
    rig.click("MIDI");
    for (name, heard) in [("Ignore program changes", false), ("Follow program changes", true)] {
        rig.click(name);
        assert_eq!((rig.params.midi.map().programs, rig.is_lit(name)), (heard, true));
    }
}
