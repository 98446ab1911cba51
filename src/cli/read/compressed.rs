//! Compressed audio, a packet at a time.
//!
//! Like any player Symphonia steps over damage without a word, so the frames are counted here. What is missing
//! at either end may have been cut off on purpose, and gets a warning. A hole or a wrong checksum is refused.

use std::fs::File;
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use symphonia::core::codecs::audio::well_known::CODEC_ID_OPUS;
use symphonia::core::formats::{FormatReader, Track, TrackType};
use symphonia::core::packet::Packet;
use symphonia::core::units::{Duration, Timestamp};

use super::container::{self, Kind, explain};
use super::decoder::Decoder;
use super::{NO_LENGTH, mp4, ogg, peek, shortfall, tags};
use crate::cli::audio::{Format, Source};
use crate::cli::bytes::Order;
use crate::cli::metadata::{Metadata, riff, tagged};

const STARTS_LATE: &str = "it is cut from a longer recording, or its start is damaged";

pub struct Compressed {
    file: File,
    kind: Kind,
    reader: Box<dyn FormatReader>,
    decoder: Decoder,
    track: u32,
    metadata: Metadata,
    /// The part of what is decoded that is the take, in seconds.
    heard: Range<f64>,
    promised_frames: Option<u64>,
    padding_frames: u64,
    frames_read: u64,
    /// Where the audio lies in the file.
    bytes: Range<u64>,
    bytes_read: u64,
    last_packet: Option<Packet>,
    /// Decoded, and not yet handed on.
    decoded: Vec<f64>,
    has_ended: bool,
    is_piped: bool,
    warning: Option<String>,
}

impl Compressed {
    pub fn open(file: File, start: u64, kind: Kind, mut metadata: Metadata, is_piped: bool) -> Result<Self> {
        let bytes = start..tags::read_trailing(&file, &mut metadata)?.max(start);
        let starts_late = kind == Kind::Ogg && ogg::check_pages(&file, start)?;
        let is_cut_short = kind == Kind::Mp4 && mp4::is_cut_short(&file)?;
        let mut reader = container::open(file.try_clone()?, start, bytes.end - start, kind, is_cut_short)
            .map_err(|error| explain(error, 0.0))?;
        tagged::read_container(&mut metadata, reader.as_mut());
        riff::read(&mut metadata, tagged::foreign_chunks(reader.as_ref()), Order::Little);

        let track =
            reader.default_track(TrackType::Audio).context("it holds no audio of a known kind")?.clone();
        let codec =
            track.codec_params.as_ref().and_then(|codec| codec.audio()).context("it holds no audio")?;
        let decoder = Decoder::new(codec)?;
        let heard = heard(&file, kind, reader.as_mut(), &track)?;
        let mut this = Self {
            file,
            kind,
            reader,
            decoder,
            track: track.id,
            metadata,
            heard,
            promised_frames: promised_frames(kind, &track),
            padding_frames: track.padding.unwrap_or(0).into(),
            frames_read: 0,
            bytes,
            bytes_read: 0,
            last_packet: None,
            decoded: Vec::new(),
            has_ended: false,
            is_piped,
            warning: starts_late.then(|| STARTS_LATE.into()),
        };
        // Only a packet tells the format for certain.
        this.advance()?;
        Ok(this)
    }

    fn advance(&mut self) -> Result<()> {
        let seconds = self.frames_read as f64 / f64::from(self.decoder.format.rate.max(1));
        loop {
            return match self.reader.next_packet() {
                Ok(Some(packet)) if packet.track_id != self.track => continue,
                Ok(Some(packet)) => self.decode(packet, seconds),
                Ok(None) => self.finish(None),
                Err(error) if container::breaks_off(&error) && self.frames_read > 0 => {
                    self.finish(Some(seconds))
                }
                Err(error) => Err(explain(error, seconds)),
            };
        }
    }

    fn decode(&mut self, mut packet: Packet, seconds: f64) -> Result<()> {
        match (self.kind, &self.last_packet, self.promised_frames) {
            (Kind::Flac, None, _) if packet.pts > Timestamp::ZERO => self.warning = Some(STARTS_LATE.into()),
            (Kind::Flac, Some(last), _) => ensure!(
                packet.pts == last.pts.saturating_add(last.dur),
                "the file is damaged: audio is missing at {seconds:.2} s"
            ),
            // In MP3 files joined end to end, the header counts only the first.
            (Kind::Mp3, _, Some(frames)) if packet.pts.get() >= (frames + self.padding_frames) as i64 => {
                (packet.dur, packet.trim_end) = (packet.block_dur(), Duration::ZERO);
            }
            _ => {}
        }
        let before = self.decoder.format;
        self.decoder
            .decode(&packet, &mut self.decoded)
            .with_context(|| format!("the file is damaged at {seconds:.2} s"))?;
        let Format { rate, channels, .. } = self.decoder.format;
        ensure!(
            self.last_packet.is_none() || (rate, channels) == (before.rate, before.channels),
            "its sample rate or channel count changes at {seconds:.2} s"
        );
        let frames = (self.decoded.len() / channels.max(1)) as u64;
        let [start, end] = [self.heard.start, self.heard.end].map(|seconds| {
            ((seconds * f64::from(rate)).round() as u64).saturating_sub(self.frames_read).min(frames) as usize
        });
        self.decoded.truncate(end * channels);
        self.decoded.drain(..start.min(end) * channels);
        self.frames_read += frames;
        self.bytes_read += packet.data.len() as u64;
        self.last_packet = Some(packet);
        Ok(())
    }

