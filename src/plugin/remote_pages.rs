//! The pages of eight knobs that CLAP offers to hardware controllers.

use nice_plug::prelude::*;

use crate::instance::HeeltoeParams;
use crate::parameters::Parameter::{self, *};

const LAID_OUT: [(&str, &[Parameter]); 2] = [
    ("Play", &[Pedal, Mode, Engine, Shift, Detune, Mix, Engage, Bypass]),
    ("Set up", &[Heel, Toe, Rise, Fall, BendRange, Grain, Output]),
];

/// Every parameter that is not laid out above goes on the page of its group.
pub fn add(params: &HeeltoeParams, context: &mut impl RemoteControlsContext) {
    let mut pages = Vec::from(LAID_OUT.map(|(name, knobs)| (name, knobs.to_vec())));
    for parameter in Parameter::ALL {
        if LAID_OUT.iter().any(|(_, knobs)| knobs.contains(&parameter)) {
            continue;
        }
        match pages.iter_mut().find(|(name, _)| *name == parameter.group().name()) {
            Some((_, knobs)) => knobs.push(parameter),
            None => pages.push((parameter.group().name(), vec![parameter])),
        }
    }
    context.add_section("Heeltoe", |section| {
        for (name, knobs) in pages {
            section.add_page(name, |page| knobs.iter().for_each(|&knob| params[knob].add_to(page)));
        }
    });
}
