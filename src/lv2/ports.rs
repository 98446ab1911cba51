//! The two plugins and their ports.
//!
//! Pedalboards store URIs, symbols and indices, so none of them ever changes. The parameters come last, in the
//! table's order, where a new one moves nothing. A new port of any other kind must follow those released before it.

use std::ffi::CStr;

use crate::parameters::Parameter;

pub struct Plugin {
    pub uri: &'static CStr,
    pub name: &'static str,
    pub channels: usize,
}

pub const MOST_CHANNELS: usize = 2;
pub const PLUGINS: [Plugin; 2] = [
    Plugin { uri: c"urn:heeltoe:mono", name: "Heeltoe", channels: 1 },
    Plugin { uri: c"urn:heeltoe:stereo", name: "Heeltoe Stereo", channels: 2 },
];

#[derive(Clone, Copy)]
pub enum Port {
    Input(usize),
    Output(usize),
    Midi,
    /// The host's own bypass. LV2 has it the other way up from the Bypass parameter, so it is a port of its own.
    Enabled,
    /// On while the host exports.
    Freewheel,
    Control(Parameter),
}

impl Plugin {
    /// In the order of their indices.
    pub fn ports(&self) -> impl Iterator<Item = Port> {
        let audio = (0..self.channels).map(Port::Input).chain((0..self.channels).map(Port::Output));
        audio.chain([Port::Midi, Port::Enabled, Port::Freewheel]).chain(Parameter::ALL.map(Port::Control))
    }
}
