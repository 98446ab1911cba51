//! The only way from the face to the parameters. Each gesture reaches the host as one begin, its values, and one end.

use std::sync::Arc;

use egui::InputState;
use nice_plug::context::gui::GuiContext;

use super::unconfirmed::Unconfirmed;
use crate::Settings;
use crate::instance::HeeltoeParams;
use crate::parameters::{Parameter, Value};

/// Notches closer together than this are one gesture, and so one step of the host's undo.
const WHEEL_REST_SECONDS: f64 = 0.4;
/// Held longer than this, Engage lets go with the button. A shorter tap latches.
const HOLD_SECONDS: f64 = 0.35;

#[derive(Clone, Copy)]
enum Gesture {
    /// `position` is kept here because a host may apply it only at its next block.
    Turn {
        dial: Parameter,
        position: f32,
        wheeled_at: Option<f64>,
    },
    Stomp {
        at: f64,
        turned_on: bool,
    },
}

pub struct Edits {
    pub params: Arc<HeeltoeParams>,
    host: GuiContext,
    open: Option<Gesture>,
    unconfirmed: Unconfirmed,
}

impl Edits {
    pub fn new(params: Arc<HeeltoeParams>, host: GuiContext) -> Self {
        Self { params, host, open: None, unconfirmed: Unconfirmed::default() }
    }

    /// What the face shows: the settings in force, and those on their way.
    pub fn settings(&self) -> Settings {
        let mut settings = self.params.settings();
        for parameter in Parameter::ALL {
            if let Some(position) = self.unconfirmed.get(&self.params, parameter) {
                parameter.set(&mut settings, self.params[parameter].value_at(position));
            }
        }
        settings
    }

    /// A whole gesture of one value. The value already in force makes none.
    pub fn set(&mut self, parameter: Parameter, value: impl Value) {
        self.finish();
        let param = &self.params[parameter];
        let position = param.position_of(parameter.clamp(value.number()));
        if position != self.position(parameter) || position != param.unmodulated_position() {
            self.begin(parameter);
            self.send(parameter, position);
            self.end(parameter);
        }
    }

    /// Sets all that a preset holds.
    pub fn load(&mut self, settings: &Settings) {
        for parameter in Parameter::ALL.into_iter().filter(|parameter| parameter.is_in_presets()) {
            self.set(parameter, parameter.get(settings));
        }
    }

    /// The position to draw, 0 to 1: the hand's while it moves the dial, or else the one in force.
    pub fn position(&self, dial: Parameter) -> f32 {
        let sent = self.held_at(dial).or_else(|| self.unconfirmed.get(&self.params, dial));
        sent.unwrap_or_else(|| self.params.position(dial))
    }

    /// The value at [`Self::position`].
    pub fn value(&self, dial: Parameter) -> f32 {
        self.params[dial].value_at(self.position(dial))
    }

    pub fn held_at(&self, dial: Parameter) -> Option<f32> {
        match self.open {
            Some(Gesture::Turn { dial: held, position, .. }) if held == dial => Some(position),
            _ => None,
        }
    }

    /// One step of a drag, or of the wheel if `wheeled_at` gives its time.
    pub fn turn(&mut self, dial: Parameter, value: f32, wheeled_at: Option<f64>) {
        let position = self.params[dial].position_of(value);
        if position == self.position(dial) {
            return;
        }
        if self.held_at(dial).is_none() {
            self.finish();
            self.begin(dial);
        }
        self.send(dial, position);
        self.open = Some(Gesture::Turn { dial, position, wheeled_at });
    }

    pub fn is_stomping(&self) -> bool {
        matches!(self.open, Some(Gesture::Stomp { .. }))
    }

    /// Flips Engage as the button goes down.
    pub fn stomp(&mut self, at: f64) {
        self.finish();
        let turned_on = !self.settings().engage;
        self.begin(Parameter::Engage);
        self.send(Parameter::Engage, f32::from(turned_on));
        self.open = Some(Gesture::Stomp { at, turned_on });
    }

    /// Ends the gesture once the hand has left. It asks no widget, since the widget may be gone.
    pub fn end_frame(&mut self, input: &InputState, audio_runs: bool) {
        if audio_runs {
            self.unconfirmed.audio_played(input.unstable_dt.min(0.1));
        }
        let over = match self.open {
            Some(Gesture::Turn { wheeled_at: Some(at), .. }) => input.time - at > WHEEL_REST_SECONDS,
            _ => !input.pointer.any_down(),
        };
        if !over {
            return;
        }
        if matches!(self.open, Some(Gesture::Stomp { at, turned_on: true }) if input.time - at > HOLD_SECONDS)
        {
            self.send(Parameter::Engage, 0.0);
        }
        self.finish();
    }

    fn begin(&self, parameter: Parameter) {
        self.params[parameter].begin_gesture(&self.host.param_setter());
    }

    fn send(&mut self, parameter: Parameter, position: f32) {
        self.params.retake(parameter, position);
        self.params[parameter].request(&self.host.param_setter(), position);
        self.unconfirmed.note(&self.params, parameter, position);
    }

    fn end(&self, parameter: Parameter) {
        self.params[parameter].end_gesture(&self.host.param_setter());
    }

    fn finish(&mut self) {
        match self.open.take() {
            Some(Gesture::Turn { dial, .. }) => self.end(dial),
            Some(Gesture::Stomp { .. }) => self.end(Parameter::Engage),
            None => {}
        }
    }
}

impl Drop for Edits {
    /// A window that closes in mid-drag must not leave the host recording, nor MIDI learn waiting unseen.
    fn drop(&mut self) {
        self.finish();
        self.params.midi.learn(None);
    }
}
