//! Knobs and the treadle.

use egui::PointerButton::{Primary, Secondary};
use egui::{Event, Key, Modifiers, MouseWheelUnit};
use egui_kittest::kittest::NodeT;

use super::rig::Rig;
use heeltoe::editor::KNOBS;
use heeltoe::parameters::Parameter;

#[test]
fn each_dial_drags_its_own_parameter_from_end_to_end_as_one_gesture() {
    let mut rig = Rig::new();
    for dial in KNOBS.into_iter().chain([Parameter::Pedal]) {
        let (least, most) = dial.range().into_inner();
        for (up, end) in [(-300.0, least), (300.0, most), (-300.0, least)] {
            rig.gestures();
            rig.drag(dial.name(), up);
            assert_eq!(dial.get(&rig.settings()), end, "{dial:?}");
        }
        assert_eq!(rig.gestures(), [dial.name()]);
    }
}

#[test]
fn shift_snaps_to_semitones_unless_the_drag_is_fine() {
    let mut rig = Rig::new();
    rig.drag("Shift", 62.0);
    assert_eq!(rig.settings().shift_semitones, 12.0);
    assert_eq!(rig.shown("Shift"), "+12.00 st");

    rig.send(Event::ModifiersChanged(Modifiers::SHIFT));
    rig.drag("Shift", 70.0);
    assert_eq!(rig.settings().shift_semitones, 13.4);

    rig.send(Event::ModifiersChanged(Modifiers::NONE));
    rig.drag_with(Secondary, "Shift", -80.0);
    assert_eq!(rig.settings().shift_semitones, 11.8, "the right button makes a fine drag with no keyboard");
}

#[test]
fn a_click_on_a_knob_changes_nothing_and_a_double_click_resets_it() {
    let mut rig = Rig::new();
    rig.drag("Mix", -120.0);
    rig.wait(1.0);
    rig.click("Mix");
    assert_eq!((rig.settings().mix_percent, rig.gestures().len()), (50.0, 1));
    rig.wait(1.0);
    [true, false, true, false].into_iter().for_each(|pressed| rig.button(Primary, pressed));
    assert_eq!((rig.settings().mix_percent, rig.gestures().len()), (100.0, 1));
}

#[test]
fn a_spin_of_the_wheel_is_one_gesture() {
    let mut rig = Rig::new();
    rig.point_at("Shift");
    (0..5).for_each(|_| rig.scroll(MouseWheelUnit::Line, -1.0));
    rig.wait(0.5);
    assert_eq!(rig.settings().shift_semitones, -5.0);
    assert_eq!(rig.gestures(), ["Shift"]);

    rig.point_at("Detune");
    (0..16).for_each(|_| rig.scroll(MouseWheelUnit::Point, 4.0));
    assert_eq!(rig.settings().detune_cents, 2.0, "a touchpad's small steps add up");
}

#[test]
fn a_drag_straight_after_the_wheel_is_a_gesture_of_its_own() {
    let mut rig = Rig::new();
    rig.point_at("Shift");
    rig.scroll(MouseWheelUnit::Line, 1.0);
    rig.drag("Mix", -60.0);
    assert_eq!(rig.gestures(), ["Shift", "Mix"]);
}

#[test]
fn a_typed_value_is_set_and_nonsense_is_explained() {
    let mut rig = Rig::new();
    rig.click("Rise value");
    rig.type_text("1,5 s", Key::Enter);
    assert_eq!(rig.shown("Rise"), "1500.0 ms");
    assert_eq!(rig.gestures(), ["Rise"]);

    rig.click("Shift value");
    rig.type_text("up a bit", Key::Enter);
    assert!(rig.has_text("Type a number from -24.00 st to +24.00 st"));
    rig.type_text("7", Key::Escape);
    assert_eq!((rig.settings().shift_semitones, rig.gestures().len()), (0.0, 0));
}

#[test]
fn opening_a_value_and_leaving_it_does_not_round_it() {
    let mut rig = Rig::new();
    rig.node("Output").set_value_accesskit(-3.27);
    rig.wait(0.1);
    rig.click("Output value");
    rig.click("Rate now");
    assert_eq!((rig.settings().output_db, rig.gestures().len()), (-3.27, 1));
}

#[test]
fn the_menu_of_a_knob_resets_it_and_takes_a_value() {
    let mut rig = Rig::new();
    rig.click_with(Secondary, "Output");
    rig.click("Type a value");
    rig.type_text("-6", Key::Enter);
    assert_eq!(rig.settings().output_db, -6.0);
    rig.click_with(Secondary, "Output");
    rig.click("Reset");
    assert_eq!(rig.settings().output_db, 0.0);
}

#[test]
fn arrow_keys_and_assistive_technology_turn_a_knob() {
    let mut rig = Rig::new();
    rig.node("Toe").set_value_accesskit(7.0);
    rig.node("Toe").increment_accesskit();
    rig.node("Toe").focus();
    rig.wait(0.1);
    rig.harness.key_press(Key::ArrowUp);
    rig.wait(0.1);
    assert_eq!(rig.node("Toe").accesskit_node().numeric_value().map(f64::round), Some(9.0));
    assert_eq!(rig.settings().toe_semitones, 9.0);
}

#[test]
fn knobs_that_do_nothing_say_so_until_their_mode_or_engine_is_chosen() {
    let idle = |rig: &Rig| {
        let says_so =
            |name: &&str| rig.node(name).accesskit_node().description().unwrap().starts_with("No effect");
        ["Shift", "Heel", "Toe", "Grain Size"].into_iter().filter(says_so).collect::<Vec<_>>()
    };
    let mut rig = Rig::new();
    assert_eq!(idle(&rig), ["Heel", "Toe", "Grain Size"]);
    rig.click("Custom");
    assert_eq!(idle(&rig), ["Grain Size"]);
    rig.click("Grain");
    assert!(idle(&rig).is_empty());
}

#[test]
fn a_resting_mouse_brings_a_tooltip() {
    let mut rig = Rig::new();
    rig.point_at("Detune");
    assert!(!rig.has_text("Fine tuning"));
    rig.wait(1.5);
    assert!(rig.has_text("Fine tuning"));
}

#[test]
fn closing_the_window_in_mid_drag_ends_the_gesture() {
    let mut rig = Rig::new();
    rig.point_at("Pedal");
    rig.button(Primary, true);
    rig.raise(100.0);
    assert_eq!((rig.settings().pedal_percent, rig.gestures().len()), (50.0, 0));
    rig.close();
    assert_eq!(rig.gestures(), ["Pedal"]);
}
