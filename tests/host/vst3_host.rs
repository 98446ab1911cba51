//! Just enough of a VST3 host. Every call into the plugin passes pointers to live values of the types that
//! the interface declares, and every callback gets the same from the plugin.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::ptr::null_mut;
use std::sync::LazyLock;

use libloading::Library;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper, Interface};

use crate::heap;
use crate::host::{BLOCK, Cue, Event, Host, plugin_path};
use crate::released::positions;

/// MIDI reaches a VST3 as hidden parameters: 128 controllers, pressure and this, on each channel.
pub const PITCH_BEND: u8 = 129;

// SAFETY: the library is our own plugin, and stays loaded for good.
static LIBRARY: LazyLock<Library> = LazyLock::new(|| unsafe { Library::new(plugin_path()) }.unwrap());

pub struct Vst3 {
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    controller: ComPtr<IEditController>,
    active: bool,
    /// Changes to send with the next block, ahead of its cues.
    pending: Vec<Change>,
}

impl Vst3 {
    /// Sends every parameter's value back with the next block, hidden ones too, as Ardour does on loading.
    pub fn echo_all_parameters(&mut self) -> usize {
        // SAFETY: see the top of the file.
        let echo = |id| Change { id, frame: 0, value: unsafe { self.controller.getParamNormalized(id) } };
        self.pending = self.parameters().map(|info| echo(info.id)).collect();
        self.pending.len()
    }

    /// All that the host is told of each parameter, with texts along its range and what they are read back as.
    pub fn describe_parameters(&self) -> Vec<String> {
        let describe = |info: ParameterInfo| {
            let ParameterInfo { id, stepCount: steps, defaultNormalizedValue: default, flags, .. } = info;
            let [name, short, units] = [info.title, info.shortTitle, info.units].map(|wide| text(&wide));
            let group = self.unit_name(info.unitId);
            let mut lines = vec![format!(
                "{id} {name:?} or {short:?} in {group:?}, {units:?}, {steps} steps, default {default:.5}, flags {flags:#x}"
            )];
            for position in positions(steps as usize) {
                let (mut shown, mut read) = ([0; 128], 0.0);
                // SAFETY: see the top of the file.
                let plain = unsafe {
                    check(self.controller.getParamStringByValue(id, position, &mut shown));
                    check(self.controller.getParamValueByString(id, shown.as_mut_ptr(), &mut read));
                    self.controller.normalizedParamToPlain(id, position)
                };
                lines.push(format!("  {position:.3} {plain:.2} {:?} {read:.4}", text(&shown)));
            }
            lines.join("\n")
        };
        let visible = |info: &ParameterInfo| info.flags & ParameterInfo_::ParameterFlags_::kIsHidden == 0;
        self.parameters().take_while(visible).map(describe).collect()
    }

    fn unit_name(&self, id: UnitID) -> String {
        let units = self.controller.cast::<IUnitInfo>().unwrap();
        // SAFETY: see the top of the file. Zeros are a valid `UnitInfo`.
        let named = (0..unsafe { units.getUnitCount() }).find_map(|index| unsafe {
            let mut info = std::mem::zeroed();
            check(units.getUnitInfo(index, &mut info));
            (info.id == id).then(|| text(&info.name))
        });
        named.unwrap_or_default()
    }

    pub fn send_controller(&mut self, channel: u8, number: u8, value: f64) {
        self.pending.push(self.controller_change(0, channel, number, value));
    }

    fn controller_change(&self, frame: usize, channel: u8, number: u8, value: f64) -> Change {
        let (mapping, mut id) = (self.controller.cast::<IMidiMapping>().unwrap(), 0);
        // SAFETY: see the top of the file.
        check(unsafe { mapping.getMidiControllerAssignment(0, channel.into(), number.into(), &mut id) });
        Change { id, frame, value }
    }

