//! Running a job beside the interpreter.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use geo_diagnostic::Code;
use geo_workflow::Observer;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::telling::refusal;

/// How often Ctrl-C is looked for, and how long a job then has to remove its temporary files.
const GLANCE: Duration = Duration::from_millis(50);
const GRACE: Duration = Duration::from_millis(500);

/// An idle pool, with the process that has its threads. Rayon's global one would lose them in a fork, as
/// `multiprocessing` makes, and the child would wait for ever. Only a holder of the GIL locks this, so
/// no fork finds it locked.
fn idle(_: Python<'_>) -> MutexGuard<'static, Option<(u32, ThreadPool)>> {
    static IDLE: Mutex<Option<(u32, ThreadPool)>> = Mutex::new(None);
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn take_pool(py: Python<'_>) -> PyResult<ThreadPool> {
    match idle(py).take() {
        Some((process, pool)) if process == std::process::id() => return Ok(pool),
        of_parent => std::mem::forget(of_parent),
    }
    let built = ThreadPoolBuilder::new().build();
    built.map_err(|cause| refusal(Code::NoThreads, format!("cannot start threads: {cause}")))
}

/// Does short work without the GIL.
pub(crate) fn on_threads<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    let pool = take_pool(py)?;
    let result = py.detach(|| pool.install(work));
    *idle(py) = Some((std::process::id(), pool));
    result
}

/// The same for work that Ctrl-C must stop. What does not heed its observer in time is left to end
/// alone, and then replaces no file.
pub(crate) fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Observer) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (pool, observer, (sender, mut receiver)) =
        (take_pool(py)?, Observer::new(), mpsc::channel());
    let own = observer.clone();
    pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(own))))));
    let mut wait = |time| {
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time).ok())
    };
    loop {
        if let Some(result) = wait(GLANCE) {
            *idle(py) = Some((std::process::id(), pool));
            return result.unwrap_or_else(|panic| resume_unwind(panic));
        }
        if let Err(signal) = py.check_signals() {
            observer.interrupt();
            wait(GRACE);
            return Err(signal);
        }
    }
}
