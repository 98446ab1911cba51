//! The host's parameters, and what stands beside them.

use std::collections::BTreeMap;
use std::ops::Index;
use std::sync::{Arc, Mutex};

use nice_plug::prelude::*;

use super::host_param::HostParam;
use super::overrides::Overrides;
use super::shared_midi::SharedMidi;
use super::sliders::Sliders;
use super::state;
use crate::control::{BypassCause, Moves};
use crate::parameters::Parameter;
use crate::{Settings, SharedSnapshot};

/// Everything that the host, the audio thread and the editor share. Index it with a [`Parameter`].
pub struct HeeltoeParams {
    params: [HostParam; Parameter::COUNT],
    /// What the audio thread hears.
    pub snapshot: SharedSnapshot,
    /// The MIDI set-up.
    pub midi: SharedMidi,
    pub(crate) overrides: Arc<Overrides>,
    pub(crate) sliders: Sliders,
    /// Never touched by the audio thread.
    pub(super) editor_size: Mutex<Option<[f32; 2]>>,
}

impl Default for HeeltoeParams {
    fn default() -> Self {
        let overrides = Arc::new(Overrides::default());
        let watched = |parameter| {
            let overrides = overrides.clone();
            HostParam::new(parameter, move |value| overrides.parameter_changed(parameter, value))
        };
        Self {
            params: Parameter::ALL.map(watched),
            snapshot: SharedSnapshot::default(),
            midi: SharedMidi::default(),
            overrides,
            sliders: Sliders::default(),
            editor_size: Mutex::default(),
        }
    }
}

impl Index<Parameter> for HeeltoeParams {
    type Output = HostParam;

    fn index(&self, parameter: Parameter) -> &HostParam {
        &self.params[parameter.index()]
    }
}

impl HeeltoeParams {
    /// Stands in for a host that opens a project. The defaults, which a double click returns to, stay.
    pub fn starting_at(settings: &Settings) -> Self {
        let params = Self::default();
        for (parameter, param) in Parameter::ALL.into_iter().zip(&params.params) {
            param.move_as_host(param.position_of(parameter.get(settings)));
        }
        params
    }

    /// What is in force: the parameters, with what MIDI has set since they last moved.
    pub fn settings(&self) -> Settings {
        self.overrides.moves().applied_to(self.requested())
    }

    /// What bypassed the effect, if it is bypassed.
    pub fn bypass_cause(&self) -> Option<BypassCause> {
        match self.overrides.get(Parameter::Bypass) {
            Some(on) => (on > 0.5).then(|| self.overrides.bypass_cause()),
            None => (self[Parameter::Bypass].value() > 0.5).then_some(BypassCause::Switch),
        }
    }

    /// The position in force for one parameter, 0 to 1.
    pub fn position(&self, parameter: Parameter) -> f32 {
        let param = &self[parameter];
        self.overrides.get(parameter).map_or_else(|| param.position(), |value| param.position_of(value))
    }

    /// Takes a control back from MIDI, even if the parameter already has this position and so will not move.
    pub fn retake(&self, parameter: Parameter, position: f32) {
        self.sliders.forget(parameter);
        let param = &self[parameter];
        if self.overrides.get(parameter).is_some() {
            // Merely dropping MIDI's value would sound the parameter's old one until the host has passed on the new.
            let will_move = param.value_at(position) != param.value();
            self.overrides.set(parameter, will_move.then(|| param.value_at(position)));
        }
        if parameter == Parameter::Bypass {
            self.overrides.set_bypass_cause(BypassCause::Switch);
        }
    }

    /// The parameters alone.
    pub(crate) fn requested(&self) -> Settings {
        let mut settings = Settings::default();
        for parameter in Parameter::ALL {
            parameter.set(&mut settings, parameter.clamp(self[parameter].value()));
        }
        settings
    }

    /// Keeps what MIDI has moved, and notes what the host must be told.
    pub(crate) fn record(&self, moved: &Moves) {
        for parameter in Parameter::ALL {
            let Some(value) = moved.get(parameter) else { continue };
            if value != self.overrides.get(parameter).unwrap_or_else(|| self[parameter].value()) {
                self.sliders.outdate(parameter);
            }
            self.overrides.set(parameter, Some(value));
        }
        if moved.get(Parameter::Bypass).is_some() {
            self.overrides.set_bypass_cause(moved.bypass_cause);
        }
    }

    /// What moves when the foot lets go: a momentary Engage, if MIDI holds it.
    pub(crate) fn released(&self) -> Moves {
        self.overrides.moves().released(&self.midi.map())
    }
}

// SAFETY: every pointer is to a field of `self`, which the framework keeps in an `Arc` while it uses them.
unsafe impl Params for HeeltoeParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let listed = |parameter: Parameter| {
            (parameter.id().to_owned(), self[parameter].as_ptr(), parameter.group().name().to_owned())
        };
        Parameter::ALL.map(listed).into()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        state::save_fields(self)
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        state::load_fields(self, fields);
    }
}
