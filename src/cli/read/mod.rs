//! Opens an audio file by its content.
//!
//! Crates decode all that is compressed. The headers of uncompressed files are read here, since Symphonia
//! knows no RF64, RIFX or Wave64, and gives up on a length left open or a channel with no speaker position.

mod aiff;
mod caf;
mod chunks;
mod compressed;
mod container;
mod decoder;
mod flac;
mod mp4;
mod ogg;
mod pcm;
mod tags;
mod vorbis;
mod wav;

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::audio::Source;
use super::metadata::{Metadata, comments};
use super::pipe;
use compressed::Compressed;
use container::Kind;
use pcm::{Header, Pcm};

const READABLE: &str = "WAV, Wave64, AIFF, CAF, FLAC, MP3, M4A, Ogg Vorbis or Opus";
const NO_LENGTH: &str = "its header gives no length, so it was read to its end";
/// Room for the header of any program that writes to a pipe. A stream starts once so much has arrived.
const STREAM_HEADER_BYTES: u64 = 4096;

pub fn open(path: &Path) -> Result<Box<dyn Source>> {
    if !pipe::is_dash(path) {
        return open_file(open_regular(path)?, false);
    }
    ensure!(!io::stdin().is_terminal(), "it is a terminal: pipe a program or a file into it");
    let mut input = pipe::Input::new();
    let mut spool = tempfile::tempfile().context("cannot make a temporary file")?;
    io::copy(&mut input.by_ref().take(STREAM_HEADER_BYTES), &mut spool)?;
    let mut metadata = Metadata::default();
    if let Ok(Some(header)) = uncompressed(&spool, 0, &mut metadata)
        && header.sound.length.is_none()
    {
        return Ok(Box::new(Pcm::new(spool, header, metadata, Some(input))?));
    }
    // Anything else has an end, and its index or its markers may lie there.
    spool.seek(SeekFrom::End(0))?;
    io::copy(&mut input, &mut spool)?;
    open_file(spool, true)
}

fn open_file(file: File, is_piped: bool) -> Result<Box<dyn Source>> {
    ensure!(file.metadata()?.len() > 0, "the file is empty");
    let mut metadata = Metadata::default();
    let start = tags::read_leading(&file, &mut metadata)?;
    if let Some(header) = uncompressed(&file, start, &mut metadata)? {
        return Ok(Box::new(Pcm::new(file, header, metadata, None)?));
    }
    let kind = match &peek(&file, start, 12)?[..] {
        [b'f', b'L', b'a', b'C', ..] => {
            comments::read_chapters(&mut metadata, &file, start);
            Kind::Flac
        }
        [b'O', b'g', b'g', b'S', ..] => Kind::Ogg,
        [b'c', b'a', b'f', b'f', ..] => Kind::Caf,
        [_, _, _, _, b'f', b't', b'y', b'p', ..] => Kind::Mp4,
        [0xff, second, ..] if second & 0xe6 == 0xe2 => Kind::Mp3,
        _ if container::first_mp3_frame(&file, start)?.is_some() => Kind::Mp3,
        other => match name_of_unreadable(other) {
            Some(name) => bail!("this is {name}, not {READABLE}"),
            // A tag in front of something unknown: an MP3 behind more padding than the tag admits to.
            None if start > 0 => Kind::Mp3,
            None => bail!("this is not {READABLE}"),
        },
    };
    Ok(Box::new(Compressed::open(file, start, kind, metadata, is_piped)?))
}

/// The header of a file that needs no decoder.
fn uncompressed(file: &File, start: u64, metadata: &mut Metadata) -> Result<Option<Header>> {
    match &peek(file, start, 4)?[..] {
        b"RIFF" | b"RIFX" | b"RF64" | b"BW64" | b"riff" => wav::header(file, start, metadata).map(Some),
        b"FORM" => aiff::header(file, start, metadata).map(Some),
        b"caff" => caf::header(file, start, metadata),
        b"fLaC" => flac::without_audio(file, start),
        _ => Ok(None),
    }
}

/// Opening a pipe could wait for ever, and a device could be endless.
pub fn open_regular(path: &Path) -> Result<File> {
    let metadata = fs::metadata(path)?;
    ensure!(!metadata.is_dir(), "this is a folder, not a file");
    ensure!(metadata.is_file(), "this is a pipe or a device, not a file (piped audio goes in as -)");
    Ok(File::open(path)?)
}

fn name_of_unreadable(start: &[u8]) -> Option<&'static str> {
    Some(match start {
        [0xff, second, ..] if second & 0xf6 == 0xf0 => "a bare AAC stream",
        [0xff, second, ..] if second & 0xe6 == 0xe4 => "an MP2 file",
        [0x1a, 0x45, 0xdf, 0xa3, ..] => "a WebM or Matroska file",
        [b'w', b'v', b'p', b'k', ..] => "a WavPack file",
        [b'M', b'T', b'h', b'd', ..] => "a MIDI file (those go after --midi)",
        _ => return None,
    })
}

/// Up to `count` bytes from `position`: fewer where the file ends. A reader of the file keeps its place.
fn peek(mut file: &File, position: u64, count: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if position < file.metadata()?.len() {
        let place = file.stream_position()?;
        file.seek(SeekFrom::Start(position))?;
        file.take(count).read_to_end(&mut bytes)?;
        file.seek(SeekFrom::Start(place))?;
    }
    Ok(bytes)
}

fn shortfall(held_frames: u64, promised_frames: u64) -> String {
    format!("it is cut short or damaged: it holds {held_frames} of its {promised_frames} frames")
}
