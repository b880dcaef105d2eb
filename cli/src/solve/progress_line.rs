//! The line that shows a run's progress on a terminal.

use bibd_coordinator::Status;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Quick runs show nothing.
const QUIET_SECONDS: f64 = 0.5;

pub struct ProgressLine(ProgressBar);

impl ProgressLine {
    /// It stays hidden unless standard error is a terminal, and clears itself when dropped.
    pub fn new() -> Self {
        let style =
            ProgressStyle::with_template("{spinner} {wide_msg}").expect("the template is valid");
        Self(ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear))
    }

    pub fn show(&self, status: &Status) {
        if status.running && status.seconds >= QUIET_SECONDS && !self.0.is_hidden() {
            self.0.set_message(crate::status::summary(status));
        }
    }
}
