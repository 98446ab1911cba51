//! Assignments, the channel, the Engage switch's habit, program changes and the pedal's calibration.

use egui::{Align2, Rect, pos2, vec2};

use super::heading;
use crate::editor::canvas::{Canvas, rect};
use crate::editor::theme;
use crate::editor::widgets::key;
use crate::instance::SharedMidi;
use crate::{MidiMap, MidiTarget};

pub fn show(canvas: &Canvas, midi: &SharedMidi, area: Rect) {
    let (left, top) = (area.left() + 14.0, area.top() + 16.0);
    assignments(canvas, midi, left, top);
    let right = left + 294.0;
    channel(canvas, midi, right, top);
    engage_habit(canvas, midi, right + 126.0, top);
    programs(canvas, midi, right, top + 58.0);
    calibration(canvas, midi, right, top + 86.0);

    let status = status(midi);
    let line = rect(left, area.bottom() - 38.0, area.width() - 104.0, 32.0);
    canvas.text_in(line, Align2::LEFT_CENTER, &status, theme::BODY, theme::STEEL);
    canvas.readout(line, "MIDI status", &status, "Whether MIDI is reaching Heeltoe.");
}

fn status(midi: &SharedMidi) -> String {
    let message = midi.last_message();
    let ignored = |channel: &u8| message.is_some_and(|message| message.bytes[0] % 16 + 1 != *channel);
    match (midi.map().channel.filter(ignored), midi.learning(), message) {
        (Some(channel), _, Some(message)) => format!("Ignored {message}: only channel {channel} is heard."),
        (_, Some(target), _) => format!("Move the pedal, knob or switch that should work {}.", target.name()),
        (_, None, Some(message)) => format!("Last received: {message}."),
        (_, None, None) => {
            "No MIDI has arrived. In your host, send the pedal's MIDI to this plugin.".to_owned()
        }
    }
}

fn assignments(canvas: &Canvas, midi: &SharedMidi, left: f32, top: f32) {
    heading(canvas, left, top, 270.0, "ASSIGNMENTS");
    for (row, target) in MidiTarget::ALL.into_iter().enumerate() {
        let (y, name) = (top + 10.0 + row as f32 * 22.0, target.name());
        let (controller, learning) = (midi.map().controller(target), midi.learning() == Some(target));
        canvas.text(pos2(left, y + 9.5), Align2::LEFT_CENTER, name, theme::BODY, theme::TEXT);
        let (text, shade) =
            controller.map_or(("none".to_owned(), theme::FAINT), |cc| (format!("CC {cc}"), theme::ICE));
        let shown =
            canvas.text(pos2(left + 84.0, y + 9.5), Align2::LEFT_CENTER, &text, theme::bold(12.0), shade);
        canvas.readout(shown, &format!("{name} controller"), &text, "The MIDI controller that moves this.");

        let (area, text) = (rect(left + 146.0, y, 64.0, 19.0), if learning { "Cancel" } else { "Learn" });
        if key::choice(canvas, area, &format!("Learn {name}"), text, learning).clicked() {
            midi.learn((!learning).then_some(target));
        }
        let area = rect(left + 214.0, y, 56.0, 19.0);
        if key::action(canvas, area, &format!("Clear {name}"), "Clear", controller.is_some()).clicked() {
            midi.edit(|map| map.assign(target, None));
        }
    }
}

fn channel(canvas: &Canvas, midi: &SharedMidi, left: f32, top: f32) {
    heading(canvas, left, top, 110.0, "CHANNEL");
    let (area, channel) = (rect(left, top + 13.0, 110.0, 24.0), midi.map().channel);
    let (glass, text) =
        (area.shrink2(vec2(28.0, 0.0)), channel.map_or("Any".to_owned(), |number| number.to_string()));
    canvas.recess(glass, 4.0, theme::GLASS);
    canvas.centred(area.center(), &text, theme::bold(13.0), theme::TEXT);
    canvas.readout(glass, "Channel", &text, "Messages on other channels are ignored.");
    let way = key::steppers(canvas, area, "channel");
    if way != 0 {
        let next = (isize::from(channel.unwrap_or(0)) + way).rem_euclid(17) as u8;
        midi.edit(|map| map.channel = (next > 0).then_some(next));
    }
}

