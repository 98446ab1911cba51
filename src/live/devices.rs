//! Finds the system's own audio and MIDI devices: ALSA, Core Audio or WASAPI.

use anyhow::{Context, Result, ensure};
use cpal::traits::{DeviceTrait, HostTrait};
use cpal::{Device, DeviceId, SampleFormat, SupportedStreamConfigRange};

use super::choice;

/// The kinds of sample that can be played, the best first.
pub const SAMPLE_FORMATS: [SampleFormat; 6] = {
    use SampleFormat::*;
    [F32, I32, I24, F64, I16, U8]
};

#[derive(Clone, Copy)]
pub enum Side {
    Input,
    Output,
}

/// A device that opens, and has a kind of sample that can be played.
pub struct Card {
    pub label: String,
    pub device: Device,
    pub formats: Vec<SupportedStreamConfigRange>,
}

/// ALSA has several ways to one card, all of one name: `hw` is the card as it is, and `plughw` converts for it.
struct Way {
    name: String,
    id: String,
    device: Device,
}

impl Way {
    fn to(device: Device) -> Option<Self> {
        let (name, id) = (device.description().ok()?.name().to_owned(), device.id().ok()?.id().to_owned());
        Some(Self { name, id, device })
    }

    /// The other ways mix with other programs, which adds delay, or serve surround sound.
    fn rank(&self) -> usize {
        let direct = ["hw", "plughw"];
        direct.iter().position(|&kind| self.id.split(':').next() == Some(kind)).unwrap_or(direct.len())
    }
}

impl Side {
    pub fn kind(self) -> &'static str {
        ["audio input", "audio output"][self as usize]
    }

    fn ways(self) -> Vec<Way> {
        let faces_this_way = |device: &Device| match self {
            Self::Input => device.supports_input(),
            Self::Output => device.supports_output(),
        };
        cpal::default_host()
            .devices()
            .into_iter()
            .flatten()
            .filter(faces_this_way)
            .filter_map(Way::to)
            .collect()
    }

    /// Each name, with its ids if it has more than one.
    fn list(self) -> Vec<String> {
        let ways = self.ways();
        let line = |name: String| match ways_named(&ways, &name)[..] {
            [_] => name,
            ref ways => {
                format!("{name}  [{}]", ways.iter().map(|way| &*way.id).collect::<Vec<_>>().join(" "))
            }
        };
        names(&ways).into_iter().map(line).collect()
    }

    /// The device with that id, or else the first way that works to the one with that name.
    pub fn open(self, wanted: Option<&str>) -> Result<Card> {
        let (host, kind, ways) = (cpal::default_host(), self.kind(), self.ways());
        let has_namesakes = |way: &Way| ways_named(&ways, &way.name).len() > 1;
        let with_id = |device: Option<Device>| {
            let id = Way::to(device?)?.id;
            ways.iter().find(|way| way.id == id)
        };
        let chosen = match (wanted, self) {
            (None, Self::Input) => Vec::from_iter(with_id(host.default_input_device())),
            (None, Self::Output) => Vec::from_iter(with_id(host.default_output_device())),
            (Some(wanted), _) => match with_id(host.device_by_id(&DeviceId::new(host.id(), wanted))) {
                Some(way) => vec![way],
                None => ways_named(&ways, &choice::by_name(kind, wanted, &names(&ways))?),
            },
        };
        let mut first_failure = None;
        for way in chosen {
            let Way { name, id, .. } = way;
            let label = if has_namesakes(way) { format!("{name} [{id}]") } else { name.clone() };
            match self.formats(&way.device).with_context(|| format!("cannot open the {kind} {label:?}")) {
                Ok(formats) => return Ok(Card { label, device: way.device.clone(), formats }),
                Err(failure) => first_failure = first_failure.or(Some(failure)),
            }
        }
        first_failure
            .map(Err)
            .with_context(|| format!("there is no default {kind}: plug one in, or name one from --list"))?
    }

    fn formats(self, device: &Device) -> Result<Vec<SupportedStreamConfigRange>> {
        let mut formats: Vec<_> = match self {
            Self::Input => device.supported_input_configs()?.collect(),
            Self::Output => device.supported_output_configs()?.collect(),
        };
        formats.retain(|format| SAMPLE_FORMATS.contains(&format.sample_format()));
        let cure = if cfg!(target_os = "linux") { "; its plughw in --list converts them" } else { "" };
        ensure!(
            !formats.is_empty(),
            "its samples are of a kind that cannot be played, such as packed 24-bit{cure}"
        );
        Ok(formats)
    }
}

fn names(ways: &[Way]) -> Vec<String> {
    let mut names = Vec::new();
    for way in ways {
        if !names.contains(&way.name) {
            names.push(way.name.clone());
        }
    }
    names
}

/// The best first.
fn ways_named<'a>(ways: &'a [Way], name: &str) -> Vec<&'a Way> {
    let mut named: Vec<_> = ways.iter().filter(|way| way.name == name).collect();
    named.sort_by_key(|way| way.rank());
    named
}

pub fn midi_inputs() -> Vec<String> {
    let Ok(midi) = midir::MidiInput::new("Heeltoe") else { return Vec::new() };
    midi.ports().iter().filter_map(|port| midi.port_name(port).ok()).collect()
}

pub fn list() -> Vec<(&'static str, Vec<String>)> {
    vec![
        ("Audio inputs", Side::Input.list()),
        ("Audio outputs", Side::Output.list()),
        ("MIDI inputs", midi_inputs()),
    ]
}
