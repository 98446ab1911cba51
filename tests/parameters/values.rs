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
