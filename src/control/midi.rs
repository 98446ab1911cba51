use super::moves::{BypassCause, Moves};
use super::{MidiMap, MidiTarget};
use crate::parameters::{Engine, Kind, Mode, Parameter, Settings};

/// A MIDI channel message at a position in a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MidiEvent {
    /// Frames from the start of the block. Events past its end apply after its last frame.
    pub frame: usize,
    /// Status and data bytes as on the wire, padded with zeros.
    pub bytes: [u8; 3],
}

/// The kinds of message that can move something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Message {
    Controller { number: u8, value: u8 },
    Program(u8),
    Bend(u16),
}

impl Message {
    pub fn parse([status, first, second]: [u8; 3]) -> Option<Self> {
        match (status & 0xf0, first, second) {
            (0xb0, ..128, ..128) => Some(Self::Controller { number: first, value: second }),
            (0xc0, ..128, _) => Some(Self::Program(first)),
            (0xe0, ..128, ..128) => Some(Self::Bend(u16::from(second) << 7 | u16::from(first))),
            _ => None,
        }
    }
}

/// Programs come in banks of every mode but Custom.
const BANK_SIZE: usize = Mode::Custom as usize;
/// Each bank's engine, and whether it is bypassed.
const BANKS: [(Engine, bool); 4] =
    [(Engine::Solad, false), (Engine::Solad, true), (Engine::Poly, false), (Engine::Poly, true)];
/// All Sound Off, Reset All Controllers and All Notes Off.
const PANICS: [u8; 3] = [120, 121, 123];

/// What a floorboard's program selects.
#[derive(Clone, Copy)]
pub struct Program {
    /// Counted from 1.
    pub number: u8,
    pub mode: Mode,
    pub engine: Engine,
    pub bypass: bool,
}

impl Program {
    pub fn from_byte(byte: u8) -> Option<Self> {
        let &(engine, bypass) = BANKS.get(usize::from(byte) / BANK_SIZE)?;
        Some(Self { number: byte + 1, mode: Mode::ALL[usize::from(byte) % BANK_SIZE], engine, bypass })
    }
}

impl MidiMap {
    /// The number, from 1, of the program that these bytes select under this map, if that program bypasses the
    /// effect. General MIDI's guitars are among those that do.
    pub fn bypassing_program(&self, bytes: [u8; 3]) -> Option<u8> {
        self.program(bytes).filter(|program| program.bypass).map(|program| program.number)
    }

    fn message(&self, bytes: [u8; 3]) -> Option<Message> {
        Message::parse(bytes).filter(|_| self.listens_to(bytes[0]))
    }

    fn program(&self, bytes: [u8; 3]) -> Option<Program> {
        match self.message(bytes).filter(|_| self.programs)? {
            Message::Program(byte) => Program::from_byte(byte),
            Message::Controller { number, value } if self.target(number) == Some(MidiTarget::Program) => {
                Program::from_byte(value)
            }
            _ => None,
        }
    }
}

/// Tells what each MIDI message moves.
#[derive(Default)]
pub struct MidiDecoder {
    pub map: MidiMap,
    /// -1 to 1.
    pub bend: f32,
    pedal_coarse: Option<u8>,
    engage_held: bool,
}

impl MidiDecoder {
    /// Lets go of what springs back by itself, since its release may never arrive.
    pub fn release(&mut self, before: &Moves) -> Moves {
        (self.bend, self.engage_held) = (0.0, false);
        before.released(&self.map)
    }

    pub fn forget_pedal(&mut self) {
        self.pedal_coarse = None;
    }

    /// `before` is what MIDI has moved so far, in front of the `requested` settings.
    pub fn decode(&mut self, bytes: [u8; 3], before: &Moves, requested: &Settings) -> Moves {
        let mut moved = Moves::NONE;
        if let Some(program) = self.map.program(bytes) {
            moved.set(Parameter::Mode, Some(f32::from(program.mode as u8)));
            moved.set(Parameter::Engine, Some(f32::from(program.engine as u8)));
            moved.set(Parameter::Bypass, Some(program.bypass.into()));
            moved.bypass_cause = BypassCause::Program(program.number);
        }
        match self.map.message(bytes) {
            Some(Message::Controller { number, .. }) if PANICS.contains(&number) => {
                moved = self.release(before)
            }
            Some(Message::Controller { number, value }) => {
                let engaged = before.get(Parameter::Engage).map_or(requested.engage, |value| value > 0.5);
                if let Some((parameter, value)) = self.decode_controller(number, value, engaged) {
                    moved.set(parameter, Some(value));
                    moved.bypass_cause = BypassCause::Controller(number);
                }
            }
            Some(Message::Bend(value)) => self.bend = around_centre(value, 8192),
            Some(Message::Program(_)) | None => {}
        }
        moved
    }

    fn decode_controller(&mut self, number: u8, value: u8, engaged: bool) -> Option<(Parameter, f32)> {
        let on = value >= 64;
        let Some(target) = self.map.target(number) else {
            let coarse = self.pedal_coarse.filter(|_| self.map.is_fine_pedal(number))?;
            return Some((Parameter::Pedal, 100.0 * self.map.pedal_position(coarse, value)));
        };
        let parameter = target.parameter()?;
        let most = *parameter.range().end();
        let value = match target {
            MidiTarget::Pedal => {
                self.pedal_coarse = Some(value);
                // Repeating the high bits as the low ones lets a 7-bit pedal reach both ends.
                most * self.map.pedal_position(value, value)
            }
            MidiTarget::Engage => {
                let pressed = on && !self.engage_held;
                self.engage_held = on;
                f32::from(if self.map.engage_latches { engaged != pressed } else { on })
            }
            // 128 even steps over four octaves would nearly all be out of tune.
            MidiTarget::Shift => (around_centre(value.into(), 64) * most).round(),
            _ => spread(parameter, value),
        };
        Some((parameter, value))
    }
}

/// A controller's value over a parameter's range. Each of a switch's or a choice's values gets an equal share.
fn spread(parameter: Parameter, value: u8) -> f32 {
    let (least, most) = parameter.range().into_inner();
    match parameter.kind() {
        Kind::Switch | Kind::Choice { .. } => (f32::from(value) / 128.0 * (most + 1.0)).floor(),
        _ if least == -most => around_centre(value.into(), 64) * most,
        _ => least + f32::from(value) / 127.0 * (most - least),
    }
}

/// Exactly -1, 0 and 1 at the bottom, centre and top, although the top is one step nearer.
fn around_centre(value: u16, centre: u16) -> f32 {
    let reach = if value > centre { centre - 1 } else { centre };
    (f32::from(value) - f32::from(centre)) / f32::from(reach)
}
