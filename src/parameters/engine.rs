use super::kind::Choice;

/// The shifting method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Engine {
    /// Splices at whole periods: the least delay, for single notes.
    #[default]
    Solad,
    /// Two overlapping grains, with a lo-fi warble.
    Grain,
    /// Turns each partial on its own, for chords.
    Poly,
}

impl Engine {
    /// Every engine, in the order of the plugin's parameter.
    pub const ALL: [Self; 3] = [Self::Solad, Self::Grain, Self::Poly];

    /// The name that hosts show.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

impl Choice for Engine {
    const CHOICES: &'static [Self] = &Self::ALL;
    const NAMES: &'static [&'static str] = &["SOLAD", "Grain", "Poly"];
    const IDS: &'static [&'static str] = &["solad", "grain", "poly"];

    fn index(self) -> usize {
        self as usize
    }
}
