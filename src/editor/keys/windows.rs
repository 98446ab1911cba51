//! Posts keys to the host's window. Posting, unlike sending, runs none of the host's code inside our frame.

use egui::{Event, Key};
use raw_window_handle::RawWindowHandle;

use super::Claim;

const WM_KEYDOWN: u32 = 0x100;
const WM_KEYUP: u32 = 0x101;
const MAPVK_VK_TO_VSC: u32 = 0;
/// The bits of a key message which say that the key was down before, and that it is going up.
const WAS_DOWN: u32 = 1 << 30;
const GOING_UP: u32 = 1 << 31;

// SAFETY: these match `winuser.h`. With the key messages they take only numbers, and refuse a window that is gone.
#[link(name = "user32")]
unsafe extern "system" {
    safe fn GetParent(window: isize) -> isize;
    safe fn MapVirtualKeyW(code: u32, mapping: u32) -> u32;
    safe fn PostMessageW(window: isize, message: u32, key: usize, details: isize) -> i32;
}

pub struct Relay {
    window: isize,
}

impl Relay {
    pub fn new(window: RawWindowHandle) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = window else { return None };
        Some(Self { window: handle.hwnd.get() })
    }

    pub fn pass_on(&mut self, _: Claim, unused: &[Event]) {
        // A message to no window would go to the whole thread.
        let Some(parent) = Some(GetParent(self.window)).filter(|&parent| parent != 0) else { return };
        for event in unused {
            if let &Event::Key { key, pressed, repeat, .. } = event
                && let Some(code) = virtual_key(key)
            {
                let (message, state) = match (pressed, repeat) {
                    (true, false) => (WM_KEYDOWN, 0),
                    (true, true) => (WM_KEYDOWN, WAS_DOWN),
                    (false, _) => (WM_KEYUP, WAS_DOWN | GOING_UP),
                };
                let details = state | MapVirtualKeyW(code.into(), MAPVK_VK_TO_VSC) << 16 | 1;
                PostMessageW(parent, message, code.into(), details as isize);
            }
        }
    }
}

/// Punctuation is left out, since its codes depend on the keyboard's layout.
fn virtual_key(key: Key) -> Option<u8> {
    Some(match key {
        Key::Backspace => 0x08,
        Key::Enter => 0x0d,
        Key::Escape => 0x1b,
        Key::Space => 0x20,
        Key::PageUp => 0x21,
        Key::PageDown => 0x22,
        Key::End => 0x23,
        Key::Home => 0x24,
        Key::ArrowLeft => 0x25,
        Key::ArrowUp => 0x26,
        Key::ArrowRight => 0x27,
        Key::ArrowDown => 0x28,
        Key::Insert => 0x2d,
        Key::Delete => 0x2e,
        _ => match key.name().as_bytes() {
            &[letter_or_digit] if letter_or_digit.is_ascii_alphanumeric() => letter_or_digit,
            _ => 0x6f + key.name().strip_prefix('F')?.parse::<u8>().ok().filter(|number| *number <= 24)?,
        },
    })
}
