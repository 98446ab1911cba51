use super::kind::Choice;

/// What the pedal does between heel and toe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Mode {
    /// From unison at the heel to +24 semitones at the toe.
    TwoOctavesUp,
    /// From unison at the heel to +12 semitones at the toe.
    #[default]
    OctaveUp,
    /// From unison at the heel to +7 semitones at the toe.
    FifthUp,
    /// From unison at the heel to +5 semitones at the toe.
    FourthUp,
    /// From unison at the heel to -2 semitones at the toe.
    SecondDown,
    /// From unison at the heel to -5 semitones at the toe.
    FourthDown,
    /// From unison at the heel to -7 semitones at the toe.
    FifthDown,
    /// From unison at the heel to -12 semitones at the toe.
    OctaveDown,
    /// From unison at the heel to -24 semitones at the toe.
    TwoOctavesDown,
    /// From unison at the heel to -36 semitones at the toe.
    DiveBomb,
    /// The pedal blends in a copy 12 cents flat.
    DetuneDeep,
    /// The pedal blends in a copy 4 cents flat.
    DetuneShallow,
    /// The dry signal and a voice from +2 to +4 semitones.
    HarmonySecondThird,
    /// The dry signal and a voice from +3 to +4 semitones.
    HarmonyMinorThirdThird,
    /// The dry signal and a voice from +4 to +5 semitones.
    HarmonyThirdFourth,
    /// The dry signal and a voice from +5 to +7 semitones.
    HarmonyFourthFifth,
    /// The dry signal and a voice from +7 to +9 semitones.
    HarmonyFifthSixth,
    /// The dry signal and a voice from +7 to +10 semitones.
    HarmonyFifthSeventh,
    /// The dry signal and a voice from -5 to -3 semitones.
    HarmonyFourthThirdDown,
    /// The dry signal and a voice from -7 to -5 semitones.
    HarmonyFifthFourthDown,
    /// The dry signal and a voice from -12 to +12 semitones.
    HarmonyOctaves,
    /// From the Heel setting to the Toe setting.
    Custom,
}

impl Mode {
    /// Every mode, in the order of the plugin's parameter.
    pub const ALL: [Self; 22] = [
        Self::TwoOctavesUp,
        Self::OctaveUp,
        Self::FifthUp,
        Self::FourthUp,
        Self::SecondDown,
        Self::FourthDown,
        Self::FifthDown,
        Self::OctaveDown,
        Self::TwoOctavesDown,
        Self::DiveBomb,
        Self::DetuneDeep,
        Self::DetuneShallow,
        Self::HarmonySecondThird,
        Self::HarmonyMinorThirdThird,
        Self::HarmonyThirdFourth,
        Self::HarmonyFourthFifth,
        Self::HarmonyFifthSixth,
        Self::HarmonyFifthSeventh,
        Self::HarmonyFourthThirdDown,
        Self::HarmonyFifthFourthDown,
        Self::HarmonyOctaves,
        Self::Custom,
    ];

    /// The name that hosts show.
    pub const fn name(self) -> &'static str {
        TABLE[self as usize].0
    }

    /// The spelling in saved files and on the command line, such as `octave-up`.
    pub const fn id(self) -> &'static str {
        TABLE[self as usize].1
    }

    /// The voice's interval in semitones at the heel and at the toe. [`Mode::Custom`] has none of its own.
    pub const fn intervals(self) -> Option<[f32; 2]> {
        TABLE[self as usize].2
    }

    /// Whether the dry signal sounds beside the voice, at equal level.
    pub fn is_harmony(self) -> bool {
        (Self::HarmonySecondThird as usize..=Self::HarmonyOctaves as usize).contains(&(self as usize))
    }

    /// Whether the pedal sets the voice's level in place of its pitch.
    pub fn is_detune(self) -> bool {
        matches!(self, Self::DetuneDeep | Self::DetuneShallow)
    }
}

/// Name, id and intervals, in the order of [`Mode::ALL`].
const TABLE: [(&str, &str, Option<[f32; 2]>); Mode::ALL.len()] = [
    ("2 Octaves Up", "2-octaves-up", Some([0.0, 24.0])),
    ("Octave Up", "octave-up", Some([0.0, 12.0])),
    ("5th Up", "5th-up", Some([0.0, 7.0])),
    ("4th Up", "4th-up", Some([0.0, 5.0])),
    ("2nd Down", "2nd-down", Some([0.0, -2.0])),
    ("4th Down", "4th-down", Some([0.0, -5.0])),
    ("5th Down", "5th-down", Some([0.0, -7.0])),
    ("Octave Down", "octave-down", Some([0.0, -12.0])),
    ("2 Octaves Down", "2-octaves-down", Some([0.0, -24.0])),
    ("Dive Bomb", "dive-bomb", Some([0.0, -36.0])),
    ("Detune Deep", "detune-deep", Some([-0.12, -0.12])),
    ("Detune Shallow", "detune-shallow", Some([-0.04, -0.04])),
    ("Harmony +2/+4", "harmony-2-4", Some([2.0, 4.0])),
    ("Harmony +3/+4", "harmony-3-4", Some([3.0, 4.0])),
    ("Harmony +4/+5", "harmony-4-5", Some([4.0, 5.0])),
    ("Harmony +5/+7", "harmony-5-7", Some([5.0, 7.0])),
    ("Harmony +7/+9", "harmony-7-9", Some([7.0, 9.0])),
    ("Harmony +7/+10", "harmony-7-10", Some([7.0, 10.0])),
    ("Harmony -5/-3", "harmony-down-5-3", Some([-5.0, -3.0])),
    ("Harmony -7/-5", "harmony-down-7-5", Some([-7.0, -5.0])),
    ("Harmony -12/+12", "harmony-octaves", Some([-12.0, 12.0])),
    ("Custom", "custom", None),
];

/// Every mode's name, and every mode's id.
const TEXTS: [[&str; Mode::ALL.len()]; 2] = {
    let mut texts = [[""; Mode::ALL.len()]; 2];
    let mut index = 0;
    while index < Mode::ALL.len() {
        (texts[0][index], texts[1][index], _) = TABLE[index];
        index += 1;
    }
    texts
};

impl Choice for Mode {
    const CHOICES: &'static [Self] = &Self::ALL;
    const NAMES: &'static [&'static str] = &TEXTS[0];
    const IDS: &'static [&'static str] = &TEXTS[1];

    fn index(self) -> usize {
        self as usize
    }
}
