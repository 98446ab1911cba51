//! When the next frame is drawn.
//!
//! On X11, baseview 0.4.2 loses a redraw that is asked for before the window is mapped, waits for it for ever,
//! and leaves the window black. Its poll timer asks for one on any opening that takes the host over 16 ms. So
//! there the timer is put out of reach, and each frame asks for the next. Elsewhere the timer sets the pace.

use std::time::{Duration, Instant};

use nice_plug_egui::{Frame, RepaintNotifier};

use super::ON_X11;

const SHORTEST_FRAME: Duration = Duration::from_millis(17);
/// The first looks for news while nothing moves. The second restarts the first if X11 drops its frame, as it
/// does when the window changes monitors.
const ALARMS: [Duration; 2] = [Duration::from_millis(100), Duration::from_secs(1)];
/// A system's timer may fire this early.
const TIMER_SLACK: Duration = Duration::from_millis(20);

pub const POLL_INTERVAL: Duration =
    if ON_X11 { Duration::from_secs(365 * 24 * 3600) } else { SHORTEST_FRAME };

/// The pace of one window.
pub struct Pacing {
    notifier: RepaintNotifier,
    drawn_at: Instant,
    alarms_due: [Instant; ALARMS.len()],
}

impl Pacing {
    /// Asks `notifier` for frames, where the system sets the pace.
    pub fn new(notifier: RepaintNotifier) -> Self {
        Self { notifier, drawn_at: Instant::now(), alarms_due: [Instant::now(); ALARMS.len()] }
    }

    /// Holds back a frame that the mouse or a fast screen brought too soon. Only X11 gives the window a thread
    /// of its own to wait on.
    pub fn wait_for_turn(&mut self) {
        if ON_X11 {
            std::thread::sleep(SHORTEST_FRAME.saturating_sub(self.drawn_at.elapsed()));
        }
        self.drawn_at = Instant::now();
    }

    /// Call at the end of each frame.
    pub fn ask_for_next(&mut self, frame: &Frame, moving: bool) {
        let now = Instant::now();
        // Only once each has rung: a new timer from every frame would keep the full rate up for ever.
        for (due, delay) in self.alarms_due.iter_mut().zip(ALARMS).filter(|(due, _)| now >= **due) {
            *due = now + delay - TIMER_SLACK;
            frame.baseview_window().request_redraw_after(delay);
        }
        if moving && ON_X11 {
            frame.baseview_window().request_redraw();
        } else if moving {
            self.notifier.request_repaint();
        }
    }
}
