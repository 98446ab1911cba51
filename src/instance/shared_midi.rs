//! The MIDI map, learning and monitoring, shared between threads without a lock.

use std::fmt;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicU32, AtomicU64};

use crate::control::Message;
use crate::{MidiMap, MidiTarget};

/// Stands for `None` in a byte.
const NONE: u8 = u8::MAX;
/// All ones are a controller that cannot be assigned, and so stand for none.
const CONTROLLER_BITS: usize = 7;
const _: () = assert!(MidiTarget::ALL.len() * CONTROLLER_BITS <= 64);
/// Floorboards send this and its fine half ahead of a program change, unasked.
const BANK_SELECT: u8 = 0;

/// The MIDI set-up of one instance.
pub struct SharedMidi {
    /// [`CONTROLLER_BITS`] for each target's controller.
    controllers: AtomicU64,
    /// A byte each for the channel, the two switches, heel and toe.
    options: AtomicU32,
    learning: AtomicU8,
    raw_pedal: AtomicU8,
    /// The count of messages, above the last one's three bytes.
    last_message: AtomicU64,
    /// A bit for each of the controllers under 32 that has been heard.
    coarse_heard: AtomicU32,
    watcher: OnceLock<Box<dyn Fn() + Send + Sync>>,
}

impl Default for SharedMidi {
    fn default() -> Self {
        let (controllers, options) = pack(&MidiMap::default());
        Self {
            controllers: controllers.into(),
            options: options.into(),
            learning: NONE.into(),
            raw_pedal: NONE.into(),
            last_message: 0.into(),
            coarse_heard: 0.into(),
            watcher: OnceLock::new(),
        }
    }
}

impl SharedMidi {
    /// Which messages move what.
    pub fn map(&self) -> MidiMap {
        let [channel, switches, heel, toe] = self.options.load(Relaxed).to_le_bytes();
        let mut map = MidiMap::default();
        map.channel = Some(channel).filter(|&channel| channel != NONE);
        (map.engage_latches, map.programs) = (switches & 1 != 0, switches & 2 != 0);
        (map.pedal_heel, map.pedal_toe) = (heel, toe);
        let controllers = self.controllers.load(Relaxed);
        for target in MidiTarget::ALL {
            map.assign(target, Some((controllers >> (target as usize * CONTROLLER_BITS)) as u8 & 127));
        }
        map
    }

    /// Writes only the half that changed, so that learning and a change of channel cannot undo each other.
    pub fn edit(&self, change: impl FnOnce(&mut MidiMap)) {
        let mut map = self.map();
        let before = pack(&map);
        change(&mut map);
        let (controllers, options) = pack(&map);
        if controllers != before.0 {
            self.controllers.store(controllers, Relaxed);
        }
        if options != before.1 {
            self.options.store(options, Relaxed);
        }
        if let Some(watcher) = self.watcher.get().filter(|_| (controllers, options) != before) {
            watcher();
        }
    }

    /// `edited` is called after each edit that changes something, from the audio thread too. The first one stays.
    pub fn watch(&self, edited: impl Fn() + Send + Sync + 'static) {
        self.watcher.get_or_init(|| Box::new(edited));
    }

    /// Takes a project's set-up, which is no edit.
    pub(super) fn load(&self, map: &MidiMap) {
        let (controllers, options) = pack(map);
        self.learn(None);
        self.controllers.store(controllers, Relaxed);
        self.options.store(options, Relaxed);
    }

    /// Assigns the next controller that moves to `target`. `None` cancels.
    pub fn learn(&self, target: Option<MidiTarget>) {
        self.learning.store(target.map_or(NONE, |target| target as u8), Relaxed);
    }

    /// What the next controller will be assigned to.
    pub fn learning(&self) -> Option<MidiTarget> {
        MidiTarget::ALL.get(usize::from(self.learning.load(Relaxed))).copied()
    }

    /// The last message on any channel, whether or not it moved something.
    pub fn last_message(&self) -> Option<LastMessage> {
        let packed = self.last_message.load(Relaxed);
        let [status, first, second, ..] = packed.to_le_bytes();
        (status != 0).then_some(LastMessage { bytes: [status, first, second], count: (packed >> 32) as u32 })
    }

    /// The pedal's last value, before calibration.
    pub fn raw_pedal(&self) -> Option<u8> {
        Some(self.raw_pedal.load(Relaxed)).filter(|&value| value != NONE)
    }

    /// The audio thread calls this for each message, before acting on it.
    pub fn observe(&self, bytes: [u8; 3]) {
        let count = self.last_message().map_or(0, |last| last.count).wrapping_add(1);
        let packed =
            u64::from(count) << 32 | u64::from(u32::from_le_bytes([bytes[0], bytes[1], bytes[2], 0]));
        self.last_message.store(packed, Relaxed);

        let Some(Message::Controller { number, value }) = Message::parse(bytes) else { return };
        if !self.map().listens_to(bytes[0]) {
            return;
        }
        if number < MidiMap::FINE_OFFSET {
            self.coarse_heard.fetch_or(1 << number, Relaxed);
        }
        if let Some(target) = self.learning().filter(|_| self.can_be_learnt(number)) {
            self.edit(|map| map.assign(target, Some(number)));
            self.learn(None);
        }
        if self.map().target(number) == Some(MidiTarget::Pedal) {
            self.raw_pedal.store(value, Relaxed);
        }
    }

    fn can_be_learnt(&self, number: u8) -> bool {
        let is_fine_half = match number.checked_sub(MidiMap::FINE_OFFSET) {
            Some(coarse @ ..MidiMap::FINE_OFFSET) => self.coarse_heard.load(Relaxed) & (1 << coarse) != 0,
            _ => false,
        };
        number != BANK_SELECT && number < MidiMap::FIRST_RESERVED && !is_fine_half
    }
}

fn pack(map: &MidiMap) -> (u64, u32) {
    let field =
        |target| u64::from(map.controller(target).unwrap_or(127)) << (target as usize * CONTROLLER_BITS);
    let switches = u8::from(map.engage_latches) | u8::from(map.programs) << 1;
    let options = [map.channel.unwrap_or(NONE), switches, map.pedal_heel, map.pedal_toe];
    (MidiTarget::ALL.into_iter().map(field).sum(), u32::from_le_bytes(options))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LastMessage {
    pub bytes: [u8; 3],
    /// Changes with every message, even one that repeats the last.
    pub count: u32,
}

impl fmt::Display for LastMessage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [status, first, _] = self.bytes;
        match (Message::parse(self.bytes), status & 0xf0) {
            (Some(Message::Controller { number, value }), _) => write!(f, "CC {number} = {value}"),
            // Counted from 1, as on a floorboard.
            (Some(Message::Program(program)), _) => write!(f, "Program {}", program + 1),
            (Some(Message::Bend(value)), _) => write!(f, "Bend {:+}", i32::from(value) - 8192),
            (None, 0x80) => write!(f, "Note {first} off"),
            (None, 0x90) => write!(f, "Note {first} on"),
            (None, 0xa0 | 0xd0) => write!(f, "Pressure"),
            (None, _) => write!(f, "Unknown"),
        }?;
        write!(f, ", channel {}", (status & 0x0f) + 1)
    }
}
