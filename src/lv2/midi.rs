//! Reads MIDI out of an atom sequence.

use std::ptr::NonNull;

use lv2_raw::{LV2Atom, LV2AtomEvent, LV2AtomSequenceBody};

use crate::MidiEvent;

/// The numbers that the host has given to two types of atom.
#[derive(Clone, Copy)]
pub struct Types {
    pub sequence: u32,
    pub midi: u32,
}

impl Types {
    /// The messages in `atom`, if it is a sequence. They end at an event that overruns it.
    ///
    /// # Safety
    /// `atom` heads as many bytes as it says, and they outlive the iterator unchanged.
    pub unsafe fn messages(self, atom: NonNull<LV2Atom>) -> impl Iterator<Item = MidiEvent> {
        // SAFETY: the caller vouches for the header and the body.
        let body = unsafe {
            let LV2Atom { size, type_ } = atom.read_unaligned();
            let size = if type_ == self.sequence { size as usize } else { 0 };
            std::slice::from_raw_parts(atom.add(1).cast::<u8>().as_ptr(), size)
        };
        let mut rest = body.get(size_of::<LV2AtomSequenceBody>()..).unwrap_or_default();
        let events = std::iter::from_fn(move || {
            let (header, tail) = rest.split_at_checked(size_of::<LV2AtomEvent>())?;
            // SAFETY: the slice is as long as the type, which holds only integers.
            let event = unsafe { header.as_ptr().cast::<LV2AtomEvent>().read_unaligned() };
            let data = tail.get(..event.body.size as usize)?;
            rest = tail.get(data.len().next_multiple_of(8)..).unwrap_or_default();
            Some((event, data))
        });
        events.filter(move |(event, _)| event.body.type_ == self.midi).filter_map(|(event, data)| {
            let bytes = match *data {
                [status, first, second] => [status, first, second],
                // A program change or channel pressure. Any other message of two bytes has been cut short.
                [status @ 0xc0..=0xdf, only] => [status, only, 0],
                _ => return None,
            };
            Some(MidiEvent { frame: usize::try_from(event.time_in_frames).unwrap_or(0), bytes })
        })
    }
}
