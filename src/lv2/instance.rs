//! One plugin in a host: the places that its ports are connected to, and the processor between them.

use std::ffi::c_void;
use std::ops::Range;
use std::ptr::NonNull;

use lv2_raw::LV2Atom;

use super::midi::Types;
use super::ports::{MOST_CHANNELS, Plugin, Port};
use crate::parameters::{Kind, Parameter};
use crate::{MidiEvent, Processor, Settings};

/// Frames copied aside at a time, since a host may give any input and any output the same memory.
const PIECE: usize = 256;

/// None while a port is not connected.
type Place = Option<NonNull<f32>>;

pub struct Instance {
    plugin: &'static Plugin,
    processor: Processor,
    /// None in a host that cannot name types, and so sends no MIDI.
    types: Option<Types>,
    inputs: [Place; MOST_CHANNELS],
    outputs: [Place; MOST_CHANNELS],
    midi: Option<NonNull<LV2Atom>>,
    enabled: Place,
    freewheel: Place,
    controls: [Place; Parameter::COUNT],
    piece: [[f32; PIECE]; MOST_CHANNELS],
}

impl Instance {
    pub fn new(plugin: &'static Plugin, sample_rate: f32, types: Option<Types>) -> Option<Self> {
        Some(Self {
            plugin,
            processor: Processor::new(sample_rate, plugin.channels).ok()?,
            types,
            inputs: [None; _],
            outputs: [None; _],
            midi: None,
            enabled: None,
            freewheel: None,
            controls: [None; _],
            piece: [[0.0; _]; _],
        })
    }

    pub fn connect(&mut self, index: usize, place: *mut c_void) {
        let numbers = NonNull::new(place.cast());
        match self.plugin.ports().nth(index) {
            Some(Port::Input(channel)) => self.inputs[channel] = numbers,
            Some(Port::Output(channel)) => self.outputs[channel] = numbers,
            Some(Port::Midi) => self.midi = NonNull::new(place.cast()),
            Some(Port::Enabled) => self.enabled = numbers,
            Some(Port::Freewheel) => self.freewheel = numbers,
            Some(Port::Control(parameter)) => self.controls[parameter.index()] = numbers,
            None => (),
        }
    }

    pub fn reset(&mut self) {
        self.processor.reset();
    }

    /// # Safety
    /// Each connected port holds what its type says: one number, `frames` samples, or an atom.
    pub unsafe fn run(&mut self, frames: usize) {
        // SAFETY: the caller vouches for the ports, and no range below goes past `frames`.
        unsafe {
            self.read_controls();
            let mut done = 0;
            for event in self.types.zip(self.midi).into_iter().flat_map(|(types, atom)| types.messages(atom))
            {
                let until = event.frame.clamp(done, frames);
                self.play(done..until);
                self.processor.process(&mut [[0.0; 0]], &[MidiEvent { frame: 0, ..event }]);
                done = until;
            }
            self.play(done..frames);
        }
    }

    /// # Safety
    /// Each connected control port holds a number.
    unsafe fn read_controls(&mut self) {
        // SAFETY: as the caller vouches.
        let read = |place: Place| place.map(|place| unsafe { place.read() });
        let mut settings = Settings::default();
        for (parameter, place) in Parameter::ALL.into_iter().zip(self.controls) {
            let Some(value) = read(place) else { continue };
            // In LV2 a switch is on at any value over zero.
            let value = if let Kind::Switch = parameter.kind() { (value > 0.0).into() } else { value };
            parameter.set(&mut settings, parameter.clamp(value));
        }
        settings.bypass |= read(self.enabled).is_some_and(|enabled| enabled <= 0.0);
        self.processor.set_offline(read(self.freewheel).is_some_and(|freewheel| freewheel > 0.0));
        self.processor.set_settings(&settings);
    }

    /// # Safety
    /// Each connected audio port holds `frames`.
    unsafe fn play(&mut self, frames: Range<usize>) {
        for start in frames.clone().step_by(PIECE) {
            let count = PIECE.min(frames.end - start);
            let mut sides = self.piece.each_mut().map(|side| &mut side[..count]);
            let sides = &mut sides[..self.plugin.channels];
            for (side, input) in sides.iter_mut().zip(self.inputs) {
                match input {
                    // SAFETY: as the caller vouches, and the piece is ours alone.
                    Some(input) => unsafe {
                        input.add(start).as_ptr().copy_to_nonoverlapping(side.as_mut_ptr(), count)
                    },
                    None => side.fill(0.0),
                }
            }
            self.processor.process(sides, &[]);
            for (side, output) in sides.iter().zip(self.outputs) {
                let Some(output) = output else { continue };
                // SAFETY: the same.
                unsafe { output.add(start).as_ptr().copy_from_nonoverlapping(side.as_ptr(), count) };
            }
        }
    }
}
