//! Recognises a FLAC file of no length, which Symphonia takes for a truncated one.

use std::fs::File;
use std::io::{BufReader, Seek, SeekFrom};

use anyhow::Result;
use flac_codec::metadata::{BlockList, read_info};

use super::pcm::{Coding, Header, Layout, Sound};
use crate::cli::bytes::Order;

/// The header, if it promises no samples and nothing follows it.
pub fn without_audio(file: &File, start: u64) -> Result<Option<Header>> {
    let mut reader = BufReader::new(file);
    reader.seek(SeekFrom::Start(start))?;
    let Some(info) = read_info(&mut reader).ok().filter(|info| info.total_samples.is_none()) else {
        return Ok(None);
    };
    reader.seek(SeekFrom::Start(start))?;
    let is_bare = BlockList::read(&mut reader).is_ok() && reader.stream_position()? == file.metadata()?.len();
    let layout = Layout {
        rate: info.sample_rate,
        channels: info.channels.get().into(),
        speakers: 0,
        coding: Coding::Signed,
        bytes: u32::from(info.bits_per_sample).div_ceil(8) as usize,
        order: Order::Little,
    };
    Ok(is_bare.then(|| Header { layout, sound: Sound { length: Some(0), ..Sound::default() } }))
}
