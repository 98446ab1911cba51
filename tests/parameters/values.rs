use std::collections::HashSet;

use heeltoe::Settings;
use heeltoe::parameters::{Kind, Parameter};

/// Every value of a stepped parameter, and seventeen of any other.
fn values(parameter: Parameter) -> impl Iterator<Item = f32> {
    let (least, most) = parameter.range().into_inner();
    let steps = if matches!(parameter.kind(), Kind::Number { .. }) { 16.0 } else { most - least };
    (0..=steps as u32).map(move |step| least + (most - least) * step as f32 / steps)
}

#[test]
fn each_parameter_has_its_own_id_name_and_place_and_a_default_in_range() {
    let (mut ids, mut names) = (HashSet::new(), HashSet::new());
    for (index, parameter) in Parameter::ALL.into_iter().enumerate() {
        assert!(ids.insert(parameter.id()) && names.insert(parameter.name()), "{parameter:?}");
        assert_eq!(parameter.index(), index);
        assert!(parameter.range().contains(&parameter.default()), "{parameter:?}");
    }
}

#[test]
fn setting_one_parameter_moves_it_and_no_other() {
    for parameter in Parameter::ALL {
        for value in values(parameter) {
            let mut settings = Settings::default();
            parameter.set(&mut settings, value);
            let expected =
                Parameter::ALL.map(|other| if other == parameter { value } else { other.default() });
            assert_eq!(Parameter::ALL.map(|other| other.get(&settings.clamped())), expected, "{parameter:?}");
        }
    }
}

#[test]
fn what_is_shown_can_be_typed_back() {
    for parameter in Parameter::ALL {
        for value in values(parameter) {
            for text in [parameter.show(value), parameter.format(value), parameter.show(value).to_uppercase()]
            {
                let typed = parameter.read(&text).map(|typed| parameter.show(typed));
                assert_eq!(typed, Ok(parameter.show(value)), "{parameter:?}");
            }
        }
    }
}

#[test]
fn any_number_is_brought_into_range() {
    for parameter in Parameter::ALL {
        assert_eq!(parameter.clamp(f32::NAN), parameter.default());
        for wild in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e30, -1e30, 0.4] {
            let mut settings = Settings::default();
            parameter.set(&mut settings, wild);
            assert!(
                parameter.range().contains(&parameter.get(&settings.clamped())),
                "{parameter:?} at {wild}"
            );
        }
    }
}

#[test]
fn voices_are_typed_as_a_player_writes_them() {
    let (steps, pan, level) = (Parameter::VoiceSteps(0), Parameter::VoicePan(1), Parameter::VoiceLevel(2));
    for (parameter, shown, spellings) in [
        (Parameter::Key, "F#", &["f#", "Gb", "G♭", "F♯"][..]),
        (Parameter::Key, "A#", &["Bb", "bb"]),
        (Parameter::Key, "B", &["b", "Cb"]),
        (Parameter::Scale, "Harmonic Minor", &["harmonic-minor", "harmonic minor"]),
        (Parameter::VoiceMode(0), "In Key", &["key", "in key"]),
        (Parameter::Reference, "432.5 Hz", &["432,5", "432.5hz"]),
        (steps, "+2 (3rd above)", &["2", "+2 steps", "3rd", "3rd up"]),
        (steps, "-7 (octave below)", &["−7", "Octave down"]),
        (pan, "L 30", &["-30", "L30", "30 l", "left 30%"]),
        (pan, "R 100", &["right", "100"]),
        (pan, "C", &["0", "centre", "-0.2"]),
        (level, "-inf dB", &["-60", "off", "-59.97 dB"]),
    ] {
        for typed in spellings {
            assert_eq!(
                parameter.read(typed).map(|value| parameter.show(value)).as_deref(),
                Ok(shown),
                "{typed}"
            );
        }
    }
    for (parameter, nonsense) in [
        (Parameter::Key, "H"),
        (steps, "1.5"),
        (steps, "15"),
        (steps, ""),
        (pan, "L -3"),
        (pan, ""),
        (level, "inf"),
    ] {
        assert!(parameter.read(nonsense).is_err(), "{nonsense:?} as {parameter:?}");
    }
}
