//! Values that the face has sent and the host has yet to pass back.
//!
//! A VST3 host does so with its next block, and some send none while a track is asleep or bypassed. The face
//! shows these values meanwhile, or its controls would seem dead.

use std::cell::Cell;

use crate::instance::HeeltoeParams;
use crate::parameters::Parameter;

/// A host that has played this long without passing a value back has refused it.
const PATIENCE_SECONDS: f32 = 0.5;

struct Sent {
    parameter: Parameter,
    from: f32,
    /// None once the parameter has moved, so that an undo back to `from` is believed.
    to: Cell<Option<f32>>,
    played_seconds: f32,
}

/// All values are normalised.
#[derive(Default)]
pub struct Unconfirmed(Vec<Sent>);

impl Unconfirmed {
    /// Call after sending, since a host may have applied the value already.
    pub fn note(&mut self, params: &HeeltoeParams, parameter: Parameter, to: f32) {
        let from = params[parameter].unmodulated_position();
        self.0.retain(|sent| sent.parameter != parameter);
        if from != to {
            self.0.push(Sent { parameter, from, to: Some(to).into(), played_seconds: 0.0 });
        }
    }

    /// What was sent, unless the parameter has moved since.
    pub fn get(&self, params: &HeeltoeParams, parameter: Parameter) -> Option<f32> {
        let sent = self.0.iter().find(|sent| sent.parameter == parameter)?;
        sent.to.update(|to| to.filter(|_| sent.from == params[parameter].unmodulated_position()));
        sent.to.get()
    }

    pub fn audio_played(&mut self, seconds: f32) {
        self.0.iter_mut().for_each(|sent| sent.played_seconds += seconds);
        self.0.retain(|sent| sent.played_seconds < PATIENCE_SECONDS);
    }
}
