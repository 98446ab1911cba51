//! What the host's own controls show of what MIDI has moved, in positions from 0 to 1.
//!
//! Some hosts send back what they are told, a few blocks later or on opening a project. Taken for a move, such an
//! echo would drag a sweep backwards, or turn a floorboard's bypass into the host's, which no floorboard can undo.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use atomic_float::{AtomicF32, AtomicF64};

use crate::parameters::Parameter;

/// An echo may take a tick of the host's display and two large blocks. Longer would swallow a hand that moves a slider to where MIDI just had it.
const ECHO_SECONDS: f64 = 0.15;
/// Room for a report after every block of 32 frames in that time.
const REMEMBERED: usize = 256;
/// Above the error of a host's trip through plain values, and below a 14-bit step.
const SAME_POSITION: f32 = 1e-5;

#[derive(Default)]
struct Report {
    parameter: AtomicUsize,
    position: AtomicF32,
    echoes_until: AtomicF64,
}

pub struct Sliders {
    /// NaN where the host shows the parameter's own value.
    shown: [AtomicF32; Parameter::COUNT],
    outdated: [AtomicBool; Parameter::COUNT],
    reports: [Report; REMEMBERED],
    report_count: AtomicUsize,
    /// Seconds of audio played.
    now: AtomicF64,
}

impl Default for Sliders {
    fn default() -> Self {
        Self {
            shown: Parameter::ALL.map(|_| f32::NAN.into()),
            outdated: Parameter::ALL.map(|_| false.into()),
            reports: std::array::from_fn(|_| Report::default()),
            report_count: 0.into(),
            now: 0.0.into(),
        }
    }
}

impl Sliders {
    pub fn shown(&self, parameter: Parameter) -> Option<f32> {
        Some(self.shown[parameter.index()].load(Relaxed)).filter(|position| !position.is_nan())
    }

    /// MIDI has moved it, and the host has yet to be told.
    pub fn outdate(&self, parameter: Parameter) {
        self.outdated[parameter.index()].store(true, Relaxed);
    }

    pub fn is_outdated(&self, parameter: Parameter) -> bool {
        self.outdated[parameter.index()].load(Relaxed)
    }

    /// The host has been told, and may send it back.
    pub fn show(&self, parameter: Parameter, position: f32) {
        self.outdated[parameter.index()].store(false, Relaxed);
        self.shown[parameter.index()].store(position, Relaxed);
        let report = &self.reports[self.report_count.fetch_add(1, Relaxed) % REMEMBERED];
        report.parameter.store(parameter.index(), Relaxed);
        report.position.store(position, Relaxed);
        report.echoes_until.store(self.now.load(Relaxed) + ECHO_SECONDS, Relaxed);
    }

    /// The host or the editor has taken the parameter back.
    pub fn forget(&self, parameter: Parameter) {
        self.outdated[parameter.index()].store(false, Relaxed);
        self.shown[parameter.index()].store(f32::NAN, Relaxed);
    }

    pub fn is_echo(&self, parameter: Parameter, position: f32) -> bool {
        let now = self.now.load(Relaxed);
        let matches = |report: &Report| {
            report.echoes_until.load(Relaxed) > now
                && report.parameter.load(Relaxed) == parameter.index()
                && (report.position.load(Relaxed) - position).abs() < SAME_POSITION
        };
        self.shown(parameter).is_some() && self.reports.iter().any(matches)
    }

    pub fn pass(&self, seconds: f64) {
        self.now.fetch_add(seconds, Relaxed);
    }

    /// No echo of the past is on its way any more, but a host that starts afresh may send all that it shows.
    pub fn start_afresh(&self) {
        self.pass(ECHO_SECONDS);
        for parameter in Parameter::ALL {
            if let Some(position) = self.shown(parameter) {
                let outdated = self.is_outdated(parameter);
                self.show(parameter, position);
                self.outdated[parameter.index()].store(outdated, Relaxed);
            }
        }
    }
}
