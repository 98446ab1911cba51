//! Finds the tags that taggers wrap around a file, so that cover art is not taken for audio.

use std::fs::File;

use anyhow::{Result, ensure};

use super::peek;
use crate::cli::bytes::Order;
use crate::cli::metadata::{Metadata, tagged};

const ID3V2_HEADER: u64 = 10;
const ID3V1_LENGTH: u64 = 128;
const APE_FOOTER: u64 = 32;

/// Reads the ID3v2 tag at the start. Returns where the tags end, since some files have several.
pub fn read_leading(file: &File, metadata: &mut Metadata) -> Result<u64> {
    let mut length = 0;
    while let [b'I', b'D', b'3', _, _, flags, a, b, c, d] = peek(file, length, ID3V2_HEADER)?[..] {
        let body = [a, b, c, d].iter().fold(0, |size, byte| size << 7 | u64::from(byte & 0x7f));
        let footer = if flags & 0x10 == 0 { 0 } else { ID3V2_HEADER };
        let tag_bytes = ID3V2_HEADER + body + footer;
        if length == 0 && metadata.has_room(tag_bytes as usize) {
            tagged::read_id3v2(metadata, peek(file, 0, tag_bytes)?);
        }
        length += tag_bytes;
    }
    ensure!(length < file.metadata()?.len(), "the file is truncated: it ends within its tags");
    Ok(length)
}

/// Reads the ID3v1 tag at the end. Returns where the audio ends: before that tag and an APE tag.
pub fn read_trailing(file: &File, metadata: &mut Metadata) -> Result<u64> {
    let mut end = file.metadata()?.len();
    if end > ID3V1_LENGTH && peek(file, end - ID3V1_LENGTH, 3)? == b"TAG" {
        end -= ID3V1_LENGTH;
        tagged::read_id3v1(metadata, peek(file, end, ID3V1_LENGTH)?);
    }
    let footer = peek(file, end.saturating_sub(APE_FOOTER), APE_FOOTER)?;
    if footer.len() as u64 == APE_FOOTER && footer.starts_with(b"APETAGEX") {
        let header = if footer[23] & 0x80 == 0 { 0 } else { APE_FOOTER };
        end = end.saturating_sub(Order::Little.number(&footer[12..16]) + header);
    }
    Ok(end)
}
