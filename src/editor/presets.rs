//! Which preset the settings came from, and the lists to pick from.

use super::dials;
use super::edits::Edits;
use crate::Settings;
use crate::parameters::{Parameter, same_name};
use crate::preset::{Library, factory};

#[derive(Clone, PartialEq)]
pub struct Entry {
    pub name: String,
    pub own: bool,
    /// A broken file stays in the list, so that a click on it can say what is wrong.
    pub settings: Option<Settings>,
}

pub struct Presets {
    pub library: Library,
    /// The factory's, then the player's.
    pub entries: Vec<Entry>,
    /// The one last loaded or saved.
    current: Option<usize>,
    /// The one that the settings match. Knobs can pass through it without making it current.
    fitting: Option<usize>,
}

impl Presets {
    pub fn new(library: Library) -> Self {
        let mut presets = Self { library, entries: Vec::new(), current: None, fitting: None };
        presets.rescan();
        presets
    }

    pub fn rescan(&mut self) {
        let current = self.current().cloned();
        let stock = |(name, settings): (&str, _)| Entry {
            name: name.to_owned(),
            own: false,
            settings: Some(settings),
        };
        let own = |name: String| Entry { settings: self.library.load(&name).ok(), name, own: true };
        let own = self.library.own_names().into_iter().map(own);
        self.entries = factory().into_iter().map(stock).chain(own).collect();
        self.current = current
            .and_then(|was| self.entries.iter().position(|e| (&e.name, e.own) == (&was.name, was.own)));
    }

    pub fn current(&self) -> Option<&Entry> {
        self.entries.get(self.current?)
    }

    /// The name to show. It is found from the settings, so it is right after a project loads too.
    pub fn title(&mut self, settings: &Settings) -> String {
        let fits = |entry: &Entry| entry.settings.is_some_and(|preset| sound_alike(&preset, settings));
        self.fitting = self.current.filter(|&index| fits(&self.entries[index]));
        self.fitting = self.fitting.or_else(|| self.entries.iter().position(fits));
        self.current = self.current.or(self.fitting);
        match (self.fitting, self.current()) {
            (Some(index), _) => self.entries[index].name.clone(),
            (None, Some(entry)) => format!("{} (edited)", entry.name),
            (None, None) => "Unsaved".to_owned(),
        }
    }

    pub fn load(&mut self, index: usize, edits: &mut Edits) -> Result<(), String> {
        let entry = &mut self.entries[index];
        if entry.own {
            // The file may have been edited since the list was made.
            entry.settings = Some(self.library.load(&entry.name).map_err(|error| error.to_string())?);
        }
        entry.settings.iter().for_each(|settings| edits.load(settings));
        self.current = Some(index);
        Ok(())
    }

    /// Loads the next or the previous preset that is not broken.
    pub fn step(&mut self, way: isize, edits: &mut Edits) {
        let count = self.entries.len() as isize;
        let from = self.fitting.or(self.current).map_or(-way.max(0), |index| index as isize);
        (1..=count).any(|steps| self.load((from + way * steps).rem_euclid(count) as usize, edits).is_ok());
    }

    pub fn own_index(&self, name: &str) -> Option<usize> {
        self.entries.iter().position(|entry| entry.own && same_name(&entry.name, name))
    }

    pub fn save(&mut self, name: &str, settings: &Settings) -> Result<(), String> {
        self.library.save(name, &rounded(*settings)).map_err(|error| error.to_string())?;
        self.rescan();
        self.current = self.own_index(name);
        Ok(())
    }

    pub fn delete(&mut self, name: &str) -> Result<(), String> {
        let outcome = self.library.delete(name).map_err(|error| error.to_string());
        self.rescan();
        outcome
    }
}

/// To a fine drag's step, so that the file says 1200 where the trip through the host left 1199.9999.
fn rounded(mut settings: Settings) -> Settings {
    for parameter in Parameter::ALL {
        let (value, steps_per_unit) = (parameter.get(&settings), (100.0 / dials::step(parameter)).round());
        parameter.set(&mut settings, (value * steps_per_unit).round() / steps_per_unit);
    }
    settings
}

/// Rocking the pedal is playing, not editing. The margin covers the trip through the host's normalised values.
fn sound_alike(one: &Settings, other: &Settings) -> bool {
    let alike = |dial: Parameter| (dial.get(one) - dial.get(other)).abs() < 0.006 * dials::notch(dial);
    Parameter::ALL.into_iter().filter(|&dial| dial.is_in_presets() && dial != Parameter::Pedal).all(alike)
}
