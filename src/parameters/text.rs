//! Values as a player reads and types them.

/// A number's unit, and how its values are written.
#[derive(Clone, Copy, Debug)]
pub struct Unit {
    /// As it follows a number, with its leading space.
    pub suffix: &'static str,
    /// As it stands in a sentence.
    pub word: &'static str,
    /// A drag lands on multiples of this, unless it is a fine one.
    pub step: f32,
    /// One notch of a mouse wheel.
    pub notch: f32,
    decimals: usize,
    signed: bool,
    /// What may follow a typed number, and what it multiplies the number by.
    spellings: &'static [(&'static str, f32)],
}

pub const SEMITONES: Unit = Unit {
    suffix: " st",
    word: "semitones",
    step: 1.0,
    notch: 1.0,
    decimals: 2,
    signed: true,
    spellings: &[("st", 1.0), ("semitone", 1.0), ("semitones", 1.0), ("oct", 12.0), ("ct", 0.01)],
};
pub const SEMITONE_RANGE: Unit = Unit { signed: false, ..SEMITONES };
pub const CENTS: Unit = Unit {
    suffix: " ct",
    word: "cents",
    decimals: 1,
    spellings: &[("ct", 1.0), ("c", 1.0), ("cent", 1.0), ("cents", 1.0), ("st", 100.0)],
    ..SEMITONES
};
pub const PERCENT: Unit =
    Unit { suffix: " %", word: "percent", notch: 5.0, signed: false, spellings: &[("%", 1.0)], ..CENTS };
pub const DECIBELS: Unit =
    Unit { suffix: " dB", word: "dB", step: 0.1, notch: 0.5, spellings: &[("db", 1.0)], ..CENTS };
pub const MILLISECONDS: Unit =
    Unit { suffix: " ms", word: "ms", notch: 25.0, spellings: &[("ms", 1.0), ("s", 1000.0)], ..PERCENT };

impl Unit {
    /// Such as `st` or `dB`.
    pub fn symbol(&self) -> &'static str {
        self.suffix.trim_start()
    }

    /// The number alone. Zero has no sign.
    pub(super) fn format(&self, value: f32) -> String {
        let digits = format!("{:.*}", self.decimals, value.abs());
        let sign = match digits.bytes().any(|digit| digit > b'0') {
            true if value < 0.0 => "-",
            true if self.signed => "+",
            _ => "",
        };
        format!("{sign}{digits}")
    }

    /// Takes a decimal comma, a typographic minus and a unit in any letter case.
    pub(super) fn parse(&self, text: &str) -> Option<f32> {
        let text = text.trim().to_lowercase().replace(',', ".").replace('−', "-");
        let number = text.trim_end_matches(|letter: char| letter.is_alphabetic() || letter == '%');
        let factor = match &text[number.len()..] {
            "" => 1.0,
            unit => self.spellings.iter().find(|(spelling, _)| *spelling == unit)?.1,
        };
        Some(number.trim_end().parse::<f32>().ok()? * factor).filter(|value| value.is_finite())
    }
}

/// Whether two names differ only in letter case and in how words are parted.
/// A hyphen before a digit is a minus sign, and counts.
pub fn same_name(one: &str, other: &str) -> bool {
    fn essence(name: &str) -> String {
        let next = name.chars().skip(1).chain([' ']);
        let counts = |&(letter, next): &(char, char)| match letter {
            '-' => next.is_ascii_digit(),
            _ => letter != '_' && !letter.is_whitespace(),
        };
        name.chars().zip(next).filter(counts).flat_map(|(letter, _)| letter.to_lowercase()).collect()
    }
    essence(one) == essence(other)
}
