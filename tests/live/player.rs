//! A JACK client with a guitar, a pedal and two ears.

use std::sync::{Arc, Mutex};

use jack::{
    AsyncClient, AudioIn, AudioOut, Client, ClientOptions, Control, MidiOut, Port, ProcessHandler,
    ProcessScope, RawMidi,
};

use crate::studio::wait_for;

#[derive(Default)]
struct Take {
    guitar: Vec<f32>,
    midi: Vec<[u8; 3]>,
    heard: [Vec<f32>; 2],
}

struct Ports {
    guitar: Port<AudioOut>,
    pedal: Port<MidiOut>,
    ears: [Port<AudioIn>; 2],
    take: Arc<Mutex<Take>>,
}

impl ProcessHandler for Ports {
    fn process(&mut self, _: &Client, scope: &ProcessScope) -> Control {
        let take = &mut *self.take.lock().unwrap();
        let mut pedal = self.pedal.writer(scope);
        for bytes in take.midi.drain(..) {
            let length = if bytes[0] & 0xf0 == 0xc0 { 2 } else { 3 };
            pedal.write(&RawMidi { time: 0, bytes: &bytes[..length] }).unwrap();
        }
        let mut unplayed = take.guitar.iter().skip(take.heard[0].len());
        self.guitar.as_mut_slice(scope).fill_with(|| unplayed.next().copied().unwrap_or(0.0));
        for (heard, ear) in take.heard.iter_mut().zip(&self.ears) {
            heard.extend(ear.as_slice(scope).iter().take(take.guitar.len() - heard.len()));
        }
        Control::Continue
    }
}

pub struct Player {
    client: AsyncClient<(), Ports>,
    take: Arc<Mutex<Take>>,
}

impl Player {
    pub fn join() -> Self {
        let (client, _) = Client::new("player", ClientOptions::NO_START_SERVER).unwrap();
        let take = Arc::<Mutex<Take>>::default();
        let ports = Ports {
            guitar: client.register_port("guitar", AudioOut::default()).unwrap(),
            pedal: client.register_port("pedal", MidiOut::default()).unwrap(),
            ears: ["left", "right"].map(|name| client.register_port(name, AudioIn::default()).unwrap()),
            take: take.clone(),
        };
        Self { client: client.activate_async((), ports).unwrap(), take }
    }

    pub fn set_servers_period(&self, frames: u32) {
        self.client.as_client().set_buffer_size(frames).unwrap();
    }

    /// Waits for the command to connect these two ports by itself.
    pub fn finds_connected(&self, port: &str, other: &str) {
        let connected = || self.client.as_client().port_by_name(port)?.is_connected_to(other).ok();
        wait_for(&format!("{port} to reach {other}"), || connected().filter(|&connected| connected));
    }

    /// Listens to the command's JACK outputs, once it has plugged in the guitar and the pedal.
    pub fn listen(&self) {
        self.finds_connected("player:guitar", "heeltoe:input_1");
        self.finds_connected("player:pedal", "heeltoe:midi_input");
        for (output, ear) in [("heeltoe:output_1", "player:left"), ("heeltoe:output_2", "player:right")] {
            self.client.as_client().connect_ports_by_name(output, ear).unwrap();
            self.finds_connected(output, ear);
        }
    }

    /// Sends `midi` with the first sample of `guitar`, and returns what came back meanwhile.
    pub fn play_in_stereo(&self, guitar: Vec<f32>, midi: &[[u8; 3]]) -> [Vec<f32>; 2] {
        *self.take.lock().unwrap() = Take { guitar, midi: midi.to_vec(), ..Take::default() };
        wait_for("the take to end", || {
            let take = self.take.lock().unwrap();
            (take.heard[0].len() == take.guitar.len()).then(|| take.heard.clone())
        })
    }

    /// The same, where both sides are alike.
    pub fn play(&self, guitar: Vec<f32>, midi: &[[u8; 3]]) -> Vec<f32> {
        let [left, right] = self.play_in_stereo(guitar, midi);
        assert!(left == right, "the two sides differ");
        left
    }
}
