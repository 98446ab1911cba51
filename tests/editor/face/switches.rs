//! Footswitches, modes and engines.

use std::collections::HashSet;

use egui::PointerButton::Primary;
use egui::{Event, Modifiers};

use super::rig::Rig;
use heeltoe::{Engine, Mode};

#[test]
fn every_mode_is_one_click_away_and_alone_lit() {
    let mut rig = Rig::new();
    for mode in Mode::ALL {
        rig.click(mode.name());
        assert_eq!(rig.settings().mode, mode);
        assert_eq!(rig.gestures(), ["Mode"]);
        assert_eq!(Mode::ALL.into_iter().filter(|mode| rig.is_lit(mode.name())).collect::<Vec<_>>(), [mode]);
    }
    rig.click("Custom");
    assert!(rig.gestures().is_empty(), "choosing the mode in force leaves nothing to undo");
}

#[test]
fn each_engine_is_chosen_with_a_line_on_its_use() {
    let mut rig = Rig::new();
    let mut lines = HashSet::new();
    for engine in Engine::ALL {
        rig.click(engine.name());
        assert_eq!(rig.settings().engine, engine);
        assert!(lines.insert(rig.shown("Engine")));
    }
}

#[test]
fn a_tap_latches_a_footswitch_and_the_next_releases_it() {
    let mut rig = Rig::new();
    for on in [true, false] {
        rig.click("Bypass");
        rig.click("Engage");
        assert_eq!((rig.settings().bypass, rig.settings().engage), (on, on));
        assert_eq!((rig.is_lit("Bypass"), rig.shown("Engage") == "ON"), (on, on));
        assert_eq!(rig.gestures(), ["Bypass", "Engage"]);
    }
}

#[test]
fn engage_acts_on_the_way_down_and_lets_go_after_a_hold() {
    let mut rig = Rig::new();
    rig.point_at("Engage");
    rig.button(Primary, true);
    assert!(rig.settings().engage);
    rig.wait(0.5);
    rig.button(Primary, false);
    assert!(!rig.settings().engage);
    assert_eq!(rig.gestures(), ["Engage"]);
}

#[test]
fn a_tap_shorter_than_a_frame_or_from_assistive_technology_flips_engage_once() {
    let mut rig = Rig::new();
    rig.point_at("Engage");
    let pos = rig.node("Engage").rect().center();
    let button = |pressed| Event::PointerButton { pos, button: Primary, pressed, modifiers: Modifiers::NONE };
    rig.harness.input_mut().events.extend([button(true), button(false)]);
    rig.wait(0.5);
    assert!(rig.settings().engage);
    rig.node("Engage").click_accesskit();
    rig.wait(0.5);
    assert!(!rig.settings().engage);
    assert_eq!(rig.gestures().len(), 2);
}
