//! What the readers and the writers share.

use anyhow::Result;

use super::metadata::Metadata;

/// How a file stores a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Depth {
    #[value(name = "8")]
    Int8,
    #[value(name = "16")]
    Int16,
    #[value(name = "24")]
    Int24,
    #[value(name = "32")]
    Int32,
    #[value(name = "float")]
    Float32,
    #[value(name = "double")]
    Float64,
}

impl Depth {
    /// The least depth that holds integers of so many bits.
    pub fn holding(bits: u32) -> Self {
        match bits {
            ..=8 => Self::Int8,
            9..=16 => Self::Int16,
            17..=24 => Self::Int24,
            25..=32 => Self::Int32,
            _ => Self::Float64,
        }
    }

    pub fn bits(self) -> u16 {
        match self {
            Self::Int8 => 8,
            Self::Int16 => 16,
            Self::Int24 => 24,
            Self::Int32 | Self::Float32 => 32,
            Self::Float64 => 64,
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::Float32 | Self::Float64)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Format {
    pub rate: u32,
    pub channels: usize,
    pub depth: Depth,
    /// WAV's mask of speaker positions, or 0 where the file names none.
    pub speakers: u32,
}

/// Audio that arrives a piece at a time. Samples are `f64`, which holds a 32-bit integer exactly.
pub trait Source {
    fn format(&self) -> Format;

    /// Appends some whole, interleaved frames, or returns false at the end.
    fn read(&mut self, samples: &mut Vec<f64>) -> Result<bool>;

    /// How much has been read, from 0 to 1.
    fn progress(&self) -> f64;

    /// Hands over what the file says about its sound.
    fn take_metadata(&mut self) -> Metadata {
        Metadata::default()
    }

    /// Whether it arrives through a pipe and may never end, so that the output cannot wait for its end.
    fn is_endless(&self) -> bool {
        false
    }

    /// What the user should know about a file that was read to its end.
    fn warning(&self) -> Option<String> {
        None
    }
}
