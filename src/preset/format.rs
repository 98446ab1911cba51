//! A preset's text. Reading forgives what editors and hands do to a file, and guesses nothing.

use toml::de::{DeTable, DeValue};

use crate::Settings;
use crate::parameters::{Parameter, same_name};

/// Each format only adds keys, so one reader serves all. 2 added the voices.
const VERSION: u32 = 2;

/// What a preset holds, in the order of its file.
fn held() -> Vec<Parameter> {
    let mut held: Vec<_> = Parameter::ALL.into_iter().filter(|parameter| parameter.is_in_presets()).collect();
    held.sort_by_key(|parameter| parameter.group());
    held
}

pub fn write(settings: Settings) -> String {
    let mut text = format!("# Heeltoe preset\nformat = {VERSION}\n");
    for group in held().chunk_by(|one, next| one.group() == next.group()) {
        text += "\n";
        text.extend(group.iter().map(|&parameter| line(parameter, parameter.get(&settings))));
    }
    text
}

fn line(parameter: Parameter, value: f32) -> String {
    let (key, (least, most)) = (parameter.id(), parameter.range().into_inner());
    match parameter.kind().unit() {
        Some(unit) => format!("{:<23} # {least} to {most} {}\n", format!("{key} = {value}"), unit.word),
        None => format!("{key} = {:?}\n", parameter.format(value)),
    }
}

/// The error names the line and the cause.
pub fn read(bytes: &[u8]) -> Result<Settings, String> {
    let text = decode(bytes);
    let on_line = |offset: usize, cause: &str| {
        let index = text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        let line = text.lines().nth(index).unwrap_or_default().split(" #").next().unwrap_or_default();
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

/// Every key and value can be ASCII, so a legacy code page can only garble a comment.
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
        Err(format!("saved by a newer Heeltoe; this one reads up to format {VERSION}"))
    } else if version < 1.0 || version.fract() != 0.0 {
        Err(format!("the format must be a whole number from 1 to {VERSION}"))
    } else {
        Ok(())
    }
}
