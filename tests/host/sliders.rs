//! The host's own controls follow MIDI, and can take over from it.

use clack_host::events::{Event as _, EventFlags};

use crate::clap_host::Clap;
use crate::host::Event::{Midi, Raw, Set};
use crate::host::{BLOCK, Cue, Host};
use crate::signal::*;

crate::in_both_formats![
    the_host_learns_what_midi_moved_and_shows_it_again_after_reopening,
    a_slider_put_back_where_it_was_takes_over_on_its_own_sample,
    a_host_that_sends_back_what_it_learnt_does_not_disturb_the_sweep,
    a_host_that_repeats_a_value_in_every_block_leaves_the_pedal_working,
    midi_does_not_bring_back_an_effect_that_the_host_has_bypassed,
    a_floorboard_undoes_its_own_bypass_though_the_host_has_sent_it_back,
    the_hosts_button_undoes_a_floorboards_bypass,
];

fn the_host_learns_what_midi_moved_and_shows_it_again_after_reopening<H: Host>() {
    let (mut host, mut reopened) = (H::mono(), H::mono());
    host.play(BLOCK, &[(7, Midi(cc(11, 127))), (9, Midi(cc(81, 69)))]);
    assert!(reopened.load(&host.save()));
    for (name, shown) in [("Pedal", "100.0 %"), ("Mode", "5th Down"), ("Engine", "Poly"), ("Bypass", "On")] {
        assert_eq!([host.shown(name), reopened.shown(name)], [shown; 2]);
        let (mut slider, told) = (H::mono(), host.told(name).expect(name));
        slider.play(1, &[(0, Raw(name, told))]);
        assert_eq!(slider.shown(name), shown);
    }
    assert_eq!(host.told("Shift"), None);
}

#[test]
fn clap_is_told_once_and_asked_not_to_record_it() {
    let mut host = Clap::mono();
    host.hear(&[Midi(cc(11, 127))]);
    let [sent] = host.sent[..] else { panic!("{:?}", host.sent) };
    assert!(sent.header().flags().contains(EventFlags::DONT_RECORD));
}

fn a_slider_put_back_where_it_was_takes_over_on_its_own_sample<H: Host>() {
    let [mut moved, mut left] = [(); 2].map(|()| H::mono());
    for host in [&mut moved, &mut left] {
        host.hear(&[Midi(cc(80, 127)), Set("Output", "-24")]);
    }
    let output = moved.play(ms(100), &[(1234, Set("Bypass", "Off"))]);
    assert_eq!(first_difference(&output, &left.play(ms(100), &[])), Some(1234));
    assert_eq!(moved.shown("Bypass"), "Off");
}

fn a_host_that_sends_back_what_it_learnt_does_not_disturb_the_sweep<H: Host>() {
    let (mut echoing, mut silent, mut learnt) = (H::mono(), H::mono(), vec![None; 5]);
    for step in 0..60 {
        let foot = (100, Midi(cc(11, 2 * step.min(50))));
        let echo = learnt.remove(0).map(|value| (0, Raw("Pedal", value)));
        let cues: Vec<Cue> = echo.into_iter().chain([foot]).collect();
        assert_eq!(
            first_difference(&echoing.play(BLOCK, &cues), &silent.play(BLOCK, &[foot])),
            None,
            "{step}"
        );
        learnt.push(echoing.told("Pedal"));
    }
    assert!(learnt.iter().all(Option::is_some));
}

fn a_host_that_repeats_a_value_in_every_block_leaves_the_pedal_working<H: Host>() {
    for offline in [false, true] {
        let mut host = H::open(1, 1);
        host.set_offline(offline);
        host.start(RATE);
        let mut cues: Vec<Cue> =
            (0..ms(600)).step_by(BLOCK).map(|frame| (frame, Set("Pedal", "0"))).collect();
        cues.insert(1, (1, Midi(cc(11, 127))));
        assert_sounds(&host.play(ms(600), &cues)[ms(300)..], 12.0);
    }
}

fn midi_does_not_bring_back_an_effect_that_the_host_has_bypassed<H: Host>() {
    for before in [cc(81, 1), cc(81, 22)] {
        let mut host = H::mono();
        host.hear(&[Midi(before), Midi(cc(11, 127))]);
        host.hear(&[Set("Bypass", "On")]);
        assert_sounds(&host.hear(&[Midi(cc(81, 2)), Midi(cc(80, 0))]), 0.0);
        assert_eq!(host.shown("Bypass"), "On");
        assert_sounds(&host.hear(&[Set("Bypass", "Off")]), 7.0);
    }
}

fn a_floorboard_undoes_its_own_bypass_though_the_host_has_sent_it_back<H: Host>() {
    let (mut host, mut reopened) = (H::mono(), H::mono());
    host.play(BLOCK, &[(0, Midi(cc(81, 22))), (0, Midi(cc(11, 127)))]);
    assert!(reopened.load(&host.save()));
    for mut host in [host, reopened] {
        assert_sounds(&host.hear(&[Set("Bypass", "On")]), 0.0);
        assert_sounds(&host.hear(&[Midi(cc(81, 2))]), 7.0);
        assert_eq!(host.told("Bypass"), Some(0.0));
    }
}

fn the_hosts_button_undoes_a_floorboards_bypass<H: Host>() {
    let mut host = H::mono();
    assert_sounds(&host.hear(&[Midi(cc(81, 23)), Midi(cc(11, 127))]), 0.0);
    assert_sounds(&host.hear(&[Set("Bypass", "Off")]), 7.0);
}
