//! One progress bar for all the files of a command. It shows only on a terminal, and only for long work.

use std::fs;
use std::path::Path;
use std::sync::Once;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const QUIET_START: Duration = Duration::from_millis(500);

pub struct Progress {
    bar: ProgressBar,
    shown: Once,
}

impl Progress {
    /// Each input counts by its size. A pipe has none, and gets no bar.
    pub fn new<'a>(inputs: impl Iterator<Item = &'a Path>) -> Self {
        let bar = ProgressBar::with_draw_target(Some(inputs.map(weight).sum()), ProgressDrawTarget::hidden());
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {eta} left");
        bar.set_style(style.expect("the template is valid"));
        Self { bar, shown: Once::new() }
    }

    /// A function to be told how far one input is, from 0 to 1.
    pub fn follower(&self, input: &Path) -> impl FnMut(f64) {
        let (weight, mut counted) = (weight(input), 0);
        move |fraction| {
            let done = ((fraction.min(1.0) * weight as f64) as u64).max(counted);
            self.bar.inc(done - counted);
            counted = done;
            if weight > 0 && self.bar.elapsed() > QUIET_START {
                self.shown.call_once(|| self.bar.set_draw_target(ProgressDrawTarget::stderr()));
            }
        }
    }

    /// Takes the bar off the screen while something is printed.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn weight(input: &Path) -> u64 {
    fs::metadata(input).map_or(0, |metadata| metadata.len())
}
