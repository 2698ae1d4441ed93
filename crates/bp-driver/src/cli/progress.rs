//! The progress line on a terminal, and the signals that stop a solve.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::{replace, system};
use crate::{Observer, Progress};

/// A line on standard error with the stage, the best plan and the bound. Dropping it clears it.
pub struct ProgressLine(ProgressBar);

impl ProgressLine {
    /// `None` unless standard error is a terminal.
    pub fn on_terminal() -> Option<Self> {
        io::stderr().is_terminal().then(|| {
            let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}");
            let bar = ProgressBar::new_spinner()
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
                .with_finish(ProgressFinish::AndClear);
            bar.enable_steady_tick(Duration::from_millis(100));
            Self(bar)
        })
    }

    pub fn observer(&self) -> Observer {
        let bar = self.0.clone();
        Observer::new(move |progress| bar.set_message(describe(progress)))
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

/// A flag that the first Ctrl-C or SIGTERM sets. The second ends the process.
pub fn interrupt_flag() -> Arc<AtomicBool> {
    /// What a shell reports for a process that Ctrl-C ended.
    const INTERRUPTED: i32 = 130;
    /// `timeout` signals the process and then its group, which is one request and not two.
    const ECHO: Duration = Duration::from_millis(100);
    let flag = Arc::new(AtomicBool::new(false));
    let (seen, mut first) = (Arc::clone(&flag), None::<Instant>);
    let handler = move || {
        let is_echo = first.is_some_and(|first| first.elapsed() < ECHO);
        first.get_or_insert_with(Instant::now);
        if seen.swap(true, Ordering::Relaxed) && !is_echo {
            replace::abandon_and_exit(INTERRUPTED);
        }
    };
    // Without a handler a signal simply ends the process, which is no reason not to solve.
    system::keeping_ignored(|| drop(ctrlc::set_handler(handler)));
    flag
}

fn describe(progress: Progress) -> String {
    let short = |cost: f64| ((cost * 1e4).round() / 1e4).to_string();
    let best = progress.best.map_or("none".into(), short);
    format!("{}: best {best}, bound {}", progress.stage.name(), short(progress.bound))
}
