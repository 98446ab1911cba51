//! Saved state. The framework writes the parameters, and beside them these fields, each a JSON text.
//!
//! Loading trusts nothing. A value that is missing or of the wrong kind becomes its default, one out of range
//! is clamped, and what is unknown is ignored. Later formats only add, so a newer state loads the same way.

use std::collections::BTreeMap;
use std::sync::PoisonError;

use nice_plug::plugin::ParamValue;
use serde_json::{Map, Value, json};

use super::HeeltoeParams;
use crate::control::BypassCause;
use crate::parameters::{Kind, Parameter};
use crate::{MidiMap, MidiTarget};

const FORMAT: u32 = 2;
/// The field that holds what MIDI has set.
pub const SET_BY_MIDI: &str = "set_by_midi";
/// In points. No screen is larger.
const LARGEST_EDITOR: f32 = 16_384.0;

impl HeeltoeParams {
    /// The editor's width and height in points, if it has ever been resized.
    pub fn editor_size(&self) -> Option<[f32; 2]> {
        *self.editor_size.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A size that no window can have is forgotten.
    pub fn set_editor_size(&self, size: [f32; 2]) {
        let possible = size.iter().all(|side| (1.0..=LARGEST_EDITOR).contains(side));
        *self.editor_size.lock().unwrap_or_else(PoisonError::into_inner) = possible.then_some(size);
    }
}

/// Leaves a valid value for every parameter and nothing else. The framework checks none of them, and would
/// keep the present value of one that is absent.
pub fn repair_params(saved: &mut BTreeMap<String, ParamValue>) {
    let repair = |parameter: Parameter| {
        let given = match (parameter.kind(), saved.get(parameter.id())) {
            (Kind::Number { .. }, Some(&ParamValue::F32(value))) => Some(value),
            (Kind::Switch, Some(&ParamValue::Bool(on))) => Some(on.into()),
            (Kind::Choice { .. }, Some(ParamValue::String(id))) => parameter.parse(id),
            (Kind::Choice { .. } | Kind::Whole { .. }, Some(&ParamValue::I32(index))) => Some(index as f32),
            _ => None,
        };
        let value = given.map_or(parameter.default(), |value| parameter.clamp(value));
        let value = match parameter.kind() {
            Kind::Number { .. } => ParamValue::F32(value),
            Kind::Switch => ParamValue::Bool(value > 0.5),
            _ => ParamValue::I32(value as i32),
        };
        (parameter.id().to_owned(), value)
    };
    *saved = Parameter::ALL.map(repair).into();
}

pub fn save_fields(params: &HeeltoeParams) -> BTreeMap<String, String> {
    let map = params.midi.map();
    let controllers: Map<_, _> = MidiTarget::ALL
        .into_iter()
        // What the first format lacked is written only when it is in use.
        .filter(|&target| {
            !matches!(target, MidiTarget::Key | MidiTarget::Scale) || map.controller(target).is_some()
        })
        .map(|target| (target_key(target), json!(map.controller(target))))
        .collect();
    let mut midi = json!({
        "channel": map.channel,
        "engage_latches": map.engage_latches,
        "pedal_heel": map.pedal_heel,
        "pedal_toe": map.pedal_toe,
        "controllers": controllers,
    });
    if !map.programs {
        midi["programs"] = false.into();
    }
    let editor = json!({ "size": params.editor_size() });
    [("format", json!(FORMAT)), ("midi", midi), (SET_BY_MIDI, save_moves(params)), ("editor", editor)]
        .map(|(key, value)| (key.to_owned(), value.to_string()))
        .into()
}

pub fn load_fields(params: &HeeltoeParams, fields: &BTreeMap<String, String>) {
    let field = |key| fields.get(key).and_then(|text| serde_json::from_str(text).ok()).unwrap_or(Value::Null);

    params.midi.load(&read_map(&field("midi")));
    load_moves(params, &field(SET_BY_MIDI));

    let editor = field("editor");
    params.set_editor_size([0, 1].map(|side| editor["size"][side].as_f64().unwrap_or_default() as f32));
}

/// Kept apart from the parameters, which stay where the host last put them.
fn save_moves(params: &HeeltoeParams) -> Value {
    let moves = params.overrides.moves().then(&params.released());
    let mut saved = json!({});
    for parameter in Parameter::ALL {
        let Some(value) = moves.get(parameter) else { continue };
        saved[parameter.id()] = value.into();
        // A host may restore its own copy after the state, and that is then no move.
        if let Some(position) = params.sliders.shown(parameter) {
            saved["host_shows"][parameter.id()] = position.into();
        }
    }
    match params.bypass_cause() {
        Some(BypassCause::Program(number)) => saved["bypassed_by"] = json!({ "program": number }),
        Some(BypassCause::Controller(number)) => saved["bypassed_by"] = json!({ "controller": number }),
        _ => {}
    }
    saved
}

fn load_moves(params: &HeeltoeParams, saved: &Value) {
    let HeeltoeParams { overrides, sliders, .. } = params;
    for parameter in Parameter::ALL {
        overrides.set(parameter, saved[parameter.id()].as_f64().map(|value| parameter.clamp(value as f32)));
        sliders.forget(parameter);
    }
    // The first release saved an Engage that was held.
    params.record(&params.released());
    sliders.start_afresh();
    for parameter in Parameter::ALL {
        let Some(value) = overrides.get(parameter) else { continue };
        if let Some(position) = saved["host_shows"][parameter.id()].as_f64() {
            sliders.show(parameter, position as f32);
            sliders.show(parameter, params[parameter].position_of(value));
        }
        sliders.outdate(parameter);
    }
    let [program, controller] = ["program", "controller"].map(|kind| byte(&saved["bypassed_by"][kind]));
    let cause = program.map(BypassCause::Program).or(controller.map(BypassCause::Controller));
    overrides.set_bypass_cause(cause.unwrap_or(BypassCause::Midi));
}

fn byte(value: &Value) -> Option<u8> {
    value.as_u64().filter(|&value| value < 128).map(|value| value as u8)
}

fn read_map(saved: &Value) -> MidiMap {
    let mut map = MidiMap::default();
    map.channel = byte(&saved["channel"]).filter(|channel| (1..=16).contains(channel));
    map.engage_latches = saved["engage_latches"].as_bool().unwrap_or(map.engage_latches);
    map.programs = saved["programs"].as_bool().unwrap_or(map.programs);
    map.pedal_heel = byte(&saved["pedal_heel"]).unwrap_or(map.pedal_heel);
    map.pedal_toe = byte(&saved["pedal_toe"]).unwrap_or(map.pedal_toe);
    for target in MidiTarget::ALL {
        match saved["controllers"].get(target_key(target)) {
            Some(Value::Null) => map.assign(target, None),
            Some(number) if byte(number).is_some() => map.assign(target, byte(number)),
            _ => {}
        }
    }
    map
}

fn target_key(target: MidiTarget) -> String {
    target.name().to_lowercase()
}
