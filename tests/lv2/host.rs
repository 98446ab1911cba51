//! A host that finds the ports where the bundle's description says that they are.

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::LazyLock;

use libloading::Library;
use lv2_raw::{LV2Descriptor, LV2Feature, LV2Handle, LV2UridMap};

use crate::bundle::{Bundle, Facts, library};
use crate::heap;
use crate::signal::{RATE, ms, note};

pub const SEQUENCE: u32 = 7;
pub const MIDI: u32 = 8;

// SAFETY: the library runs no code of its own as it loads.
static LIBRARY: LazyLock<Library> = LazyLock::new(|| unsafe { Library::new(library()) }.unwrap());

pub fn descriptors() -> impl Iterator<Item = (&'static str, &'static LV2Descriptor)> {
    // SAFETY: this is the type of LV2's entry point, whose descriptors and their URIs last as the library does.
    unsafe {
        let entry =
            LIBRARY.get::<extern "C" fn(u32) -> Option<&'static LV2Descriptor>>(b"lv2_descriptor").unwrap();
        (0..)
            .map_while(move |index| entry(index))
            .map(|plugin| (CStr::from_ptr(plugin.uri).to_str().unwrap(), plugin))
    }
}

extern "C" fn map(_: *mut c_void, uri: *const c_char) -> u32 {
    // SAFETY: the plugin passes a C string.
    match unsafe { CStr::from_ptr(uri) }.to_bytes() {
        b"http://lv2plug.in/ns/ext/atom#Sequence" => SEQUENCE,
        b"http://lv2plug.in/ns/ext/midi#MidiEvent" => MIDI,
        _ => 1,
    }
}

/// An atom sequence of events, each a frame, a type and its bytes.
pub fn sequence(events: &[(i64, u32, &[u8])]) -> Vec<u8> {
    let mut body = vec![0; 8];
    for &(frame, kind, bytes) in events {
        body.extend(
            [&frame.to_ne_bytes()[..], &(bytes.len() as u32).to_ne_bytes(), &kind.to_ne_bytes(), bytes]
                .concat(),
        );
        body.resize(body.len().next_multiple_of(8), 0);
    }
    [&(body.len() as u32).to_ne_bytes()[..], &SEQUENCE.to_ne_bytes(), &body].concat()
}

pub struct Host {
    plugin: &'static LV2Descriptor,
    handle: LV2Handle,
    ports: Vec<(Facts, Cell<f32>)>,
}

impl Host {
    pub fn new(uri: &str) -> Self {
        let mut map = LV2UridMap { handle: ptr::null_mut(), map };
        let map =
            LV2Feature { uri: c"http://lv2plug.in/ns/ext/urid#map".as_ptr(), data: (&raw mut map).cast() };
        let other = LV2Feature { uri: c"urn:other".as_ptr(), data: ptr::null_mut() };
        let host = Self::bare(uri, RATE.into(), &[&other, &map, ptr::null()]).unwrap();
        for (port, _) in &host.ports {
            port.number("lv2:default").inspect(|&default| host.set(port.symbol(), default));
        }
        host
    }

    /// With no port connected.
    pub fn bare(uri: &str, rate: f64, features: &[*const LV2Feature]) -> Option<Self> {
        let (_, plugin) = descriptors().find(|&(other, _)| other == uri).unwrap();
        let handle = (plugin.instantiate)(plugin, rate, c"/".as_ptr(), features.as_ptr());
        let ports =
            Bundle::new().ports("heeltoe.ttl", uri).into_iter().map(|port| (port, Cell::new(0.0))).collect();
        (!handle.is_null()).then(|| Self { plugin, handle, ports }).inspect(Self::activate)
    }

    pub fn activate(&self) {
        self.plugin.activate.unwrap()(self.handle);
    }

    fn port(&self, symbol: &str) -> &(Facts, Cell<f32>) {
        self.ports.iter().find(|(port, _)| port.symbol() == symbol).expect(symbol)
    }

    fn connect<T>(&self, symbol: &str, place: *const T) {
        let index = self.port(symbol).0.number("lv2:index").unwrap() as u32;
        (self.plugin.connect_port)(self.handle, index, place.cast_mut().cast());
    }

    pub fn set(&self, symbol: &str, value: f32) {
        let (_, place) = self.port(symbol);
        place.set(value);
        self.connect(symbol, place.as_ptr());
    }

    /// Plays one block, with each buffer connected to the ports beside it, and asserts that nothing allocates.
    pub fn run(&self, buffers: &mut [(&mut [f32], &[&str])], atom: &[u8]) {
        let frames = buffers[0].0.len() as u32;
        for (buffer, symbols) in buffers {
            let place = buffer.as_mut_ptr();
            symbols.iter().for_each(|symbol| self.connect(symbol, place));
        }
        self.connect("midi", if atom.is_empty() { ptr::null() } else { atom.as_ptr() });
        let calls = heap::calls_during(|| (self.plugin.run)(self.handle, frames));
        assert!(!heap::IS_WATCHED || calls == 0, "{calls} calls to the allocator");
    }

    /// One block through the mono plugin.
    pub fn play(&self, mut input: Vec<f32>, atom: &[u8]) -> Vec<f32> {
        let mut output = vec![f32::NAN; input.len()];
        self.run(&mut [(&mut input, &["in"]), (&mut output, &["out"])], atom);
        output
    }

    /// The test note, once `midi` has settled.
    pub fn hear(&self, midi: &[&[u8]]) -> Vec<f32> {
        let events: Vec<_> = midi.iter().map(|&bytes| (0, MIDI, bytes)).collect();
        self.play(note(ms(600)), &sequence(&events)).split_off(ms(350))
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        (self.plugin.cleanup)(self.handle);
    }
}
