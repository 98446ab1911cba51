//! Chooses a rate, a buffer and formats that the input and the output both have.

use anyhow::{Context, Result, bail};
use cpal::{BufferSize, SampleFormat, StreamConfig, SupportedBufferSize, SupportedStreamConfigRange};

use super::choice;
use super::devices::{self, Card, SAMPLE_FORMATS, Side};
use super::options::Options;

/// In order of preference.
const RATES: [u32; 6] = [48_000, 44_100, 96_000, 88_200, 192_000, 176_400];
/// 2.7 ms at 48 kHz. Less crackles on many machines, and more is felt.
const BUFFER: u32 = 128;

/// Devices that were found and checked.
pub struct Route {
    pub input: End,
    pub output: End,
    pub rate: u32,
    pub buffer: u32,
    /// The guitar's channel, from 0.
    pub guitar: usize,
    pub pedal: Option<String>,
}

/// A card, and how to open it.
pub struct End {
    pub card: Card,
    pub config: StreamConfig,
    pub samples: SampleFormat,
}

impl Route {
    pub fn summary(&self) -> String {
        let Self { input, output, rate, buffer, guitar, pedal } = self;
        format!(
            "playing channel {} of {} to {} at {rate} Hz, {buffer} frames at a time, with {}",
            guitar + 1,
            input.card.label,
            output.card.label,
            choice::describe_pedal(pedal.as_deref())
        )
    }
}

pub fn route(options: &Options) -> Result<Route> {
    let input = Side::Input.open(options.input_device.as_deref())?;
    let output = Side::Output.open(options.output_device.as_deref())?;
    let (rate, buffer) = agree(&input, &output, options)?;
    let end = |card: Card, side: Side, least_channels: u16| {
        let lacks = format!("the {} {:?} has no channel {least_channels}", side.kind(), card.label);
        // Mono comes last: a sound server would mix both sides of a stereo input into it.
        let best = taking(&card, rate, buffer)
            .filter(|format| format.channels() >= least_channels)
            .min_by_key(|format| {
                let quality = SAMPLE_FORMATS.iter().position(|&kind| kind == format.sample_format());
                (format.channels() == 1, format.channels(), quality)
            });
        let (channels, samples) =
            best.map(|format| (format.channels(), format.sample_format())).context(lacks)?;
        let config = StreamConfig { channels, sample_rate: rate, buffer_size: BufferSize::Fixed(buffer) };
        anyhow::Ok(End { card, config, samples })
    };
    let (input, output) = (end(input, Side::Input, options.input_channel)?, end(output, Side::Output, 1)?);
    let midi_inputs = devices::midi_inputs();
    let pedal = choice::pedal(options.midi_device.as_deref(), &midi_inputs, &midi_inputs)?;
    Ok(Route { input, output, rate, buffer, guitar: usize::from(options.input_channel) - 1, pedal })
}

/// Each of the card's formats at `rate`, with its least and greatest buffer.
fn at(card: &Card, rate: u32) -> impl Iterator<Item = (&SupportedStreamConfigRange, u32, u32)> {
    card.formats.iter().filter_map(move |format| {
        let SupportedBufferSize::Range { min, max } = *format.buffer_size() else { return None };
        (format.min_sample_rate()..=format.max_sample_rate()).contains(&rate).then_some((format, min, max))
    })
}

fn taking(card: &Card, rate: u32, buffer: u32) -> impl Iterator<Item = &SupportedStreamConfigRange> {
    at(card, rate).filter(move |&(_, min, max)| (min..=max).contains(&buffer)).map(|(format, ..)| format)
}

/// A rate and a buffer that both cards have.
fn agree(input: &Card, output: &Card, options: &Options) -> Result<(u32, u32)> {
    let cards = [input, output];
    let both = format!("{:?} and {:?}", input.label, output.label);
    let rates = options.rate.map_or(RATES.to_vec(), |rate| vec![rate]);
    let Some(&rate) = rates.iter().find(|&&rate| cards.iter().all(|card| at(card, rate).next().is_some()))
    else {
        bail!("{both} share none of these sample rates: {rates:?}");
    };
    let least =
        cards.iter().filter_map(|card| at(card, rate).map(|(_, min, _)| min).min()).max().unwrap_or(0);
    let buffer = options.buffer.unwrap_or(BUFFER.max(least));
    if cards.iter().any(|card| taking(card, rate, buffer).next().is_none()) {
        bail!("{both} cannot both take {buffer} frames at a time; the least they can is {least}");
    }
    Ok((rate, buffer))
}
