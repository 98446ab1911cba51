//! What outlasts a bounce, a reset or a save, and what does not.

use crate::host::Event::{Midi, Raw, Set};
use crate::host::{Cue, Host};
use crate::signal::*;

crate::in_both_formats![
    two_bounces_are_identical_however_the_host_gets_from_one_to_the_next,
    a_bounce_keeps_the_floorboards_program_and_leaves_the_project_as_it_was,
    automation_that_starts_again_takes_over_in_a_real_time_bounce_too,
    a_foot_at_the_toe_stays_there_when_the_transport_starts,
    a_lost_release_of_engage_ends_at_a_panic_a_reset_or_a_restart,
    a_held_engage_is_not_saved_even_by_a_host_that_keeps_its_own_copy,
    a_latched_engage_outlasts_a_reset_and_a_save,
    automation_in_large_blocks_leaves_no_stairs,
];

const SONG: [Cue; 5] = [
    (0, Set("Pedal", "0")),
    (ms(100), Midi(cc(11, 127))),
    (ms(150), Midi(cc(81, 44))),
    (ms(200), Midi(cc(64, 127))),
    (ms(250), Midi([0xe0, 0, 0])),
];

fn start_as<H: Host>(host: &mut H, offline: bool) {
    host.set_offline(offline);
    host.start(RATE);
}

fn two_bounces_are_identical_however_the_host_gets_from_one_to_the_next<H: Host>() {
    let ways: [fn(&mut H); 3] = [
        H::reset,
        |host| host.start(RATE),
        |host| {
            start_as(host, false);
            host.hear(&[Midi(cc(11, 127))]);
            start_as(host, true);
        },
    ];
    for song in [&SONG[..], &SONG[1..]] {
        let mut host = H::open(1, 1);
        start_as(&mut host, true);
        let first = host.play(ms(300), song);
        assert_eq!(first_difference(&first, &H::mono().play(ms(300), song)), None, "it is not as played");
        for (index, way) in ways.iter().enumerate() {
            way(&mut host);
            assert_eq!(first_difference(&host.play(ms(300), song), &first), None, "way {index}");
        }
    }
}

fn a_bounce_keeps_the_floorboards_program_and_leaves_the_project_as_it_was<H: Host>() {
    let mut host = H::mono();
    host.hear(&[Midi(cc(81, 7)), Midi(cc(11, 127))]);
    let before = host.saved_json();
    start_as(&mut host, true);
    assert_sounds(&host.hear(&[]), 0.0);
    assert_sounds(&host.hear(&[Midi(cc(11, 127))]), -12.0);
    host.play(ms(300), &SONG[1..]);
    assert_eq!(host.saved_json(), before);
    start_as(&mut host, false);
    assert_sounds(&host.hear(&[]), -12.0);
}

fn automation_that_starts_again_takes_over_in_a_real_time_bounce_too<H: Host>() {
    let mut host = H::mono();
    let first = host.play(ms(200), &SONG[..2]);
    host.reset();
    assert_eq!(first_difference(&host.play(ms(200), &SONG[..2]), &first), None);
}

fn a_foot_at_the_toe_stays_there_when_the_transport_starts<H: Host>() {
    let mut host = H::mono();
    host.hear(&[Midi(cc(11, 127))]);
    host.reset();
    assert_sounds(&host.hear(&[Midi(cc(123, 0)), Midi(cc(121, 0))]), 12.0);
}

fn a_lost_release_of_engage_ends_at_a_panic_a_reset_or_a_restart<H: Host>() {
    let ends: [fn(&mut H); 3] =
        [|host| drop(host.hear(&[Midi(cc(121, 0))])), H::reset, |host| host.start(RATE)];
    for end in ends {
        let mut host = H::mono();
        assert_sounds(&host.hear(&[Midi(cc(64, 127))]), 12.0);
        end(&mut host);
        assert_sounds(&host.hear(&[]), 0.0);
        assert_eq!(host.told("Engage"), Some(0.0));
    }
}

fn a_held_engage_is_not_saved_even_by_a_host_that_keeps_its_own_copy<H: Host>() {
    let mut played = H::mono();
    played.hear(&[Midi(cc(64, 127))]);
    let from_the_first_release = br#"{"params": {}, "fields": {"set_by_midi": "{\"engage\":1.0}"}}"#;
    let own_copy = [(0, Raw("Engage", 1.0))];
    for (state, cues) in [(&played.save()[..], &own_copy[..]), (from_the_first_release, &[])] {
        let mut host = H::mono();
        assert!(host.load(state));
        assert_eq!(host.shown("Engage"), "Off");
        assert_eq!(first_difference(&host.play(ms(100), cues), &note(ms(100))), None);
    }
}

fn a_latched_engage_outlasts_a_reset_and_a_save<H: Host>() {
    let (mut played, mut reopened) = (H::mono(), H::mono());
    assert!(played.load(br#"{"params": {}, "fields": {"midi": "{\"engage_latches\":true}"}}"#));
    played.hear(&[Midi(cc(64, 127))]);
    played.reset();
    assert!(reopened.load(&played.save()));
    reopened.start(RATE);
    for mut host in [played, reopened] {
        assert_sounds(&host.hear(&[Midi(cc(121, 0))]), 12.0);
    }
}

fn automation_in_large_blocks_leaves_no_stairs<H: Host>() {
    // An octave in half a second, from unison.
    for (name, from, octave) in [("Pedal", 0.0, 1.0), ("Shift", 0.5, 0.25)] {
        for block in [1024, 2048] {
            let point = |frame| (frame, Raw(name, from + octave * frame as f64 / ms(500) as f64));
            let cues: Vec<Cue> = (0..ms(500)).step_by(block).map(point).collect();
            let output = H::mono().play_channels(&[note(ms(500))], 1, &cues, block).remove(0);
            for start in (ms(200)..ms(480)).step_by(ms(5)) {
                let heard = 12.0 * (frequency(&output[start..][..ms(14)]) * RATE / NOTE_HZ).log2();
                let one_block_ago = 12.0 * (start + ms(7) - block) as f32 / ms(500) as f32;
                assert!(
                    (heard - one_block_ago).abs() < 0.1,
                    "{name} in blocks of {block}, at {start}: {heard}"
                );
            }
        }
    }
}
