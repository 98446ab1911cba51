//! FLAC and Ogg files, in the pieces at which programs cut them.

use std::io::Cursor;

use flac_codec::encode::{FlacSampleWriter, Options};
use flac_codec::stream::FrameIterator;
use opus_pure::{Application, OggOpusWriter, OpusHead, OpusMSEncoder};
use symphonia::core::checksum::Crc32;
use symphonia::core::io::Monitor;

use super::Take;

pub const FLAC_FRAME: usize = 1024;
const OPUS_FRAME: usize = 960;

/// The header, and then each frame.
pub fn flac(take: Take, options: Options) -> Vec<Vec<u8>> {
    let options = options.block_size(FLAC_FRAME as u16).unwrap().max_partition_order(0).unwrap();
    let mut file = Cursor::new(Vec::new());
    let mut writer =
        FlacSampleWriter::new(&mut file, options, take.rate, take.bits() as u32, take.channels as u8, None)
            .unwrap();
    writer.write(&take.integers()).unwrap();
    writer.finalize().unwrap();
    let file = file.into_inner();
    let starts = FrameIterator::new(&file[..]).unwrap().map(|frame| frame.unwrap().1 as usize);
    let edges: Vec<_> = [0].into_iter().chain(starts).chain([file.len()]).collect();
    edges.windows(2).map(|edges| file[edges[0]..edges[1]].to_vec()).collect()
}

/// `places` gives each of Opus's channels its place in the take.
pub fn opus(take: Take, places: &[usize], gain_db: i16) -> Vec<u8> {
    let family = u8::from(take.channels > 2);
    let mut encoder = OpusMSEncoder::new(48_000, take.channels, family, Application::Audio).unwrap();
    encoder.set_bitrate(128_000 * take.channels as i32);
    let head = OpusHead { output_gain_q8: 256 * gain_db, ..OpusHead::for_ms_encoder(&encoder, 44_100) };
    let mut left = take.frames + usize::from(head.pre_skip);
    let samples = take.samples();
    let mut input: Vec<f32> = samples
        .chunks(take.channels)
        .flat_map(|frame| places.iter().map(|&place| frame[place] as f32))
        .collect();
    input.resize(left.next_multiple_of(OPUS_FRAME) * take.channels, 0.0);

    let (mut file, mut packet) = (Vec::new(), vec![0; 20_000]);
    let mut writer = OggOpusWriter::new(&mut file, head).unwrap();
    for block in input.chunks(OPUS_FRAME * take.channels) {
        let bytes = encoder.encode(block, OPUS_FRAME, &mut packet).unwrap();
        writer.write_packet_with_duration(&packet[..bytes], left.min(OPUS_FRAME) as u32).unwrap();
        left = left.saturating_sub(OPUS_FRAME);
    }
    writer.finish().unwrap();
    file
}

pub fn pages(mut ogg: &[u8]) -> Vec<Vec<u8>> {
    let mut pages = Vec::new();
    while !ogg.is_empty() {
        let table = &ogg[27..27 + usize::from(ogg[26])];
        let length = 27 + table.len() + table.iter().map(|&bytes| usize::from(bytes)).sum::<usize>();
        pages.push(ogg.split_off(..length).unwrap().to_vec());
    }
    pages
}

/// Moves the time of each page of audio, as a cut does that keeps the times of the whole.
pub fn retimed(ogg: &[u8], frames: i64) -> Vec<u8> {
    let retime = |mut page: Vec<u8>| {
        let time = i64::from_le_bytes(page[6..14].try_into().unwrap());
        page[6..14].copy_from_slice(&if time > 0 { time + frames } else { time }.to_le_bytes());
        page[22..26].fill(0);
        let mut crc = Crc32::new(0);
        crc.process_buf_bytes(&page);
        page[22..26].copy_from_slice(&crc.crc().to_le_bytes());
        page
    };
    pages(ogg).into_iter().flat_map(retime).collect()
}
