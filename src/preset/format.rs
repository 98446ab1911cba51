//! A preset's text. Reading forgives what editors and hands do to a file, and guesses nothing.

use std::fmt::Write;

use toml::de::{DeTable, DeValue};

use crate::Settings;
use crate::parameters::{Kind, Parameter, same_name};

const VERSION: u32 = 1;

/// What a preset holds, in the order of its file.
fn held() -> Vec<Parameter> {
    let mut held: Vec<_> = Parameter::ALL.into_iter().filter(|parameter| parameter.is_in_presets()).collect();
    held.sort_by_key(|parameter| !matches!(parameter.kind(), Kind::Choice { .. }));
    held
}

pub fn write(settings: Settings) -> String {
    let mut text = format!("# Heeltoe preset\nformat = {VERSION}\n\n");
    for parameter in held() {
        let (key, value, (least, most)) =
            (parameter.id(), parameter.get(&settings), parameter.range().into_inner());
        // Writing to a String cannot fail.
        let _ = match parameter.kind().unit() {
            Some(unit) => {
                writeln!(text, "{:<19} # {least} to {most} {}", format!("{key} = {value}"), unit.word)
            }
            None => writeln!(text, "{key} = {:?}", parameter.format(value)),
        };
    }
    text
}

/// The error names the line and the cause.
pub fn read(bytes: &[u8]) -> Result<Settings, String> {
    let text = decode(bytes);
    let on_line = |offset: usize, cause: &str| {
        let index = text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        let line = text.lines().nth(index).unwrap_or_default().split('#').next().unwrap_or_default();
        let shown: String = line.trim().chars().filter(|letter| !letter.is_control()).take(40).collect();
        format!("line {} ({shown}): {cause}", index + 1)
    };
    let table = DeTable::parse(&text).map_err(|error| {
        let cause = format!("{}. Write lines like shift = -0.5 or engine = \"Poly\"", error.message());
        on_line(error.span().map_or(0, |span| span.start), &cause)
    })?;
    let mut entries: Vec<_> = table.get_ref().iter().collect();
    // The version comes first: it explains every other surprise in a newer file.
    entries.sort_by_key(|(key, _)| (!same_name(key.get_ref(), "format"), key.span().start));
    if !entries.first().is_some_and(|(key, _)| same_name(key.get_ref(), "format")) {
        return Err(format!("not a Heeltoe preset: it has no line format = {VERSION}"));
    }

    let mut settings = Settings::default();
    for (index, (key, value)) in entries.iter().enumerate() {
        let outcome = if entries[..index].iter().any(|(seen, _)| same_name(seen.get_ref(), key.get_ref())) {
            Err("this setting is given twice".to_owned())
        } else {
            apply(key.get_ref(), value.get_ref(), &mut settings)
        };
        outcome.map_err(|cause| on_line(key.span().start, &cause))?;
    }
    Ok(settings)
}

/// Every key and value is ASCII, so a legacy code page can only garble a comment.
fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    let retype = |letter| match letter {
        '\r' => '\n',
        '\u{a0}' => ' ',
        '“' | '”' => '"',
        '−' => '-',
        other => other,
    };
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").chars().map(retype).collect()
}

fn apply(key: &str, value: &DeValue, settings: &mut Settings) -> Result<(), String> {
    let text = match value {
        DeValue::Integer(whole) => i64::from_str_radix(whole.as_str(), whole.radix())
            .map(|whole| whole.to_string())
            .unwrap_or_default(),
        DeValue::Float(float) => float.as_str().to_owned(),
        DeValue::String(quoted) => quoted.trim().to_owned(),
        _ => String::new(),
    };
    if same_name(key, "format") {
        return check_version(text.parse().unwrap_or(0.0));
    }
    let Some(parameter) = held().into_iter().find(|parameter| same_name(key, parameter.id())) else {
        let keys: Vec<_> = held().into_iter().map(Parameter::id).collect();
        return Err(format!("no such setting; there are {}", keys.join(", ")));
    };
    parameter.set(settings, parameter.read(&text)?);
    Ok(())
}

fn check_version(version: f32) -> Result<(), String> {
    if version > VERSION as f32 {
        Err(format!("saved by a newer Heeltoe; this one reads format {VERSION}"))
    } else if version != VERSION as f32 {
        Err(format!("the format must be {VERSION}"))
    } else {
        Ok(())
    }
}
