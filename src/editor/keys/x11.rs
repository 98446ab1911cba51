//! A second client of the X server, which hears the window's keys as they were sent and sends them on to the host.

use std::collections::HashSet;
use std::error::Error;

use egui::Key;
use raw_window_handle::RawWindowHandle;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, EventMask, KeyPressEvent, Keycode, Window,
};
use x11rb::rust_connection::RustConnection;

use super::Claim;

pub struct Relay {
    server: RustConnection,
    window: Window,
    /// The host hears a key's release only if it heard its press.
    down_in_host: HashSet<Keycode>,
}

impl Relay {
    pub fn new(window: RawWindowHandle) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window else { return None };
        let (window, (server, _)) = (handle.window as Window, RustConnection::connect(None).ok()?);
        let keys = ChangeWindowAttributesAux::new().event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        server.change_window_attributes(window, &keys).ok()?.check().ok()?;
        Some(Self { server, window, down_in_host: HashSet::new() })
    }

    pub fn pass_on(&mut self, claim: Claim, _: &[egui::Event]) {
        while let Ok(Some(event)) = self.server.poll_for_event() {
            let key = match event {
                Event::KeyPress(key) if !claim.keeps(named(key.detail)) => {
                    self.down_in_host.insert(key.detail);
                    key
                }
                Event::KeyRelease(key) if self.down_in_host.remove(&key.detail) => key,
                _ => continue,
            };
            // It fails only if the host's window is gone, and then nobody waits for the key.
            let _ = self.send(key);
        }
    }

    fn send(&self, key: KeyPressEvent) -> Result<(), Box<dyn Error>> {
        let to = self.listener()?;
        // With no mask it goes to the client that made the window, however that client listens.
        self.server.send_event(
            false,
            to,
            EventMask::NO_EVENT,
            KeyPressEvent { event: to, child: self.window, ..key },
        )?;
        Ok(self.server.flush()?)
    }

    /// The nearest of the host's windows around ours that asks for keys, or else our parent.
    fn listener(&self) -> Result<Window, Box<dyn Error>> {
        let parent_of = |window| Ok::<_, Box<dyn Error>>(self.server.query_tree(window)?.reply()?.parent);
        let maker = |window: Window| window & !self.server.setup().resource_id_mask;
        let parent = parent_of(self.window)?;
        let mut window = parent;
        while window != x11rb::NONE && maker(window) == maker(parent) {
            if self
                .server
                .get_window_attributes(window)?
                .reply()?
                .all_event_masks
                .contains(EventMask::KEY_PRESS)
            {
                return Ok(window);
            }
            window = parent_of(window)?;
        }
        Ok(parent)
    }
}

/// The keys that work the face are in the same place in every layout. These are Linux's codes for them.
fn named(code: Keycode) -> Option<Key> {
    Some(match code {
        9 => Key::Escape,
        23 => Key::Tab,
        36 | 104 => Key::Enter,
        111 => Key::ArrowUp,
        113 => Key::ArrowLeft,
        114 => Key::ArrowRight,
        116 => Key::ArrowDown,
        _ => return None,
    })
}
