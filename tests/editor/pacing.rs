use std::time::{Duration, Instant};

use heeltoe::editor::Pacing;
use nice_plug_egui::RepaintNotifier;

#[test]
fn thirty_frames_take_at_least_half_a_second_however_soon_they_are_asked_for() {
    let started = Instant::now();
    let mut pacing = Pacing::new(RepaintNotifier::new());
    (0..30).for_each(|_| pacing.wait_for_turn());
    assert!(started.elapsed() >= Duration::from_millis(500));
}
