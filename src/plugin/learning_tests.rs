//! MIDI learn. Only the editor can start it, so a host's tests cannot reach it.

use std::sync::Arc;

use nice_plug::prelude::{NoteEvent, Params};

use super::effect::Heeltoe;
use crate::instance::HeeltoeParams;
use crate::parameters::{Key, Scale};
use crate::{MidiMap, MidiTarget, Settings};

fn learning(target: MidiTarget) -> (Heeltoe, Arc<HeeltoeParams>) {
    let params = Arc::new(HeeltoeParams::default());
    let mut plugin = Heeltoe::new(params.clone());
    assert!(plugin.start(48_000.0, 1));
    params.midi.learn(Some(target));
    (plugin, params)
}

fn send(plugin: &mut Heeltoe, messages: &[[u8; 3]]) {
    let events = messages.iter().map(|bytes| NoteEvent::from_midi(0, bytes).unwrap());
    plugin.play(&mut [&mut [0.0; 64]], events);
}

#[test]
fn each_control_learns_the_next_controller_follows_it_and_keeps_it_in_the_project() {
    type Moved = fn(Settings) -> bool;
    let controls: [(MidiTarget, u8, Moved); 8] = [
        (MidiTarget::Pedal, 127, |now| now.pedal_percent == 100.0),
        (MidiTarget::Engage, 127, |now| now.engage),
        (MidiTarget::Bypass, 127, |now| now.bypass),
        (MidiTarget::Shift, 127, |now| now.shift_semitones == 24.0),
        (MidiTarget::Detune, 0, |now| now.detune_cents == -100.0),
        (MidiTarget::Mix, 0, |now| now.mix_percent == 0.0),
        (MidiTarget::Key, 127, |now| now.key == Key::B),
        (MidiTarget::Scale, 11, |now| now.scale == Scale::Minor),
    ];
    for (target, value, moved) in controls {
        let (mut plugin, params) = learning(target);
        send(&mut plugin, &[[0xb0, 7, value], [0xb0, 9, 50]]);
        assert!(moved(params.settings()), "{target:?}");
        assert_eq!(params.midi.learning(), None);

        let reloaded = Arc::new(HeeltoeParams::default());
        reloaded.deserialize_fields(&params.serialize_fields());
        assert_eq!(reloaded.midi.map().controller(target), Some(7));
    }
}

#[test]
fn learning_passes_over_what_no_foot_moved() {
    let (mut plugin, params) = learning(MidiTarget::Mix);
    params.midi.edit(|map| map.channel = Some(1));
    let (bank_select, its_low_half, all_notes_off) = ([0xb0, 0, 1], [0xb0, 32, 1], [0xb0, 123, 0]);
    let (note, other_channel) = ([0x90, 60, 99], [0xb1, 7, 5]);
    send(&mut plugin, &[bank_select, its_low_half, all_notes_off, note, other_channel]);
    assert_eq!(params.midi.learning(), Some(MidiTarget::Mix));
    assert_eq!(params.midi.last_message().unwrap().to_string(), "CC 7 = 5, channel 2");
}

#[test]
fn the_controllers_that_ardour_sends_on_loading_a_project_are_not_learnt() {
    let (mut plugin, params) = learning(MidiTarget::Pedal);
    let flood = (0..128).map(|cc| NoteEvent::MidiCC { timing: 0, channel: 0, cc, value: 0.5 });
    plugin.play(&mut [&mut [0.0; 64]], flood);
    assert_eq!(params.midi.learning(), Some(MidiTarget::Pedal));
    assert_eq!(params.midi.map(), MidiMap::default());
}
