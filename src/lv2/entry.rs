//! The functions that a host calls. LV2 has it pass only handles that it was given and has not cleaned up, and
//! make one call on each at a time.

use std::ffi::{CStr, c_char, c_void};
use std::ptr;

use lv2_raw::{LV2Descriptor, LV2Feature, LV2Handle, LV2UridMap};

use super::instance::Instance;
use super::midi::Types;
use super::ports::PLUGINS;

struct Descriptors([LV2Descriptor; PLUGINS.len()]);

// SAFETY: their pointers are to constant text and to functions.
unsafe impl Sync for Descriptors {}

static DESCRIPTORS: Descriptors = Descriptors([descriptor::<0>(), descriptor::<1>()]);

#[unsafe(no_mangle)]
extern "C" fn lv2_descriptor(index: u32) -> *const LV2Descriptor {
    DESCRIPTORS.0.get(index as usize).map_or(ptr::null(), ptr::from_ref)
}

const fn descriptor<const PLUGIN: usize>() -> LV2Descriptor {
    LV2Descriptor {
        uri: PLUGINS[PLUGIN].uri.as_ptr(),
        instantiate: instantiate::<PLUGIN>,
        connect_port,
        activate: Some(activate),
        run,
        deactivate: None,
        cleanup,
        // Some hosts call it without looking whether it is there.
        extension_data: Some(no_extension),
    }
}

extern "C" fn instantiate<const PLUGIN: usize>(
    _: *const LV2Descriptor,
    sample_rate: f64,
    _bundle: *const c_char,
    features: *const *const LV2Feature,
) -> LV2Handle {
    // SAFETY: the list is the host's, as LV2 defines it.
    let types = unsafe { uri_map(features) }.map(|map| {
        let number = |uri: &CStr| (map.map)(map.handle, uri.as_ptr());
        Types {
            sequence: number(c"http://lv2plug.in/ns/ext/atom#Sequence"),
            midi: number(c"http://lv2plug.in/ns/ext/midi#MidiEvent"),
        }
    });
    let instance = Instance::new(&PLUGINS[PLUGIN], sample_rate as f32, types);
    instance.map_or(ptr::null_mut(), |instance| Box::into_raw(Box::new(instance)).cast())
}

/// # Safety
/// `features` is null, or a list of features that ends with a null.
unsafe fn uri_map<'a>(features: *const *const LV2Feature) -> Option<&'a LV2UridMap> {
    // SAFETY: as the caller vouches. The data of the feature with this URI is a map.
    unsafe {
        features.as_ref()?;
        let mut listed = (0..).map_while(|index| features.add(index).read().as_ref());
        let feature =
            listed.find(|feature| CStr::from_ptr(feature.uri) == c"http://lv2plug.in/ns/ext/urid#map")?;
        feature.data.cast::<LV2UridMap>().as_ref()
    }
}

extern "C" fn connect_port(handle: LV2Handle, index: u32, place: *mut c_void) {
    // SAFETY: the handle is a live instance, in no other call.
    unsafe { &mut *handle.cast::<Instance>() }.connect(index as usize, place);
}

extern "C" fn activate(handle: LV2Handle) {
    // SAFETY: the handle is a live instance, in no other call.
    unsafe { &mut *handle.cast::<Instance>() }.reset();
}

extern "C" fn run(handle: LV2Handle, frames: u32) {
    // SAFETY: the handle is a live instance, in no other call, and the host has filled the ports that it connected.
    unsafe { (*handle.cast::<Instance>()).run(frames as usize) };
}

extern "C" fn cleanup(handle: LV2Handle) {
    // SAFETY: the handle came from a box in `instantiate`, and is not used again.
    drop(unsafe { Box::from_raw(handle.cast::<Instance>()) });
}

extern "C" fn no_extension(_uri: *const c_char) -> *const c_void {
    ptr::null()
}
