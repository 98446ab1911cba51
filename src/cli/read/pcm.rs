//! Uncompressed samples, once a header has said where and what they are.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};

use anyhow::{Context, Result, ensure};
use audio_codec_algorithms::{decode_alaw, decode_ulaw};

use super::{NO_LENGTH, shortfall};
use crate::cli::audio::{Depth, Format, Source};
use crate::cli::bytes::Order;
use crate::cli::metadata::Metadata;
use crate::cli::pipe;

/// Fewer calls to the system, against how far the sound in a pipe trails its source.
const BYTES_PER_READ: usize = 1 << 13;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coding {
    Signed,
    Unsigned,
    Float,
    ALaw,
    MuLaw,
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub rate: u32,
    pub channels: usize,
    pub speakers: u32,
    pub coding: Coding,
    /// Of one sample, 1 to 8.
    pub bytes: usize,
    pub order: Order,
}

impl Layout {
    pub fn frame_bytes(&self) -> usize {
        self.bytes * self.channels
    }

    fn decode(&self, bytes: &[u8]) -> f64 {
        let word = self.order.number(bytes);
        match self.coding {
            Coding::Signed => (word << (64 - 8 * bytes.len())) as i64 as f64 / -(i64::MIN as f64),
            Coding::Unsigned => (word as f64 - 128.0) / 128.0,
            Coding::Float if bytes.len() == 4 => f32::from_bits(word as u32).into(),
            Coding::Float => f64::from_bits(word),
            Coding::ALaw => f64::from(decode_alaw(word as u8)) / 32_768.0,
            Coding::MuLaw => f64::from(decode_ulaw(word as u8)) / 32_768.0,
        }
    }
}

/// Where the samples lie in the file.
#[derive(Default)]
pub struct Sound {
    pub start: u64,
    /// As the header claims. None if it leaves that open.
    pub length: Option<u64>,
    /// What follows them that no header explains.
    pub stray_bytes: u64,
    /// How many zeros the writer may have added to fill the chunk.
    pub most_padding: usize,
}

pub struct Header {
    pub layout: Layout,
    pub sound: Sound,
}

pub struct Pcm {
    input: Box<dyn BufRead>,
    layout: Layout,
    most_padding: usize,
    is_endless: bool,
    total_bytes: u64,
    bytes_read: u64,
    buffer: Vec<u8>,
    metadata: Metadata,
    warning: Option<String>,
}

impl Pcm {
    /// `rest` is what goes on where the file ends.
    pub fn new(
        mut file: File,
        header: Header,
        metadata: Metadata,
        rest: Option<pipe::Input>,
    ) -> Result<Self> {
        let Header { layout, sound: Sound { start, length, stray_bytes, most_padding } } = header;
        ensure!(layout.channels > 0, "the file is damaged: it claims no channels");
        let (frame_bytes, held) = (layout.frame_bytes() as u64, file.metadata()?.len().saturating_sub(start));
        let warning = match length {
            None => rest.is_none().then(|| NO_LENGTH.into()),
            Some(length) if length > held => {
                ensure!(held >= frame_bytes, "the file is truncated: it ends before its first frame");
                Some(shortfall(held / frame_bytes, length.div_ceil(frame_bytes)))
            }
            Some(_) if stray_bytes > 0 => {
                Some(format!("{stray_bytes} bytes past the length in its header were left out"))
            }
            Some(length) => (length % frame_bytes > most_padding as u64)
                .then(|| "its last frame is incomplete and was left out".into()),
        };
        file.seek(SeekFrom::Start(start))?;
        let (total_bytes, is_endless) = (held.min(length.unwrap_or(held)), rest.is_some());
        let file = file.take(total_bytes);
        let input: Box<dyn BufRead> = match rest {
            Some(rest) => Box::new(BufReader::new(file.chain(rest))),
            None => Box::new(BufReader::new(file)),
        };
        let buffer = Vec::new();
        Ok(Self {
            input,
            layout,
            most_padding,
            is_endless,
            total_bytes,
            bytes_read: 0,
            buffer,
            metadata,
            warning,
        })
    }
}

impl Source for Pcm {
    fn format(&self) -> Format {
        let Layout { rate, channels, speakers, coding, bytes, .. } = self.layout;
        let depth = match coding {
            Coding::Signed | Coding::Unsigned => Depth::holding(8 * bytes as u32),
            Coding::Float if bytes == 4 => Depth::Float32,
            Coding::Float => Depth::Float64,
            Coding::ALaw | Coding::MuLaw => Depth::Int16,
        };
        Format { rate, channels, depth, speakers }
    }

    fn read(&mut self, samples: &mut Vec<f64>) -> Result<bool> {
        let frame_bytes = self.layout.frame_bytes();
        self.buffer.clear();
        let mut piece = self.input.by_ref().take(BYTES_PER_READ.next_multiple_of(frame_bytes) as u64);
        let count = piece.read_to_end(&mut self.buffer).context("it could not be read to its end")?;
        self.bytes_read += count as u64;
        // In the 8-bit codings a zero is a full-scale click, so padding must not pass for sound.
        if self.layout.decode(&[0; 8][..self.layout.bytes]) != 0.0 && self.input.fill_buf()?.is_empty() {
            let zeros =
                self.buffer.iter().rev().take(self.most_padding).take_while(|&&byte| byte == 0).count();
            self.buffer.truncate(count - zeros);
        }
        let frames = &self.buffer[..self.buffer.len() - self.buffer.len() % frame_bytes];
        samples.extend(frames.chunks_exact(self.layout.bytes).map(|bytes| self.layout.decode(bytes)));
        Ok(count > 0)
    }

    fn progress(&self) -> f64 {
        self.bytes_read as f64 / self.total_bytes.max(1) as f64
    }

    fn take_metadata(&mut self) -> Metadata {
        std::mem::take(&mut self.metadata)
    }

    fn is_endless(&self) -> bool {
        self.is_endless
    }

    fn warning(&self) -> Option<String> {
        self.warning.clone()
    }
}
