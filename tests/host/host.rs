//! What the tests ask of a host, whatever its format.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::PathBuf;

use serde_json::Value;

use crate::signal::{RATE, ms, note};

/// The longest block that the hosts announce.
pub const BLOCK: usize = 512;

/// Cargo builds the plugin beside the test programs.
pub fn plugin_path() -> PathBuf {
    std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}heeltoe{DLL_SUFFIX}"))
}

#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// A parameter's name, and its value as a player would type it.
    Set(&'static str, &'static str),
    /// A parameter's name, and a value as the format carries it.
    Raw(&'static str, f64),
    Midi([u8; 3]),
}

/// An event at a frame.
pub type Cue = (usize, Event);

pub trait Host: Sized {
    /// A new instance with that many input and output channels, not yet active.
    fn open(inputs: usize, outputs: usize) -> Self;
    /// Activates the plugin, first deactivating it if need be.
    fn start(&mut self, rate: f32);
    /// Says whether the next start is for a bounce.
    fn set_offline(&mut self, offline: bool);
    /// As when the transport starts.
    fn reset(&mut self);
    /// Processes one block, and returns the count of the plugin's calls to the allocator.
    fn process(&mut self, input: &mut [Vec<f32>], output: &mut [Vec<f32>], cues: &[Cue]) -> usize;
    /// The state, without the format's own framing.
    fn save(&mut self) -> Vec<u8>;
    fn load(&mut self, state: &[u8]) -> bool;
    /// A parameter's value as the host would show it, unit included.
    fn shown(&mut self, name: &str) -> String;
    /// The last value that the plugin sent out for a parameter, as the format carries it.
    fn told(&mut self, name: &str) -> Option<f64>;
    fn latency(&mut self) -> u32;
    fn tail(&mut self) -> u32;

    fn mono() -> Self {
        let mut host = Self::open(1, 1);
        host.start(RATE);
        host
    }

    fn play_channels(
        &mut self,
        input: &[Vec<f32>],
        outputs: usize,
        cues: &[Cue],
        block: usize,
    ) -> Vec<Vec<f32>> {
        let mut take = vec![Vec::new(); outputs];
        for start in (0..input[0].len()).step_by(block) {
            let frames = start..input[0].len().min(start + block);
            let within = cues.iter().filter(|(frame, _)| frames.contains(frame));
            let cues: Vec<Cue> = within.map(|&(frame, event)| (frame - start, event)).collect();
            let mut input: Vec<_> = input.iter().map(|channel| channel[frames.clone()].to_vec()).collect();
            let mut output = vec![vec![f32::NAN; frames.len()]; outputs];
            let allocations = self.process(&mut input, &mut output, &cues);
            assert_eq!(allocations, 0, "the plugin allocated in the block at {start}");
            take.iter_mut().zip(output).for_each(|(take, output)| take.extend(output));
        }
        take
    }

    /// Plays the test note through a mono instance.
    fn play(&mut self, frames: usize, cues: &[Cue]) -> Vec<f32> {
        self.play_channels(&[note(frames)], 1, cues, BLOCK).remove(0)
    }

    /// Sends events, and returns the test note as it sounds once they have settled.
    fn hear(&mut self, events: &[Event]) -> Vec<f32> {
        let cues: Vec<Cue> = events.iter().copied().enumerate().collect();
        self.play(ms(600), &cues).split_off(ms(300))
    }

    fn saved_json(&mut self) -> Value {
        serde_json::from_slice(&self.save()).unwrap()
    }
}
