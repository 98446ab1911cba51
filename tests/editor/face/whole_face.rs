//! What holds on every page and at every size.

use egui::accesskit::Role;
use egui::{Rect, vec2};
use egui_kittest::kittest::{By, NodeT, Queryable};

use super::rig::{MARGINS, Rig};
use heeltoe::Snapshot;
use heeltoe::editor::SIZE;
use heeltoe::parameters::{Group, Kind, Parameter};

const CONTROLS: [Role; 7] = [
    Role::Slider,
    Role::Switch,
    Role::RadioButton,
    Role::Button,
    Role::ComboBox,
    Role::Meter,
    Role::TextInput,
];

fn controls(rig: &Rig) -> Vec<(String, Rect)> {
    let nodes = rig.harness.query_all(By::new().predicate(|node| CONTROLS.contains(&node.role())));
    nodes.map(|node| (node.accesskit_node().label().unwrap_or_default(), node.rect())).collect()
}

#[test]
fn every_parameter_has_a_control_with_a_role_a_name_and_a_value() {
    let mut rig = Rig::new();
    let on_the_voices_page = |parameter: &Parameter| parameter.group() >= Group::Voices;
    let (voices, main): (Vec<_>, Vec<_>) = Parameter::ALL.into_iter().partition(on_the_voices_page);
    main.into_iter().for_each(|parameter| assert_has_a_control(&rig, parameter));
    rig.click("Voices");
    for parameter in voices {
        if let Parameter::VoiceSteps(index) = parameter {
            rig.click(&format!("Voice {} In Key", index + 2));
        }
        assert_has_a_control(&rig, parameter);
    }
}

fn assert_has_a_control(rig: &Rig, parameter: Parameter) {
    let (name, role) = match (parameter, parameter.kind()) {
        (Parameter::Key | Parameter::Scale, _) => (parameter.name().to_owned(), Role::ComboBox),
        (Parameter::VoiceMode(_), _) => (format!("{} Off", parameter.name()), Role::RadioButton),
        (_, Kind::Choice { .. }) => (parameter.show(parameter.default()), Role::RadioButton),
        (_, Kind::Switch) => (parameter.name().to_owned(), Role::Switch),
        _ => (parameter.name().to_owned(), Role::Slider),
    };
    assert_eq!(rig.node(&name).accesskit_node().role(), role, "{name}");
    assert!(rig.is_lit(&name) || !rig.shown(&name).is_empty(), "{name}");
}

#[test]
fn no_control_is_nameless_cut_off_or_under_another_at_any_size() {
    let mut rig = Rig::new();
    for size in [SIZE * 0.75, SIZE * 3.0, vec2(1400.0, 400.0), vec2(700.0, 900.0)] {
        rig.harness.set_size(size + MARGINS);
        rig.wait(0.1);
        let window = Rect::from_min_size((MARGINS / 2.0).to_pos2(), size);
        for next_page in ["Voices", "Presets", "MIDI", "Done"] {
            let controls = controls(&rig);
            assert!(controls.len() > 20);
            for (index, (name, area)) in controls.iter().enumerate() {
                assert!(!name.is_empty() && window.contains_rect(*area), "{name} at {area} in {size}");
                let covered = controls[..index].iter().find(|(_, other)| other.intersects(area.shrink(0.5)));
                assert_eq!(covered, None, "{name} at {area} in {size}");
            }
            rig.click(next_page);
        }
    }
}

#[test]
fn controls_move_while_the_host_sleeps_and_go_back_if_it_plays_on_without_them() {
    let mut rig = Rig::new();
    rig.put_host_to_sleep();
    rig.click("Next preset");
    rig.click("Bypass");
    rig.drag("Shift", -15.0);
    rig.wait(2.0);
    let shown =
        |rig: &Rig| (rig.shown("Presets"), rig.shown("Shift"), rig.is_lit("Poly"), rig.is_lit("Bypass"));
    assert_eq!(shown(&rig), ("C Standard".into(), "-4.00 st".into(), true, true));
    rig.hear(1.0, Snapshot::default());
    assert_eq!(shown(&rig), ("Default".into(), "0.00 st".into(), false, false));
}

#[test]
fn an_undo_shows_although_no_audio_runs() {
    let mut rig = Rig::new();
    rig.put_host_to_sleep();
    rig.click("Bypass");
    for on in [true, false] {
        rig.host_sets(Parameter::Bypass, on.into());
        assert_eq!(rig.is_lit("Bypass"), on);
    }
}

#[test]
fn the_face_rests_once_a_silent_guitar_has_scrolled_away() {
    let mut rig = Rig::new();
    let hum = |lag_ms| with! { lag_ms, input_peak: 3e-4, ..Snapshot::default() };
    (0..10).for_each(|lag_ms| rig.hear(0.5, hum(lag_ms as f32)));
    assert!(!rig.harness.state().moving);
    rig.hear(0.1, with! { pedal_percent: 5.0, ..hum(0.0) });
    assert!(rig.harness.state().moving, "the treadle follows a foot smoothly, with no note playing");
    rig.hear(5.0, with! { input_peak: 0.3, ..Snapshot::default() });
    assert!(rig.harness.state().moving);
}
