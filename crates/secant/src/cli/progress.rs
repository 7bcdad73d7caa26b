//! A progress bar on standard error, for long work on a terminal.

use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

use crate::Monitor;

/// Work that ends sooner than this shows no bar.
const DELAY: Duration = Duration::from_millis(400);
const REDRAW: Duration = Duration::from_millis(100);
const WIDTH: usize = 30;

/// Draws until it is dropped, and then wipes its line.
pub(super) struct Bar(Option<(Sender<()>, JoinHandle<()>)>);

fn line((done, total): (u64, u64), elapsed: Duration) -> String {
    let share = done.min(total) as f64 / total.max(1) as f64;
    let filled = "#".repeat((share * WIDTH as f64) as usize);
    format!("\r[{filled:-<WIDTH$}] {:3.0}% {:6.1} s", (100.0 * share).floor(), elapsed.as_secs_f64())
}

impl Bar {
    pub fn on_terminal(monitor: Monitor) -> Self {
        if !stderr().is_terminal() {
            return Self(None);
        }
        let (running, ended) = channel::<()>();
        let draw = move || {
            let (start, mut wait, mut width) = (Instant::now(), DELAY, 0);
            while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                let line = line(monitor.progress(), start.elapsed());
                let _ = stderr().write_all(line.as_bytes());
                (wait, width) = (REDRAW, line.len());
            }
            if width > 0 {
                let _ = write!(stderr(), "\r{:width$}\r", "");
            }
        };
        Self(Builder::new().spawn(draw).ok().map(|thread| (running, thread)))
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        if let Some((running, thread)) = self.0.take() {
            drop(running);
            let _ = thread.join();
        }
    }
}
