//! Saved state. The framework writes the parameters, and beside them these fields, each a JSON text.
//!
//! Loading trusts nothing. A value that is missing or of the wrong kind becomes its default, one out of range
//! is clamped, and what is unknown is ignored. Later formats only add, so a newer state loads the same way.

use std::collections::BTreeMap;
use std::sync::PoisonError;

use nice_plug::plugin::ParamValue;
use serde_json::{Map, Value, json};

use super::HeeltoeParams;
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
        .map(|target| (target_key(target), json!(map.controller(target))))
        .collect();
    let midi = json!({
        "channel": map.channel,
        "engage_latches": map.engage_latches,
        "pedal_heel": map.pedal_heel,
        "pedal_toe": map.pedal_toe,
        "controllers": controllers,
    });
    // Kept apart from the parameters, because hosts restore their own copy of those after the state.
    let set_by_midi: Map<_, _> = Parameter::ALL
        .into_iter()
        .filter_map(|parameter| Some((parameter.id().to_owned(), json!(params.overrides.get(parameter)?))))
        .collect();
    let editor = json!({ "size": params.editor_size() });
    [("format", json!(FORMAT)), ("midi", midi), (SET_BY_MIDI, set_by_midi.into()), ("editor", editor)]
        .map(|(key, value)| (key.to_owned(), value.to_string()))
        .into()
}

pub fn load_fields(params: &HeeltoeParams, fields: &BTreeMap<String, String>) {
    let field = |key| fields.get(key).and_then(|text| serde_json::from_str(text).ok()).unwrap_or(Value::Null);

    let map = read_map(&field("midi"));
    params.midi.learn(None);
    params.midi.edit(|current| *current = map);

    let set_by_midi = field(SET_BY_MIDI);
    for parameter in Parameter::ALL {
        let value = set_by_midi[parameter.id()].as_f64();
        params.overrides.set(parameter, value.map(|value| parameter.clamp(value as f32)));
    }

    let editor = field("editor");
    params.set_editor_size([0, 1].map(|side| editor["size"][side].as_f64().unwrap_or_default() as f32));
}

fn read_map(saved: &Value) -> MidiMap {
    let byte = |value: &Value| value.as_u64().filter(|&value| value < 128).map(|value| value as u8);
    let mut map = MidiMap::default();
    map.channel = byte(&saved["channel"]).filter(|channel| (1..=16).contains(channel));
    map.engage_latches = saved["engage_latches"].as_bool().unwrap_or(map.engage_latches);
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
