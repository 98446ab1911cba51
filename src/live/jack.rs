//! The ports of a JACK server.

use anyhow::{Context, Result, anyhow, ensure};
use jack::{AudioOut, Client, ClientOptions, LatencyType, LoggerType, MidiOut, PortFlags, PortSpec};

use super::choice;
use super::options::Options;

/// Where the wrapper connects its first output.
const PLAYBACK: &str = "system:playback_1";

/// Ports that were found and checked. Left to itself the wrapper would connect no input.
pub struct Route {
    /// The wrapper's flags, each with its value.
    pub flags: Vec<(&'static str, String)>,
    pub summary: String,
    /// What the server says of the two ports.
    pub delay_ms: f32,
}

pub struct Server(Client);

impl Server {
    pub fn find() -> Result<Self> {
        let open = || Client::new("heeltoe-probe", ClientOptions::NO_START_SERVER);
        let (client, _) = open().map_err(|error| match error {
            jack::Error::LibraryError(_) => anyhow!("JACK is not installed"),
            _ => anyhow!("no JACK server is running"),
        })?;
        // Its errors are for programmers, and would bury ours.
        jack::set_logger(LoggerType::None);
        Ok(Self(client))
    }

    pub fn list(&self) -> Vec<(&'static str, Vec<String>)> {
        vec![
            ("JACK audio inputs", self.sources::<AudioOut>(PortFlags::empty())),
            ("JACK MIDI inputs", self.sources::<MidiOut>(PortFlags::empty())),
        ]
    }

    pub fn route(self, options: &Options) -> Result<Route> {
        ensure!(
            options.output_device.is_none() && options.rate.is_none() && options.buffer.is_none(),
            "JACK sets the output, rate and buffer itself: leave those flags out, or add --backend system"
        );
        ensure!(
            self.0.port_by_name("heeltoe:midi_input").is_none(),
            "another heeltoe live is already playing on this JACK server"
        );
        let input = match &options.input_device {
            Some(wanted) => {
                ensure!(options.input_channel == 1, "a JACK port has one channel: leave --input-channel out");
                choice::by_name("JACK audio input", wanted, &self.sources::<AudioOut>(PortFlags::empty()))?
            }
            None => {
                let (captures, channel) =
                    (self.sources::<AudioOut>(PortFlags::IS_PHYSICAL), options.input_channel);
                let capture = captures.get(usize::from(channel) - 1).cloned();
                capture.with_context(|| format!("JACK has no input {channel}: it has {}", captures.len()))?
            }
        };
        let [all, hardware] =
            [PortFlags::empty(), PortFlags::IS_PHYSICAL].map(|kind| self.sources::<MidiOut>(kind));
        let pedal = choice::pedal(options.midi_device.as_deref(), &all, &hardware)?;

        let (rate, buffer) = (self.0.sample_rate(), self.0.buffer_size());
        let midi = choice::describe_pedal(pedal.as_deref());
        let summary = format!("playing {input} on JACK at {rate} Hz, {buffer} frames at a time, with {midi}");
        let delay =
            self.latency(&input, LatencyType::Capture) + self.latency(PLAYBACK, LatencyType::Playback);
        // The wrapper tells the plugin the rate in its flag, whatever the server's is.
        let mut flags = vec![
            ("backend", "jack".to_owned()),
            ("sample-rate", rate.to_string()),
            ("connect-jack-inputs", input),
        ];
        flags.extend(pedal.map(|port| ("connect-jack-midi-input", port)));
        Ok(Route { flags, summary, delay_ms: 1000.0 * delay as f32 / rate as f32 })
    }

    fn latency(&self, port: &str, side: LatencyType) -> u32 {
        self.0.port_by_name(port).map_or(0, |port| port.get_latency_range(side).1)
    }

    fn sources<Kind: PortSpec + Default>(&self, flags: PortFlags) -> Vec<String> {
        self.0.ports(None, Some(Kind::default().jack_port_type()), flags | PortFlags::IS_OUTPUT)
    }
}