    fn finish(&mut self, broke_off_at: Option<f64>) -> Result<()> {
        self.has_ended = true;
        ensure!(!self.mp3_has_hole()?, "the file is damaged: frames are missing from its middle");
        let unread = (self.bytes.end - self.bytes.start).saturating_sub(self.bytes_read);
        let warning = match (self.kind, self.promised_frames, broke_off_at) {
            (_, Some(promised), _) if promised > self.frames_read => {
                ensure!(self.frames_read > 0, "the file is truncated: it ends before its first frame");
                Some(shortfall(self.frames_read, promised))
            }
            (.., Some(seconds)) => {
                Some(format!("it is cut short or damaged: it breaks off at {seconds:.2} s"))
            }
            // The checksum is that of the whole recording.
            _ if self.warning.is_some() && self.promised_frames.is_none() => None,
            (kind, promised, None) => {
                ensure!(!self.decoder.checksum_is_wrong(), "the file is damaged: its checksum is wrong");
                match (kind, promised) {
                    (Kind::Mp3, None) if unread > 0 => {
                        Some(format!("it is cut or damaged: {unread} bytes are not whole MP3 frames"))
                    }
                    (Kind::Flac, None) if !self.is_piped => Some(NO_LENGTH.into()),
                    _ => None,
                }
            }
        };
        self.warning = self.warning.take().or(warning);
        Ok(())
    }

    /// Whether frames are missing, and the last lies further on than those before it account for.
    fn mp3_has_hole(&self) -> Result<bool> {
        let (Kind::Mp3, Some(last), Some(promised)) = (self.kind, &self.last_packet, self.promised_frames)
        else {
            return Ok(false);
        };
        // With the padding, which may be long enough to make up for a lost frame.
        let packet_frames = if self.decoder.format.rate < 32_000 { 576 } else { 1152 };
        if last.pts.get() + packet_frames >= (promised + self.padding_frames) as i64 {
            return Ok(false);
        }
        let Some(first) = container::first_mp3_frame(&self.file, self.bytes.start)? else { return Ok(false) };
        let length = last.data.len() as u64;
        Ok(peek(&self.file, first + self.bytes_read - length, length)? != *last.data)
    }
}

impl Source for Compressed {
    fn format(&self) -> Format {
        let format = self.decoder.format;
        let names_each_speaker = format.speakers.count_ones() as usize == format.channels;
        Format { speakers: if names_each_speaker { format.speakers } else { 0 }, ..format }
    }

    fn read(&mut self, samples: &mut Vec<f64>) -> Result<bool> {
        if self.has_ended {
            return Ok(false);
        }
        samples.append(&mut self.decoded);
        self.advance().map(|()| true)
    }

    fn progress(&self) -> f64 {
        self.bytes_read as f64 / (self.bytes.end - self.bytes.start).max(1) as f64
    }

    fn take_metadata(&mut self) -> Metadata {
        std::mem::take(&mut self.metadata)
    }

    fn warning(&self) -> Option<String> {
        self.warning.clone()
    }
}

/// The part of a track that is the take, in seconds, where the packets do not come trimmed to it.
fn heard(file: &File, kind: Kind, reader: &mut dyn FormatReader, track: &Track) -> Result<Range<f64>> {
    let codec = track.codec_params.as_ref().and_then(|codec| codec.audio());
    let rate = f64::from(codec.and_then(|codec| codec.sample_rate).unwrap_or(1));
    let delay = f64::from(track.delay.unwrap_or(0));
    Ok(match kind {
        Kind::Mp4 => mp4::heard(file, reader, track)?,
        Kind::Caf => {
            delay / rate..track.num_frames.map_or(f64::INFINITY, |frames| (delay + frames as f64) / rate)
        }
        Kind::Ogg if codec.is_some_and(|codec| codec.codec == CODEC_ID_OPUS) => delay / rate..f64::INFINITY,
        Kind::Ogg | Kind::Flac | Kind::Mp3 => 0.0..f64::INFINITY,
    })
}

fn promised_frames(kind: Kind, track: &Track) -> Option<u64> {
    match kind {
        Kind::Flac | Kind::Mp3 => track.num_frames,
        // What Ogg gives is the time of the end, and a cut file need not start at zero.
        Kind::Ogg => (track.num_frames? as i64).saturating_sub(track.start_ts.get().max(0)).try_into().ok(),
        // These list each packet, so none can go missing unnoticed.
        Kind::Mp4 | Kind::Caf => None,
    }
}
