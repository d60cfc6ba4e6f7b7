//! Progress bars, and ordered parallel work that drives one.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use rayon::prelude::*;

use crate::error::Result;

static ENABLED: AtomicBool = AtomicBool::new(false);
/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

/// Lets bars appear where standard error is a terminal. The library alone never draws.
pub fn enable() {
    ENABLED.store(true, Ordering::Relaxed);
}

pub fn disable() {
    ENABLED.store(false, Ordering::Relaxed);
}

pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(doing: &str, total: u64) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} left");
        let bar = ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::hidden())
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self(bar.with_message(doing.replace(char::is_control, " ")).with_finish(ProgressFinish::AndClear))
    }

    pub fn advance(&self, done: u64) {
        if ENABLED.load(Ordering::Relaxed) && self.0.is_hidden() && self.0.elapsed() > PATIENCE {
            self.0.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.0.inc(done);
    }
}

/// Does `work` on the items in parallel and hands the results to `take` in order.
///
/// Only `each` results a thread are held at once, so memory does not grow with the items.
pub fn in_order<I: Sync, T: Send>(
    doing: &str,
    items: &[I],
    each: usize,
    work: impl Fn(&I) -> Result<T> + Sync,
    mut take: impl FnMut(&I, T) -> Result<()>,
) -> Result<()> {
    let progress = Progress::new(doing, items.len() as u64);
    for batch in items.chunks(each * rayon::current_num_threads()) {
        let results: Vec<Result<T>> = match batch {
            // No thread is started for one item.
            [only] => vec![work(only)],
            _ => batch.par_iter().with_max_len(1).map(&work).inspect(|_| progress.advance(1)).collect(),
        };
        batch.iter().zip(results).try_for_each(|(item, result)| take(item, result?))?;
    }
    Ok(())
}

/// Does `here` on this thread, whose memory is warm, and `there` on another if one is free.
pub fn side_by_side<A, B: Send>(here: impl FnOnce() -> A, there: impl Fn() -> B + Sync) -> (A, B) {
    let mut theirs = None;
    let ours = rayon::in_place_scope(|scope| {
        if rayon::current_num_threads() > 1 {
            scope.spawn(|_| theirs = Some(there()));
        }
        here()
    });
    (ours, theirs.unwrap_or_else(there))
}