fn engage_habit(canvas: &Canvas, midi: &SharedMidi, left: f32, top: f32) {
    heading(canvas, left, top, 156.0, "ENGAGE SWITCH");
    for (x, width, latches, name, tip) in [
        (0.0, 82.0, false, "Momentary", "Engage is on while the MIDI switch is down."),
        (86.0, 70.0, true, "Latching", "Each press of the MIDI switch turns Engage on or off."),
    ] {
        let (area, chosen) = (rect(left + x, top + 13.0, width, 24.0), midi.map().engage_latches == latches);
        if key::choice(canvas, area, name, name, chosen).on_hover_text(tip).clicked() {
            midi.edit(|map| map.engage_latches = latches);
        }
    }
}

fn programs(canvas: &Canvas, midi: &SharedMidi, left: f32, y: f32) {
    heading(canvas, left, y, 120.0, "PROGRAM CHANGES");
    for (x, width, heard, text, tip) in [
        (
            126.0,
            82.0,
            true,
            "Follow",
            "A program change selects a mode and an engine, and may bypass the effect.",
        ),
        (
            212.0,
            70.0,
            false,
            "Ignore",
            "For a track or a rig whose program changes are meant for another device.",
        ),
    ] {
        let (area, name) = (rect(left + x, y - 12.0, width, 24.0), format!("{text} program changes"));
        if key::choice(canvas, area, &name, text, midi.map().programs == heard).on_hover_text(tip).clicked() {
            midi.edit(|map| map.programs = heard);
        }
    }
}

fn calibration(canvas: &Canvas, midi: &SharedMidi, left: f32, top: f32) {
    heading(canvas, left, top, 282.0, "PEDAL CALIBRATION");
    let help = "Rock your pedal right back and press Set heel, then right forward and press Set toe.";
    canvas.text_in(rect(left, top + 9.0, 282.0, 32.0), Align2::LEFT_TOP, help, theme::BODY, theme::QUIET);

    let (MidiMap { pedal_heel, pedal_toe, .. }, raw) = (midi.map(), midi.raw_pedal());
    let bar = rect(left, top + 48.0, 282.0, 14.0);
    let x_of = |value: u8| bar.left() + 3.0 + f32::from(value) / 127.0 * (bar.width() - 6.0);
    canvas.recess(bar, 4.0, theme::GLASS);
    let used = Rect::from_two_pos(
        pos2(x_of(pedal_heel), bar.top() + 3.0),
        pos2(x_of(pedal_toe), bar.bottom() - 3.0),
    );
    canvas.fill(used, 2.0, theme::AMBER);
    if let Some(raw) = raw {
        canvas.fill(rect(x_of(raw) - 2.0, bar.top() - 4.0, 4.0, 22.0), 2.0, theme::ICE);
    }
    let now = raw.map_or("no pedal yet".to_owned(), |raw| format!("now {raw}"));
    let (heel, toe) = (format!("heel {pedal_heel}"), format!("toe {pedal_toe}"));
    let row = bar.translate(vec2(0.0, 20.0));
    canvas.text_in(row, Align2::LEFT_CENTER, &heel, theme::bold(12.0), theme::AMBER);
    canvas.text_in(row, Align2::CENTER_CENTER, &now, theme::bold(12.0), theme::ICE);
    canvas.text_in(row, Align2::RIGHT_CENTER, &toe, theme::bold(12.0), theme::AMBER);
    let tip = "The pedal's own values, from 0 to 127. The heel may lie above the toe.";
    canvas.readout(bar.union(row), "Calibration", &format!("{heel}, {toe}, {now}"), tip);

    // An end set onto the other end swaps them: that is a pedal which runs backwards.
    let other_end = |raw: u8, other: u8, this: u8| if raw == other { this } else { other };
    let ends = [
        ("Set heel", raw.map(|raw| (raw, other_end(raw, pedal_toe, pedal_heel)))),
        ("Full range", Some((0, 127))),
        ("Set toe", raw.map(|raw| (other_end(raw, pedal_heel, pedal_toe), raw))),
    ];
    for (column, (name, ends)) in ends.into_iter().enumerate() {
        let area = rect(left + column as f32 * 96.0, top + 88.0, 90.0, 24.0);
        if let (true, Some(ends)) = (key::action(canvas, area, name, name, ends.is_some()).clicked(), ends) {
            midi.edit(|map| (map.pedal_heel, map.pedal_toe) = ends);
        }
    }
}