    fn change(&self, (frame, event): Cue) -> Change {
        match event {
            Event::Set(name, text) => {
                let mut text: Vec<TChar> = text.encode_utf16().chain([0]).collect();
                let (id, mut value) = (self.parameter(name).id, 0.0);
                // SAFETY: see the top of the file.
                check(unsafe { self.controller.getParamValueByString(id, text.as_mut_ptr(), &mut value) });
                Change { id, frame, value }
            }
            Event::Raw(name, value) => Change { id: self.parameter(name).id, frame, value },
            Event::Midi([status @ 0xb0..=0xbf, number, value]) => {
                self.controller_change(frame, status & 15, number, f64::from(value) / 127.0)
            }
            Event::Midi([status @ 0xe0..=0xef, low, high]) => {
                let value = (f64::from(high) * 128.0 + f64::from(low)) / 16383.0;
                self.controller_change(frame, status & 15, PITCH_BEND, value)
            }
            Event::Midi(bytes) => panic!("VST3 does not deliver {bytes:?}"),
        }
    }

    fn parameters(&self) -> impl Iterator<Item = ParameterInfo> {
        // SAFETY: see the top of the file. Zeros are a valid `ParameterInfo`.
        unsafe {
            (0..self.controller.getParameterCount()).map(|index| {
                let mut info = std::mem::zeroed();
                check(self.controller.getParameterInfo(index, &mut info));
                info
            })
        }
    }

    fn parameter(&self, name: &str) -> ParameterInfo {
        self.parameters().find(|info| text(&info.title) == name).expect(name)
    }

    fn stop(&mut self) {
        if std::mem::take(&mut self.active) {
            // SAFETY: see the top of the file.
            unsafe {
                self.processor.setProcessing(0);
                self.component.setActive(0);
            }
        }
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        self.stop();
        // SAFETY: see the top of the file.
        unsafe { self.component.terminate() };
    }
}

impl Host for Vst3 {
    fn open(inputs: usize, outputs: usize) -> Self {
        // SAFETY: see the top of the file. Both pointers come with a reference that the `ComPtr` takes over.
        unsafe {
            let entry =
                LIBRARY.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory").unwrap();
            let factory = ComPtr::from_raw(entry()).unwrap();
            let (mut class, mut object) = (std::mem::zeroed(), null_mut());
            check(factory.getClassInfo(0, &mut class));
            check(factory.createInstance(class.cid.as_ptr(), IComponent::IID.as_ptr().cast(), &mut object));
            let component = ComPtr::<IComponent>::from_raw(object.cast()).unwrap();
            check(component.initialize(null_mut()));
            let processor = component.cast::<IAudioProcessor>().unwrap();
            let [mut input, mut output] = [inputs, outputs]
                .map(|count| if count == 1 { SpeakerArr::kMono } else { SpeakerArr::kStereo });
            check(processor.setBusArrangements(&mut input, 1, &mut output, 1));
            Self {
                controller: component.cast().unwrap(),
                component,
                processor,
                active: false,
                pending: Vec::new(),
            }
        }
    }

    fn start(&mut self, rate: f32) {
        self.stop();
        let mut setup = ProcessSetup {
            processMode: 0,
            symbolicSampleSize: 0,
            maxSamplesPerBlock: BLOCK as i32,
            sampleRate: rate.into(),
        };
        // SAFETY: see the top of the file.
        unsafe {
            check(self.processor.setupProcessing(&mut setup));
            check(self.component.setActive(1));
            check(self.processor.setProcessing(1));
        }
        self.active = true;
    }

