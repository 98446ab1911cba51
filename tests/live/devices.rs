use crate::player::Player;
use crate::studio::Studio;

fn listed(studio: &Studio, flags: &str) -> String {
    let output = studio.command(&format!("--list {flags}")).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn assert_refuses(studio: &Studio, flags: &str, cause: &str) {
    let live = studio.live(flags);
    live.says(cause);
    assert_eq!(live.exit_code(), Some(1), "{flags}");
}

#[test]
fn it_lists_jacks_ports_if_a_server_runs_and_otherwise_the_systems_devices() {
    let mut studio = Studio::at(48_000);
    let player = Player::join();
    assert_eq!(
        listed(&studio, ""),
        "JACK audio inputs:\n  system:capture_1\n  system:capture_2\n  player:guitar\nJACK MIDI inputs:\n  player:pedal\n"
    );
    let system = listed(&studio, "--backend system");
    assert_eq!(
        system,
        "Audio inputs:\n  Test Interface\nAudio outputs:\n  Test Interface\nMIDI inputs:\n  (none)\n"
    );
    drop(player);
    studio.end_server();
    assert_eq!(listed(&studio, ""), system);
}

#[test]
fn with_no_server_and_no_card_it_says_what_is_missing() {
    let studio = Studio::empty();
    assert_refuses(&studio, "", "there is no default audio input");
    assert_refuses(&studio, "--backend jack", "no JACK server is running");
    assert_refuses(
        &studio,
        "--input-device usb",
        r#"no audio input is named "usb"; the choices are ["Test Interface"]"#,
    );
    assert_refuses(&studio, "--input-device test", r#"cannot open the audio input "Test Interface""#);
}

#[test]
fn a_device_or_setting_that_is_not_there_is_named() {
    let studio = Studio::at(48_000);
    let _player = Player::join();
    let card = "--backend system --input-device test --output-device test";
    for (flags, cause) in [
        ("--input-device bass", r#"no JACK audio input is named "bass""#),
        ("--input-device capture", "more than one JACK audio input"),
        ("--input-channel 3", "JACK has no input 3: it has 2"),
        (
            "--midi-device floorboard",
            r#"no MIDI input is named "floorboard"; the choices are ["player:pedal"]"#,
        ),
        ("--buffer 64", "JACK sets the output, rate and buffer itself"),
        (&format!("{card} --input-channel 4"), "has no channel 4"),
        (&format!("{card} --rate 44100"), "share none of these sample rates"),
        (&format!("{card} --buffer 16"), "cannot both take 16 frames"),
        (&format!("{card} --midi-device floorboard"), r#"no MIDI input is named "floorboard""#),
    ] {
        assert_refuses(&studio, flags, cause);
    }
}

#[test]
fn the_ways_to_one_card_are_listed_and_the_one_that_cannot_play_says_why() {
    let studio = Studio::at(48_000);
    let _player = Player::join();
    studio.add_odd_card();
    assert!(listed(&studio, "--backend system").contains("\n  USB Box  [hw plughw]\n"));
    let flags = "--backend system --input-device hw --output-device test";
    assert_refuses(&studio, flags, "such as packed 24-bit; its plughw in --list converts them");
}

#[test]
fn with_no_flags_it_joins_the_first_input_to_the_outputs_and_ends_when_the_server_does() {
    let mut studio = Studio::at(48_000);
    let (player, live) = (Player::join(), studio.live("--no-window"));
    // A synchronous server takes one period in and one out.
    assert!(live.says("playing system:capture_1 on JACK").ends_with("the delay is 21.3 ms"));
    player.finds_connected("system:capture_1", "heeltoe:input_1");
    player.finds_connected("heeltoe:output_1", "system:playback_1");
    player.finds_connected("heeltoe:output_2", "system:playback_2");
    assert_refuses(&studio, "", "another heeltoe live is already playing");

    drop(player);
    studio.end_server();
    live.says("the sound has stopped");
    assert_eq!(live.exit_code(), Some(1));
}
