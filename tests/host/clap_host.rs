use std::ffi::CString;
use std::sync::LazyLock;

use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::events::event_types::{MidiEvent, ParamValueEvent};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clack_host::process::StartedPluginAudioProcessor;

use crate::heap;
use crate::host::{BLOCK, Cue, Event, Host, plugin_path};
use crate::released::positions;

// SAFETY: the library is our own plugin, and stays loaded for good.
static ENTRY: LazyLock<PluginEntry> = LazyLock::new(|| unsafe { PluginEntry::load(plugin_path()) }.unwrap());

pub struct Clap {
    processor: Option<StartedPluginAudioProcessor<()>>,
    pub instance: PluginInstance<()>,
    pub params: Vec<Param>,
    /// The values that the plugin has sent out.
    pub sent: Vec<ParamValueEvent>,
}

pub struct Param {
    pub id: ClapId,
    pub name: String,
    pub group: String,
    pub top: f64,
    pub flags: ParamInfoFlags,
}

impl Clap {
    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> E {
        self.instance.plugin_shared_handle().get_extension().unwrap()
    }

    pub fn param(&self, name: &str) -> &Param {
        self.params.iter().find(|param| param.name == name).expect(name)
    }

    pub fn parse(&mut self, name: &str, text: &str) -> Option<f64> {
        let (id, text) = (self.param(name).id, CString::new(text).unwrap());
        self.extension::<PluginParams>().text_to_value(&self.instance.plugin_handle(), id, &text)
    }

    pub fn format(&mut self, name: &str, value: f64) -> String {
        let (id, params, mut buffer) = (self.param(name).id, self.extension::<PluginParams>(), [0; 64]);
        let text = params.value_to_text(&self.instance.plugin_handle(), id, value, &mut buffer).unwrap();
        String::from_utf8_lossy(text).into()
    }

    /// All that the host is told of each parameter, with texts along its range and what they are read back as.
    pub fn describe_parameters(&mut self) -> Vec<String> {
        let count = self.params.len();
        let describe = |index: usize| {
            let (params, mut buffer) = (self.extension::<PluginParams>(), ParamInfoBuffer::new());
            let info = params.get_info(&self.instance.plugin_handle(), index as u32, &mut buffer).unwrap();
            let (low, default) = (info.min_value, info.default_value);
            let Param { id, name, group, top, flags } = &self.params[index];
            let (id, name, top, bits) = (id.get(), name.clone(), *top, flags.bits());
            let steps = if flags.contains(ParamInfoFlags::IS_STEPPED) { top as usize } else { 0 };
            let mut lines = vec![format!(
                "{id} {name:?} in {group:?}, {low} to {top}, default {default:.5}, flags {bits:#x}"
            )];
            for value in positions(steps).map(|position| position * top) {
                let text = self.format(&name, value);
                lines.push(format!("  {value:.3} {text:?} {:.4}", self.parse(&name, &text).expect(&text)));
            }
            lines.join("\n")
        };
        (0..count).map(describe).collect()
    }

    /// Loads a stream as it is, with no length put in front.
    pub fn load_stream(&mut self, mut stream: &[u8]) -> bool {
        self.extension::<PluginState>().load(&self.instance.plugin_handle(), &mut stream).is_ok()
    }

    fn stop(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }
}

impl Drop for Clap {
    fn drop(&mut self) {
        self.stop();
    }
}

