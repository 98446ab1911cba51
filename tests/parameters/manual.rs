//! The manual's tables say what the table says, and name nothing that it lacks.

use heeltoe::Mode;
use heeltoe::parameters::{Kind, Parameter};

const PLAYING: &str = include_str!("../../docs/playing.md");
const COMMAND_LINE: &str = include_str!("../../docs/command-line.md");
const MIDI: &str = include_str!("../../docs/midi.md");

/// The cells of each row, in every table whose header starts so.
fn rows<'a>(page: &'a str, header: &str) -> Vec<Vec<&'a str>> {
    let (mut rows, mut lines) = (Vec::new(), page.lines());
    while lines.any(|line| line.starts_with(header)) {
        let body = lines.by_ref().skip(1).map_while(|line| line.strip_prefix("| ")?.strip_suffix('|'));
        rows.extend(body.map(|row| row.split("| ").map(str::trim).collect()));
    }
    rows
}

/// N stands for 2, 3 and 4.
fn covers(listed: &str, title: &str) -> bool {
    listed == title || listed == title.replace(['2', '3', '4'], "N")
}

/// A row can stand for several parameters. Its default is then one for all, or one for each in their order.
fn assert_rows_match(
    rows: &[Vec<&str>],
    title: fn(Parameter) -> String,
    choices: fn(Parameter) -> Vec<String>,
) {
    let stands_for =
        |row: &[&str], parameter| row[0].split(", ").any(|listed| covers(listed, &title(parameter)));
    for parameter in Parameter::ALL {
        let matching: Vec<_> = rows.iter().filter(|row| stands_for(row, parameter)).collect();
        let [row] = matching[..] else { panic!("{} has {} rows", title(parameter), matching.len()) };

        let (least, most) = parameter.range().into_inner();
        let default = match parameter.kind() {
            Kind::Switch => ["off", "on"][parameter.default() as usize].to_owned(),
            Kind::Choice { .. } => {
                let choices = choices(parameter);
                // The modes have a table of their own.
                assert!(parameter == Parameter::Mode || row[1].starts_with(&choices.join(", ")), "{row:?}");
                choices[parameter.default() as usize].clone()
            }
            kind => {
                let unit = kind.unit().unwrap();
                let in_unit = |unit| row[1].starts_with(&format!("{least} to {most} {unit}"));
                assert!(
                    in_unit(unit.word) || (!unit.symbol().is_empty() && in_unit(unit.symbol())),
                    "{row:?}"
                );
                parameter.default().to_string()
            }
        };
        let place =
            Parameter::ALL[..parameter.index()].iter().filter(|&&other| stands_for(row, other)).count();
        let defaults: Vec<_> = row[2].split(", ").collect();
        assert_eq!(defaults[place.min(defaults.len() - 1)], default, "{row:?}");
    }
}

fn choices(parameter: Parameter) -> [&'static [&'static str]; 2] {
    let Kind::Choice { names, ids } = parameter.kind() else { panic!("{parameter:?} is no choice") };
    [names, ids]
}

#[test]
fn the_manual_gives_each_parameter_its_range_and_default() {
    let title = |parameter: Parameter| parameter.name().to_owned();
    let rows = rows(PLAYING, "| Name | Range | Default |");
    assert_rows_match(&rows, title, |parameter| {
        choices(parameter)[0].iter().map(|&name| name.into()).collect()
    });
    for listed in rows.iter().flat_map(|row| row[0].split(", ")) {
        assert!(Parameter::ALL.map(title).iter().any(|title| covers(listed, title)), "{listed}");
    }
}

#[test]
fn the_manual_gives_each_flag_its_range_and_default() {
    let title = |parameter: Parameter| format!("`--{}`", parameter.id().replace('_', "-"));
    let ids = |parameter| choices(parameter)[1].iter().map(|id| format!("`{id}`")).collect();
    assert_rows_match(&rows(COMMAND_LINE, "| Flag | Values | Default |"), title, ids);
}

#[test]
fn the_manual_lists_the_programs_in_the_order_of_the_modes() {
    let listed: Vec<_> = rows(MIDI, "| Mode | SOLAD |").iter().map(|row| row[0]).collect();
    assert_eq!(listed, Mode::ALL.map(Mode::name)[..Mode::Custom as usize]);
}