    fn process(&mut self, input: &mut [Vec<f32>], output: &mut [Vec<f32>], cues: &[Cue]) -> usize {
        let changes =
            std::mem::take(&mut self.pending).into_iter().chain(cues.iter().map(|&cue| self.change(cue)));
        let changes = ComWrapper::new(Changes(changes.map(ComWrapper::new).collect()));
        let frames = input[0].len();
        let mut pointers = [input, output].map(|bus| bus.iter_mut().map(Vec::as_mut_ptr).collect::<Vec<_>>());
        let [mut input, mut output] = pointers.each_mut().map(|channels| AudioBusBuffers {
            numChannels: channels.len() as i32,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() },
        });
        let mut data = ProcessData {
            processMode: 0,
            symbolicSampleSize: 0,
            numSamples: frames as i32,
            numInputs: 1,
            numOutputs: 1,
            inputs: &mut input,
            outputs: &mut output,
            inputParameterChanges: changes.as_com_ref().unwrap().as_ptr(),
            outputParameterChanges: null_mut(),
            inputEvents: null_mut(),
            outputEvents: null_mut(),
            processContext: null_mut(),
        };
        // SAFETY: see the top of the file.
        heap::calls_during(|| check(unsafe { self.processor.process(&mut data) }))
    }

    fn save(&mut self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream::default());
        // SAFETY: see the top of the file.
        check(unsafe { self.component.getState(stream.as_com_ref().unwrap().as_ptr()) });
        stream.0.take().into_inner()
    }

    fn load(&mut self, state: &[u8]) -> bool {
        let stream = ComWrapper::new(Stream(Cursor::new(state.to_vec()).into()));
        // SAFETY: see the top of the file.
        unsafe { self.component.setState(stream.as_com_ref().unwrap().as_ptr()) == kResultOk }
    }

    fn shown(&mut self, name: &str) -> String {
        let (ParameterInfo { id, units, .. }, mut shown) = (self.parameter(name), [0; 128]);
        // SAFETY: see the top of the file.
        check(unsafe {
            self.controller.getParamStringByValue(id, self.controller.getParamNormalized(id), &mut shown)
        });
        text(&shown) + &text(&units)
    }

    fn latency(&mut self) -> u32 {
        // SAFETY: see the top of the file.
        unsafe { self.processor.getLatencySamples() }
    }

    fn tail(&mut self) -> u32 {
        // SAFETY: see the top of the file.
        unsafe { self.processor.getTailSamples() }
    }
}

#[track_caller]
fn check(result: tresult) {
    assert_eq!(result, kResultOk);
}

fn text(wide: &String128) -> String {
    String::from_utf16_lossy(wide.split(|&unit| unit == 0).next().unwrap())
}

/// A parameter's queue, with one point in it.
struct Change {
    id: ParamID,
    frame: usize,
    value: f64,
}

impl Class for Change {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Change {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id
    }

    unsafe fn getPointCount(&self) -> i32 {
        1
    }

    unsafe fn getPoint(&self, _: i32, frame: *mut i32, value: *mut f64) -> tresult {
        // SAFETY: see the top of the file.
        unsafe { (*frame, *value) = (self.frame as i32, self.value) };
        kResultOk
    }

    unsafe fn addPoint(&self, _: i32, _: f64, _: *mut i32) -> tresult {
        kNotImplemented
    }
}

struct Changes(Vec<ComWrapper<Change>>);

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        self.0[index as usize].as_com_ref().unwrap().as_ptr()
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        null_mut()
    }
}

#[derive(Default)]
struct Stream(RefCell<Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, size: i32, done: *mut i32) -> tresult {
        // SAFETY: see the top of the file. The buffer is cleared first, as it may be uninitialised.
        unsafe {
            buffer.cast::<u8>().write_bytes(0, size as usize);
            let buffer = std::slice::from_raw_parts_mut(buffer.cast(), size as usize);
            *done = self.0.borrow_mut().read(buffer).unwrap() as i32;
        }
        kResultOk
    }

    unsafe fn write(&self, buffer: *mut c_void, size: i32, done: *mut i32) -> tresult {
        // SAFETY: see the top of the file.
        unsafe {
            *done =
                self.0.borrow_mut().write(std::slice::from_raw_parts(buffer.cast(), size as usize)).unwrap()
                    as i32;
        }
        kResultOk
    }

    unsafe fn seek(&self, offset: i64, mode: i32, result: *mut i64) -> tresult {
        let to =
            [SeekFrom::Start(offset as u64), SeekFrom::Current(offset), SeekFrom::End(offset)][mode as usize];
        let position = self.0.borrow_mut().seek(to).unwrap();
        // SAFETY: see the top of the file. This pointer may be null.
        if let Some(result) = unsafe { result.as_mut() } {
            *result = position as i64;
        }
        kResultOk
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        // SAFETY: the same pointer is passed on.
        unsafe { self.seek(0, 1, position) }
    }
}