impl Host for Clap {
    fn open(inputs: usize, outputs: usize) -> Self {
        let info = HostInfo::new("Heeltoe tests", "", "", "1").unwrap();
        let mut instance =
            PluginInstance::new(|_| (), |_| (), &ENTRY, c"org.heeltoe.heeltoe", &info).unwrap();
        let plugin = instance.plugin_handle();

        let layouts: PluginAudioPortsConfig = plugin.get_extension().unwrap();
        let layout = (0..layouts.count(&plugin)).find_map(|index| {
            let mut buffer = AudioPortsConfigBuffer::new();
            let layout = layouts.get(&plugin, index, &mut buffer)?;
            let channels = [layout.main_input?, layout.main_output?].map(|port| port.channel_count as usize);
            (channels == [inputs, outputs]).then_some(layout.id)
        });
        layouts.select(&plugin, layout.expect("a layout with those channels")).unwrap();

        let extension: PluginParams = plugin.get_extension().unwrap();
        let describe = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = extension.get_info(&plugin, index, &mut buffer).unwrap();
            let [name, group] = [info.name, info.module].map(|text| String::from_utf8_lossy(text).into());
            Param { id: info.id, name, group, top: info.max_value, flags: info.flags }
        };
        let params = (0..extension.count(&plugin)).map(describe).collect();
        Self { processor: None, instance, params, sent: Vec::new() }
    }

    fn start(&mut self, rate: f32) {
        self.stop();
        let configuration = PluginAudioConfiguration {
            sample_rate: rate.into(),
            min_frames_count: 1,
            max_frames_count: BLOCK as u32,
        };
        let stopped = self.instance.activate(|_, _| (), configuration).unwrap();
        self.processor = Some(stopped.start_processing().unwrap());
    }

    fn set_offline(&mut self, offline: bool) {
        let mode = if offline { RenderMode::Offline } else { RenderMode::Realtime };
        self.extension::<PluginRender>().set(&self.instance.plugin_handle(), mode).unwrap();
    }

    fn reset(&mut self) {
        self.processor.as_mut().unwrap().reset();
    }

    fn process(&mut self, input: &mut [Vec<f32>], output: &mut [Vec<f32>], cues: &[Cue]) -> usize {
        let mut events = EventBuffer::new();
        for &(frame, event) in cues {
            let (name, value) = match event {
                Event::Set(name, text) => (name, self.parse(name, text).expect(text)),
                Event::Raw(name, value) => (name, value),
                Event::Midi(bytes) => {
                    events.push(&MidiEvent::new(frame as u32, 0, bytes));
                    continue;
                }
            };
            events.push(&ParamValueEvent::new(frame as u32, self.param(name).id, Pckn::match_all(), value));
        }
        let [mut input_ports, mut output_ports] = [(); 2].map(|()| AudioPorts::with_capacity(2, 1));
        let channels = AudioPortBufferType::f32_input_only(input.iter_mut().map(InputChannel::variable));
        let input = input_ports.with_input_buffers([AudioPortBuffer { latency: 0, channels }]);
        let channels = AudioPortBufferType::f32_output_only(output.iter_mut().map(Vec::as_mut_slice));
        let mut output = output_ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]);
        let processor = self.processor.as_mut().unwrap();
        let mut sent = EventBuffer::with_capacity(64);
        let calls = heap::calls_during(|| {
            processor
                .process(&input, &mut output, &events.as_input(), &mut sent.as_output(), None, None)
                .unwrap();
        });
        self.sent.extend(sent.iter().filter_map(|event| event.as_event::<ParamValueEvent>()));
        calls
    }

    fn save(&mut self) -> Vec<u8> {
        let mut stream = Vec::new();
        self.extension::<PluginState>().save(&self.instance.plugin_handle(), &mut stream).unwrap();
        stream.split_off(size_of::<u64>())
    }

    fn load(&mut self, state: &[u8]) -> bool {
        self.load_stream(&[&(state.len() as u64).to_le_bytes(), state].concat())
    }

    fn shown(&mut self, name: &str) -> String {
        let id = self.param(name).id;
        let value = self.extension::<PluginParams>().get_value(&self.instance.plugin_handle(), id).unwrap();
        self.format(name, value)
    }

    fn told(&mut self, name: &str) -> Option<f64> {
        let id = self.param(name).id;
        self.sent.iter().rfind(|event| event.param_id() == Some(id)).map(ParamValueEvent::value)
    }

    fn latency(&mut self) -> u32 {
        self.extension::<PluginLatency>().get(&self.instance.plugin_handle())
    }

    fn tail(&mut self) -> u32 {
        match self.extension::<PluginTail>().get(&self.processor.as_mut().unwrap().plugin_handle()) {
            TailLength::Finite(frames) => frames,
            TailLength::Infinite => u32::MAX,
        }
    }
}
