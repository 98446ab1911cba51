use crate::parameters::Parameter;

/// What a MIDI controller can be assigned to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MidiTarget {
    /// Heel to toe. If its controller is under 32, the one 32 above adds the low 7 bits.
    Pedal,
    /// On from 64.
    Engage,
    /// On from 64.
    Bypass,
    /// -24 to 24 in whole semitones, with 0 at 64.
    Shift,
    /// -100 to 100 cents, with 0 at 64.
    Detune,
    /// 0 to 100 %.
    Mix,
    /// Acts as a program change with the controller's value.
    Program,
    /// C to B, each over a twelfth of the range.
    Key,
    /// The scales in order, each over a twelfth of the range.
    Scale,
}

impl MidiTarget {
    pub(crate) const ALL: [Self; 9] = [
        Self::Pedal,
        Self::Engage,
        Self::Bypass,
        Self::Shift,
        Self::Detune,
        Self::Mix,
        Self::Program,
        Self::Key,
        Self::Scale,
    ];

    /// The name that a player sees.
    pub fn name(self) -> &'static str {
        self.parameter().map_or("Program", Parameter::name)
    }

    /// The parameter that it moves, if it moves only one.
    pub(crate) fn parameter(self) -> Option<Parameter> {
        match self {
            Self::Pedal => Some(Parameter::Pedal),
            Self::Engage => Some(Parameter::Engage),
            Self::Bypass => Some(Parameter::Bypass),
            Self::Shift => Some(Parameter::Shift),
            Self::Detune => Some(Parameter::Detune),
            Self::Mix => Some(Parameter::Mix),
            Self::Key => Some(Parameter::Key),
            Self::Scale => Some(Parameter::Scale),
            Self::Program => None,
        }
    }
}

/// Which MIDI messages move what.
///
/// By default, on any channel, CC 11 is the pedal, CC 64 Engage, CC 80 Bypass and CC 81 a program change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MidiMap {
    /// The only channel to listen to, 1 to 16, or `None` for all.
    pub channel: Option<u8>,
    /// Whether each press of Engage toggles it. Otherwise it is on while held.
    pub engage_latches: bool,
    /// Whether program changes, and the controller that stands in for them, are followed.
    pub programs: bool,
    /// The value that the pedal sends at its heel. Above `pedal_toe` for one that runs backwards.
    pub pedal_heel: u8,
    /// The value that the pedal sends at its toe. If it equals `pedal_heel`, the full range applies.
    pub pedal_toe: u8,
    controllers: [Option<u8>; MidiTarget::ALL.len()],
}

impl Default for MidiMap {
    fn default() -> Self {
        let controllers = [Some(11), Some(64), Some(80), None, None, None, Some(81), None, None];
        Self {
            channel: None,
            engage_latches: false,
            programs: true,
            pedal_heel: 0,
            pedal_toe: 127,
            controllers,
        }
    }
}

impl MidiMap {
    /// Controllers from here up are channel mode messages, which hosts send unasked when they stop.
    pub(crate) const FIRST_RESERVED: u8 = 120;
    /// A 14-bit controller sends its low 7 bits this far above its own number.
    pub(crate) const FINE_OFFSET: u8 = 32;

    /// The number of the controller that moves `target`.
    pub fn controller(&self, target: MidiTarget) -> Option<u8> {
        self.controllers[target as usize]
    }

    /// Gives `target` a controller, 0 to 119, and takes that controller from any other target.
    /// `None` or a higher number leaves `target` with none.
    pub fn assign(&mut self, target: MidiTarget, controller: Option<u8>) {
        let controller = controller.filter(|&number| number < Self::FIRST_RESERVED);
        for other in self.controllers.iter_mut().filter(|other| **other == controller) {
            *other = None;
        }
        self.controllers[target as usize] = controller;
    }

    pub(crate) fn target(&self, controller: u8) -> Option<MidiTarget> {
        MidiTarget::ALL.into_iter().find(|&target| self.controller(target) == Some(controller))
    }

    pub(crate) fn is_fine_pedal(&self, controller: u8) -> bool {
        self.controller(MidiTarget::Pedal)
            .is_some_and(|coarse| coarse < Self::FINE_OFFSET && coarse + Self::FINE_OFFSET == controller)
    }

    pub(crate) fn listens_to(&self, status: u8) -> bool {
        self.channel.is_none_or(|channel| channel == (status & 0x0f) + 1)
    }

    fn pedal_ends(&self) -> (u8, u8) {
        let (heel, toe) = (self.pedal_heel.min(127), self.pedal_toe.min(127));
        if heel == toe { (0, 127) } else { (heel, toe) }
    }

    /// How far one 7-bit step moves the pedal, as a fraction of its travel.
    pub(crate) fn pedal_step(&self) -> f32 {
        let (heel, toe) = self.pedal_ends();
        1.0 / f32::from(heel.abs_diff(toe))
    }

    /// The pedal's position, 0 to 1, for the high and low 7 bits of its value.
    pub(crate) fn pedal_position(&self, coarse: u8, fine: u8) -> f32 {
        let (heel, toe) = self.pedal_ends();
        // A calibrated end is known to 7 bits only, so all of that step must count as the end.
        let at_calibrated_end = (coarse == heel || coarse == toe) && (1..127).contains(&coarse);
        let fine = if at_calibrated_end { coarse } else { fine };
        let wide = |coarse: u8, fine: u8| f32::from(coarse) * 128.0 + f32::from(fine);
        let position = (wide(coarse, fine) - wide(heel, heel)) / (wide(toe, toe) - wide(heel, heel));
        position.clamp(0.0, 1.0).abs()
    }
}
